/** The tabs beside or under the chart. */

import { useMemo } from "preact/hooks";
import { capitalised } from "../wording.js";
import { Chance } from "./chance.jsx";
import { CopyButton, usePage, Waiting } from "./controls.jsx";
import { Explain } from "./explain.jsx";
import { Levels } from "./levels.jsx";
import { BinTable } from "./table.jsx";

/** @type {Record<string, import("./kernel-views.js").View>} */
const VIEWS = { table: BinTable, levels: Levels, explain: Explain, code: Code, chance: Chance };
/** These can be drawn at once. The others wait for the kernel's data. */
const OWN_VIEWS = ["table", "explain", "chance"];

export function Panel() {
  const page = usePage();
  const tab = page.openTab;
  const [View, { AutoBin }] = [VIEWS[tab] ?? page.views[capitalised(tab)], page.views];
  const tabs = useMemo(() => <Tabs />, [page.version]);
  const methods = useMemo(() => page.menu === "methods" && AutoBin && <AutoBin />, [page.version]);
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

function Code() {
  const { panels, hasKernel } = usePage();
  /** @type {(code: string, name: string) => any} */
  const block = (code, name) => (
    <div class="ww-code">
      <CopyButton text={() => code}>Copy</CopyButton>
      <pre data-testid={name}>{code}</pre>
    </div>
  );
  return (
    <>
      {!hasKernel && (
        <p class="ww-quiet">To keep these bins or to send them back, copy this call.</p>
      )}
      {block(panels.code ?? "", "code")}
      {panels.changes && (
        <>
          <p class="ww-quiet">This gives all your changes to a set of bins called s.</p>
          {block(panels.changes, "changes")}
        </>
      )}
    </>
  );
}
