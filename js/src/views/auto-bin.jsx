/** Auto-bin: the rules, and what each method gives under them. It stands in place of the tabs. */

import { useLayoutEffect, useRef } from "preact/hooks";
import { figure } from "../wording.js";
import {
  Button,
  Choice,
  classes,
  closeMenu,
  Field,
  Headings,
  TickBox,
  usePage,
  Waiting,
} from "./controls.jsx";

/** @import { Summary } from "../payloads.js" */

/** @type {[string, string][]} */
const TRENDS = [
  ["auto", "monotonic"],
  ["auto_shape", "monotonic, or a clear turn"],
  ["increasing", "increasing"],
  ["decreasing", "decreasing"],
  ["peak", "peak"],
  ["valley", "valley"],
  ["none", "any"],
];
/** Each rule's name, its label, what an empty field means, and what it asks. */
const RULES = [
  ["min_bins", "Min bins", "usual", "The fewest bins"],
  ["max_bins", "Max bins", "usual", "The most bins"],
  ["min_share", "Min share %", "usual", "The least share of all rows in a bin, or auto"],
  ["max_share", "Max share %", "none", "The greatest share of all rows in a bin"],
  [
    "min_class_share",
    "Min class %",
    "usual",
    "The least share of all goods, and of all bads, in a bin",
  ],
  ["min_class_rows", "Min class rows", "none", "The fewest goods, and the fewest bads, in a bin"],
  ["max_pvalue", "Max p-value", "none", "Neighbours must differ in bad rate at this level"],
  ["rare_share", "Rare level %", "usual", "Levels with a smaller share are pooled before grouping"],
];

export function AutoBin() {
  const page = usePage();
  const { axis, variable } = page.editing;
  const box = useRef(/** @type {HTMLFieldSetElement | null} */ (null));
  const found = page.panels.methods;
  useLayoutEffect(() => box.current?.scrollIntoView({ block: "nearest" }), [Boolean(found)]);
  if (!found) return <Waiting />;
  const { rules, present, methods } = found;
  /** @type {(rule: string) => (value: string) => void} */
  const sets = (rule) => (value) => page.send({ action: "rule", rule, value });
  /** @param {string} rule */
  const textOf = (rule) =>
    typeof rules[rule] === "number"
      ? String(Number((rules[rule] * (rule.endsWith("share") ? 100 : 1)).toPrecision(6)))
      : (rules[rule] ?? "");
  /** @param {Summary} summary */
  const outcome = ({ bins, iv, trend, failed, why }) => (
    <>
      <td>{bins}</td>
      <td>{figure(iv)}</td>
      <td>{trend}</td>
      <td title={why.join("\n")}>{failed.join(", ") || "none"}</td>
    </>
  );
  return (
    <fieldset ref={box} class="ww-auto-bin" aria-label="Auto-bin menu">
      <div class="ww-rules">
        <Choice
          label="Trend"
          options={TRENDS}
          value={rules.trend ?? "none"}
          onChoose={sets("trend")}
        />
        {RULES.map(
          ([rule, label, hint, about]) =>
            (rule !== "rare_share" || axis.levels) && (
              <Field
                key={rule}
                label={label}
                title={about}
                placeholder={hint}
                value={textOf(rule)}
                onCommit={sets(rule)}
              />
            ),
        )}
        {!axis.levels && (
          <TickBox
            label="Round cuts"
            ticked={rules.round_cuts}
            sends={{ action: "rule", rule: "round_cuts" }}
          />
        )}
        {variable.rules.ordered && (
          <TickBox
            label="Robust"
            ticked={rules.robust}
            sends={{ action: "rule", rule: "robust" }}
            title="For the optimal method: no narrow bin that only chance supports"
          />
        )}
        <p class="ww-quiet">
          Point at a method to see its bins on the chart.
          {variable.locked.length > 0 && " Locked cuts stay."}
        </p>
      </div>
      <table class="ww-methods" onPointerLeave={() => page.set({ previewed: "" })}>
        <Headings names={["Method", "Bins", "IV", "Trend", "Failed checks", ""]} />
        <tbody>
          <tr class="ww-present">
            <th scope="row">present bins</th>
            {outcome(present)}
            <td />
          </tr>
          {methods.map((method) => {
            const { name, about, error } = method;
            const preview = () => page.set({ previewed: name });
            return (
              <tr
                key={name}
                class={classes(page.previewed === name && "ww-previewed")}
                onPointerEnter={preview}
              >
                <th scope="row" title={about}>
                  {name}
                </th>
                {error ? (
                  <td colSpan={5} title={error}>
                    {error}
                  </td>
                ) : (
                  <>
                    {outcome(method)}
                    <td>
                      <Button
                        look="ww-link"
                        aria-label={`Use ${name}`}
                        sends={{ action: "adopt", method: name }}
                        onFocus={preview}
                        onPress={() => closeMenu(page)}
                      >
                        Use
                      </Button>
                    </td>
                  </>
                )}
              </tr>
            );
          })}
        </tbody>
      </table>
    </fieldset>
  );
}
