/** The tabs beside or under the chart, and the small ones among them. */

import { useMemo } from "preact/hooks";
import { capitalised, figure } from "../wording.js";
import { AutoBin } from "./auto-bin.jsx";
import { Button, CopyButton, Field, Headings, TickBox, usePage, Waiting } from "./controls.jsx";
import { Explain } from "./explain.jsx";
import { Levels } from "./levels.jsx";
import { Stability } from "./stability.jsx";
import { BinTable } from "./table.jsx";

/** @type {Record<string, () => import("preact").ComponentChildren>} */
const VIEWS = {
  table: BinTable,
  levels: Levels,
  explain: Explain,
  checks: Checks,
  stability: Stability,
  compare: Compare,
  code: Code,
  history: History,
};
/** The page works these out by itself. The others wait for the kernel's data. */
const OWN_VIEWS = ["table", "explain"];

export function Panel() {
  const page = usePage();
  const tab = page.openTab;
  const View = VIEWS[tab];
  const tabs = useMemo(() => <Tabs />, [page.version]);
  const methods = useMemo(() => page.menu === "methods" && <AutoBin />, [page.version]);
  return (
    <div class="ww-panel" tabIndex={-1}>
      {methods || (
        <>
          {tabs}
          <div
            key={tab}
            class={`ww-view ww-view-${tab}`}
            role="tabpanel"
            aria-label={capitalised(tab)}
            tabIndex={tab === "table" ? undefined : 0}
          >
            {OWN_VIEWS.includes(tab) || tab in page.panels ? <View /> : <Waiting />}
          </div>
        </>
      )}
    </div>
  );
}

function Tabs() {
  const page = usePage();
  const { tabs, openTab } = page;
  /** @param {KeyboardEvent} event */
  function press(event) {
    const tab = tabs[tabs.indexOf(openTab) + ({ ArrowLeft: -1, ArrowRight: 1 }[event.key] ?? NaN)];
    if (tab) page.set({ tab, focus: "[role=tab][aria-selected=true]" });
  }
  return (
    <div class="ww-tabs" role="tablist" aria-label="Views" onKeyDown={press}>
      {tabs.map((tab) => (
        <button
          key={tab}
          type="button"
          role="tab"
          aria-selected={tab === openTab}
          tabIndex={tab === openTab ? 0 : -1}
          onClick={() => page.set({ tab })}
        >
          {capitalised(tab)}
        </button>
      ))}
    </div>
  );
}

const OUTCOMES = {
  Passed: ["ww-ok", "✓ Pass"],
  Advice: ["ww-quiet", "○ Advice"],
  Failed: ["ww-broken", "✕ Fail"],
};

function Checks() {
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

function Code() {
  const code = usePage().panels.code ?? "";
  return (
    <>
      <CopyButton text={() => code}>Copy</CopyButton>
      <pre data-testid="code">{code}</pre>
    </>
  );
}

function Compare() {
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

function History() {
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
          <li key={`${key}-${change.number}`}>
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
                page.send({ action: "comment", key, change: change.number, value })
              }
            />
          </li>
        ))}
      </ol>
    </>
  );
}
