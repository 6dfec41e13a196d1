/** The whole page. Its parts are cells of the root's grid, which they share with the figure. */

import { useMemo } from "preact/hooks";
import { plural } from "../wording.js";
import { Chart } from "./chart.jsx";
import { Button, closeMenu, isPlainKey, PageContext, usePage } from "./controls.jsx";
import { Head, Headline, Notes } from "./head.jsx";
import { Panel } from "./panel.jsx";
import { Tasks } from "./tasks.jsx";
import { ListToggle, Tools } from "./toolbar.jsx";
import { VariableList } from "./variable-list.jsx";

/** @import { Page } from "../page.js" */

const NOTICES = {
  busy: "The kernel is busy. Your edits are queued, and will apply when it is free.",
  offline: "The connection to the kernel is lost. Editing resumes when it is back.",
  gone: "The kernel is gone, so this editor no longer responds. Run its cell again.",
  fine: "",
};

/** @param {{ page: Page }} props */
export function App({ page }) {
  const { screen, isTable } = page;
  const { Screens, Overview, ModelScreen } = page.views;
  // These stand still in a drag, and Preact passes over an element that it has drawn before.
  const still = useMemo(
    () => ({
      screens: Screens
        ? (isTable || page.status.modelOn) && <Screens />
        : isTable && <ListToggle />,
      tools: <Tools />,
      foot: !page.hasKernel && <Foot />,
      list: isTable && <VariableList />,
      notes: <Notes />,
      overview: screen === "overview" && <Overview />,
      model: screen === "model" && <ModelScreen />,
      alerts: <Alerts />,
    }),
    [page.version],
  );
  return (
    <PageContext.Provider value={page}>
      {/* biome-ignore lint/a11y/noStaticElementInteractions: the keys of every control inside */}
      <div class="ww-page" onKeyDown={(event) => press(page, event)}>
        {/* A click on any part keeps the keyboard here, where no key can edit the notebook. */}
        <div class="ww-top" tabIndex={-1}>
          {page.lesson.tasks.length > 0 && <Tasks />}
          {still.screens}
          {screen === "editor" && <Headline />}
          {still.tools}
        </div>
        {still.list}
        <Head />
        <Chart />
        <Panel />
        {still.notes}
        {still.foot}
        {still.overview}
        {still.model}
        {still.alerts}
      </div>
    </PageContext.Provider>
  );
}

/**
 * The keys that work anywhere in the widget.
 * @param {Page} page
 * @param {KeyboardEvent} event
 */
function press(page, event) {
  const { editing } = page;
  const isTable = page.isTable && page.hasKernel;
  const key = event.key.toLowerCase();
  const target = /** @type {Element} */ (event.target);
  const onBins = target.closest(".ww-chart, .ww-panel") && !event.repeat;
  if (event.defaultPrevented) return;
  if (key === "escape") {
    if (page.menu) closeMenu(page);
    else if (page.fullWindow || page.drawer) page.set({ fullWindow: false, drawer: false });
    else editing.selectCut(null);
  } else if ((event.ctrlKey || event.metaKey) && (key === "z" || key === "y")) {
    page.send({ action: key === "y" || event.shiftKey ? "redo" : "undo" });
  } else if (!isPlainKey(event) || target.matches("input:not([type=checkbox]), select")) return;
  else if (key === "m" && onBins) editing.merge();
  else if (key === "s" && onBins) editing.split();
  else if (key === "o" && isTable) page.goTo(page.screen === "overview" ? "editor" : "overview");
  else if (key === "n" && isTable && page.screen !== "overview") {
    page.send({ action: "next", reviewed: event.shiftKey });
    page.set({ screen: "editor" });
  } else return;
  event.preventDefault();
}

/** What a page with no kernel is, and what it holds. */
function Foot() {
  const { minRows, small, leftOut, totalsOnly, inNotebook } = usePage().status.standalone ?? {};
  const sentences = [
    "This chart runs without Python, and edits made here are not kept. The Code tab has your bins.",
    inNotebook && "For the full editor, run the notebook.",
    leftOut && `It leaves out ${plural(leftOut, "more variable")}.`,
    totalsOnly
      ? "It holds only the counts of these bins, never rows, so a cut can be removed but not moved."
      : `It holds counts, never rows, and no cut can isolate fewer than ${plural(minRows ?? 0, "row")}.`,
    small?.length &&
      `These bins already had fewer, in training or the hold-out: ${small.join("; ")}.`,
  ];
  return (
    <p class="ww-foot" data-testid="about">
      {sentences.filter(Boolean).join(" ")}
    </p>
  );
}

/** What went wrong, with the ways out, and what was just done. They float, and so move nothing. */
function Alerts() {
  const page = usePage();
  const { saveError, conflict: key, news, turn } = page.status;
  const problem = page.refusal || page.status.problem;
  const state = page.connection === "fine" && page.link.busy ? "busy" : page.connection;
  return (
    <div class="ww-alerts">
      <div role="status">
        {news && (
          <div key={turn} class="ww-news">
            {news}
          </div>
        )}
      </div>
      <div role="alert">
        {problem && (
          <div class="ww-alert" data-testid="error">
            <span>{problem}</span>
            <Button sends={{ action: "dismiss" }}>Dismiss</Button>
          </div>
        )}
        {saveError && (
          <div class="ww-alert" data-testid="save-error">
            <span>{saveError}</span>
            {key === null ? (
              <Button sends={{ action: "save" }}>Try again</Button>
            ) : (
              <>
                <Button sends={{ action: "keep_mine", key }}>Keep mine</Button>
                <Button sends={{ action: "take_theirs", key }}>Take theirs</Button>
              </>
            )}
          </div>
        )}
        <div class="ww-notice" data-testid="kernel" data-state={state}>
          {NOTICES[state]}
        </div>
      </div>
    </div>
  );
}
