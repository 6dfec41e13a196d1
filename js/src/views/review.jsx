/** The tabs for reviewing a variable: Checks, Compare and History. */

import { capitalised, figure } from "../wording.js";
import { Button, Field, Headings, TickBox, usePage } from "./controls.jsx";

const OUTCOMES = {
  Passed: ["ww-ok", "✓ Pass"],
  Advice: ["ww-quiet", "○ Advice"],
  Failed: ["ww-broken", "✕ Fail"],
};

export function Checks() {
  return (
    <table class="ww-prose ww-checks">
      <tbody>
        {usePage().panels.checks?.map(([name, outcome, reason]) => (
          <tr>
            <td class={OUTCOMES[outcome][0]}>{OUTCOMES[outcome][1]}</td>
            <th scope="row">{capitalised(name)}</th>
            <td>{reason}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function Compare() {
  const versions = usePage().panels.compare;
  if (!versions) return null;
  const [pinned, present] = versions;
  /** @type {(name: string, cells: string[], change?: string) => any} */
  const row = (name, cells, change) => (
    <tr>
      <th scope="row">{name}</th>
      {[...cells, change].map((cell) => (
        <td>{cell}</td>
      ))}
    </tr>
  );
  return (
    <>
      <table class="ww-prose ww-versions" data-testid="compare">
        <Headings names={["", "Pinned", "Present", "Change"]} />
        <tbody>
          {row(
            "Bins",
            versions.map((one) => `${one.bins}`),
            figure(present.bins - pinned.bins, 0, true),
          )}
          {Object.keys(present.figures).map((name) =>
            row(
              name,
              versions.map((one) => figure(one.figures[name])),
              figure((present.figures[name] ?? NaN) - (pinned.figures[name] ?? NaN), 4, true),
            ),
          )}
          {row(
            "Trend",
            versions.map((one) => one.trend),
          )}
          {row(
            "Failed checks",
            versions.map((one) => one.failed.join(", ") || "none"),
          )}
          {row(
            "Labels",
            versions.map((one) => one.labels.join(" · ")),
          )}
        </tbody>
      </table>
      <Button sends={{ action: "use_pinned" }} enabled={!present.same}>
        Use pinned
      </Button>
    </>
  );
}

export function History() {
  const page = usePage();
  const { key, name, judged } = page.editing.variable;
  const changes = page.panels.history ?? [];
  const doubted = judged.findings.some(({ kind }) => kind === "leak" || kind === "suspect");
  /** @type {(what: string, before: number | null, after: number | null) => string} */
  const cost = (what, before, after) =>
    `${what} ${before === null || before === after ? "" : `${figure(before, 3)} → `}${figure(after, 3)}`;
  return (
    <>
      {doubted && !judged.vouched && (
        <div class="ww-row ww-vouch">
          <Field
            key={key}
            label="Vouch for it"
            placeholder="How do you know that it was known at the decision?"
            onCommit={(reason) => page.send({ action: "vouch", key, reason })}
          />
        </div>
      )}
      <div class="ww-row">
        <Field
          key={key}
          label={`Comment on ${name}`}
          onCommit={(value) => page.send({ action: "comment", key, value })}
        />
        {!page.isTable && (
          <TickBox label="Reviewed" ticked={judged.reviewed} sends={{ action: "review", key }} />
        )}
      </div>
      {!changes.length && <p class="ww-quiet">Nothing has been changed yet.</p>}
      <ol class="ww-history">
        {changes.map((change) => (
          <li key={`${key}-${change.when}-${change.action}`}>
            <div>
              <b>{capitalised(change.action)}.</b> {change.reason}{" "}
              <span class="ww-quiet">
                {[
                  cost("IV", change.iv_before, change.iv_after),
                  change.holdout_gini_after !== null &&
                    cost("hold-out Gini", change.holdout_gini_before, change.holdout_gini_after),
                  `${change.when.slice(0, 16).replace("T", " ")} UTC`,
                ]
                  .filter(Boolean)
                  .join(" · ")}
              </span>
            </div>
            <Field
              label={`Comment on change ${change.number + 1}`}
              hideLabel
              placeholder="Why?"
              value={change.comment}
              title={change.comment}
              onCommit={(value) =>
                page.send({
                  action: "comment",
                  key,
                  change: change.number,
                  when: change.when,
                  value,
                })
              }
            />
          </li>
        ))}
      </ol>
    </>
  );
}
