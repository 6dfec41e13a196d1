/** The Table tab: a row for each bin, and the figures of the bins as a whole. */

import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { giniAndKs, linearity } from "../statistics/table.js";
import { amount, FLAG_SIGNS, figure, percent, pointsText, woeDigits } from "../wording.js";
import { useBinSelection } from "./bins.jsx";
import { classes, isPlainKey, usePage } from "./controls.jsx";

/** @type {Record<string, string>} */
const ABOUT = {
  Share: "The bin's share of all rows, by weight",
  WOE: "Weight of evidence",
  IV: "The bin's part of the information value",
  "Hold-out": "The WOE on the validation rows",
  Expected: "The bad rate that the card predicts for this bin",
  Predicted: "The WOE that the other variables in the model already predict for this bin",
};

export function BinTable() {
  const page = usePage();
  const { editing } = page;
  const { table, holdout, model, standing, labels, flags } = editing.figures;
  const [digits, id, selects] = [woeDigits(editing.variable), useId(), useBinSelection()];
  const { selectedCut, selectedBins } = editing;
  const [first, last] =
    selectedCut === null ? editing.selectedRows : [selectedCut, selectedCut + 1];
  /** @type {Record<string, (row: number) => string>} */
  const columns = {
    Rows: (row) => amount(table.bins[row].rows),
    Share: (row) => percent(table.bins[row].share),
    Good: (row) => amount(table.bins[row].good),
    Bad: (row) => amount(table.bins[row].bad),
    "Bad rate": (row) => percent(table.bins[row].badRate),
    WOE: (row) => figure(table.bins[row].woe, digits),
    IV: (row) => figure(table.bins[row].iv),
  };
  if (holdout) columns["Hold-out"] = (row) => figure(holdout.bins[row].woe, digits);
  if (model) columns.Predicted = (row) => figure(model.bins[row].woe, digits);
  if (model && editing.variable.model?.card) {
    columns.Points = (row) => (model.exact ? "" : "≈") + pointsText(model.bins[row].points);
  }
  if (standing && editing.variable.standing?.offset !== null) {
    columns.Expected = (row) => percent(standing.bins[row].badRate);
  }
  if (standing && editing.variable.standing?.points) {
    columns.Points = (row) => pointsText(standing.bins[row].points);
  }
  const cells = Object.entries(columns).map(([name, text]) => {
    return { name, text, look: `ww-col-${name.toLowerCase().replace(" ", "-")}` };
  });

  // Where the table is too long for its room, scroll it, and not the page, to what is selected.
  const scroller = useRef(/** @type {HTMLDivElement | null} */ (null));
  useLayoutEffect(() => {
    const box = scroller.current;
    for (const row of selectedBins ? [selectedBins.row] : [last, first]) {
      const line = box?.querySelector(`[data-bin="${row}"]`)?.getBoundingClientRect();
      if (!box || !line) continue;
      const { top, bottom } = box.getBoundingClientRect();
      const above = line.top - top - (box.querySelector("thead")?.offsetHeight ?? 0);
      box.scrollTop += above < 0 ? Math.floor(above) : Math.max(Math.ceil(line.bottom - bottom), 0);
    }
  }, [first, last, selectedBins?.row]);

  /** @param {KeyboardEvent} event */
  function press(event) {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!isPlainKey(event) || !table.bins.length) return;
    if (step) {
      const row = selectedBins ? selectedBins.row + step : 0;
      editing.selectBin(Math.min(Math.max(row, 0), table.bins.length - 1), event.shiftKey);
    } else if (event.key === "Enter" && !event.shiftKey) {
      page.set({ focus: ".ww-selection-tools :is(button, select)" });
    } else return;
    event.preventDefault();
  }

  return (
    <>
      <div ref={scroller} class="ww-rows">
        <table
          class={classes("ww-table", `ww-columns-${cells.length}`)}
          data-testid="table"
          // biome-ignore lint/a11y/noNoninteractiveElementToInteractiveRole: its rows are selected
          role="grid"
          tabIndex={0}
          aria-label="Bins. The arrow keys select one, and Enter goes to its tools."
          aria-multiselectable="true"
          aria-activedescendant={selectedBins ? `${id}-${selectedBins.row}` : undefined}
          onKeyDown={press}
        >
          <thead>
            <tr>
              <th class="ww-col-number">#</th>
              <th class="ww-col-label">Bin</th>
              {cells.map(({ name, look }) => (
                <th class={look} title={ABOUT[name]}>
                  {name}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {labels.map((label, row) => {
              const words = flags[row]
                .map((flag) => [FLAG_SIGNS[flag], flag].join(" ").trim())
                .join(", ");
              return (
                <tr
                  id={`${id}-${row}`}
                  class={classes(
                    first <= row && row <= last && (selectedBins ? "ww-selected" : "ww-beside"),
                    flags[row].includes("trend") && "ww-broken",
                    row === table.ordinary && "ww-first-special",
                  )}
                  aria-selected={Boolean(selectedBins) && first <= row && row <= last}
                  data-bin={row}
                  {...selects(row)}
                >
                  <td class="ww-col-number">{row + 1}</td>
                  <th scope="row" class="ww-col-label" title={[label, words].join("\n").trim()}>
                    <div>
                      <span>{label}</span>
                      {words && <em>{words}</em>}
                    </div>
                  </th>
                  {cells.map(({ text, look }) => (
                    <td class={look}>{text(row)}</td>
                  ))}
                </tr>
              );
            })}
          </tbody>
        </table>
      </div>
      <Summary />
    </>
  );
}

function Summary() {
  const { editing, hasKernel } = usePage();
  const { judged, convention } = editing.variable;
  const { table, holdout } = editing.figures;
  const { gini, ks } = giniAndKs(table.bins);
  /** @type {[string, number | null, string][]} */
  const figures = [
    ["Gini", gini, "2 × AUC − 1, when rows are ranked by their WOE"],
    ["KS", ks, "The widest gap between the distributions of goods and of bads"],
    ["Linearity", linearity(table), "R² of the bin's number on its WOE"],
    [
      "CV IV",
      editing.ahead ? null : judged.cvIv,
      `Cross-validated IV: what such bins earn on rows that they were not fitted on. ${hasKernel ? "It is worked out after each edit." : "Only Python can work it out for other bins."}`,
    ],
  ];
  const unseen = holdout?.bins.at(-1)?.share;
  return (
    <div class="ww-summary">
      <dl>
        {figures.map(([name, value, about]) => (
          <div title={about}>
            <dt>{name}</dt>
            <dd>{figure(value, 3)}</dd>
          </div>
        ))}
      </dl>
      <p class="ww-gap" data-testid="gap">
        {judged.best && gapInWords(table.iv, judged.best, hasKernel ? "Auto-bin" : "a search")}
      </p>
      <p data-testid="convention">
        {convention.formula} · {convention.target}
      </p>
      {unseen ? <p>{percent(unseen)} of the hold-out has values that no bin holds.</p> : null}
    </div>
  );
}

/**
 * @param {number} iv
 * @param {{ iv: number, proven: boolean }} best
 * @param {string} search
 */
function gapInWords(iv, best, search) {
  const gap = best.iv - iv;
  const most = best.proven ? "the most that the rules allow" : `the most that ${search} finds`;
  if (Math.abs(gap) < 5e-5) return `This IV is ${most}.`;
  return gap > 0
    ? `This IV is ${figure(gap)} below ${most} (${figure(best.iv)}).`
    : `This IV is ${figure(-gap)} above what ${search} finds under the rules (${figure(best.iv)}).`;
}
