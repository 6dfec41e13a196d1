/** The list beside the editor, with the tools for reviewing the open variable. */

import { useMemo, useState } from "preact/hooks";
import { rankRows, statusOf } from "../ranking.js";
import { figure, VERDICT_SIGNS } from "../wording.js";
import { across, Button, classes, TickBox, usePage } from "./controls.jsx";
import { isOn, List } from "./list.jsx";

/** @import { VariableRow } from "../payloads.js" */

/** @type {Record<string, string>} */
const TREND_SIGNS = {
  increasing: "↗",
  decreasing: "↘",
  peak: "∩",
  valley: "∪",
  flat: "–",
  irregular: "~",
  unordered: "≡",
};

/**
 * Only what needs a look has a sign in a list.
 * @param {VariableRow} row
 */
export const signOf = ({ verdict }) =>
  verdict === "useful" || verdict === "slight" ? "" : VERDICT_SIGNS[verdict];

export function VariableList() {
  const page = usePage();
  const { rows } = page;
  const { key: shown, judged } = page.editing.variable;
  const [search, setSearch] = useState("");
  const [sort, setSort] = useState("Rank");
  const [asked, setAsked] = useState(shown);
  // Rows keep their places while they are edited, until the list is filtered or sorted again.
  const order = useMemo(() => rankRows(rows, search, sort), [search, sort, rows.length]);
  const current = page.link.settled ? shown : asked;
  if (asked !== current) setAsked(current);
  const most = rows.reduce((iv, row) => Math.max(iv, Math.min(row.cvIv ?? 0, 1)), 0.1);

  /** @type {(key: number, done?: boolean) => void} */
  const open = (key, done) => {
    if (rows[key].iv !== null) setAsked(key);
    page.open(key);
    if (done) page.set({ drawer: false });
  };
  /** @param {number} key */
  const toggle = (key) => page.send({ action: "keep", key, value: !rows[key].keep });
  /** @param {VariableRow} row */
  const ivOf = ({ cvIv }) => figure(cvIv, (cvIv ?? 0) < 10 ? 3 : 2);

  return (
    <div class={classes("ww-side", page.drawer && "ww-open")} tabIndex={-1}>
      <div class="ww-side-bar">
        <input
          type="search"
          placeholder="Filter"
          aria-label="Filter variables"
          onInput={(event) => setSearch(event.currentTarget.value)}
          onKeyDown={(event) => event.key === "Enter" && order.length && open(order[0], true)}
        />
        <select
          aria-label="Sort variables by"
          title="Sort by"
          onChange={(event) => setSort(event.currentTarget.value)}
        >
          {["Rank", "Name", "Trend", ...(page.hasKernel ? ["Kept"] : [])].map((name) => (
            <option>{name}</option>
          ))}
        </select>
      </div>
      <List
        role="listbox"
        label={page.hasKernel ? "Variables. Space keeps or drops one." : "Variables"}
        order={order}
        at={order.indexOf(current)}
        isSelected={(key) => key === current}
        onPick={(place, event) =>
          page.hasKernel && isOn(event, ".ww-mark")
            ? toggle(order[place])
            : open(order[place], true)
        }
        onStep={(steps) => {
          const binned = order.filter((key) => rows[key].iv !== null);
          const place = Math.max(0, Math.min(binned.indexOf(current) + steps, binned.length - 1));
          if (binned.length) open(binned[place]);
        }}
        onKey={({ key }) => {
          if (key === " " && page.hasKernel) toggle(current);
          if (key === "Enter") page.set({ drawer: false });
          return key === " " || key === "Enter";
        }}
        spoken={(row) =>
          [
            row.name,
            `IV ${ivOf(row)}`,
            row.verdict,
            row.trend,
            statusOf(row),
            row.edited && "edited",
          ]
            .filter(Boolean)
            .join(", ")
        }
        cells={(row) => (
          <>
            <span class="ww-mark">
              {row.iv === null || !page.hasKernel ? "" : row.keep ? "✓" : "✕"}
            </span>
            <span class="ww-name">{row.name}</span>
            <span class={`ww-is-${row.verdict}`}>{signOf(row)}</span>
            <span>{ivOf(row)}</span>
            <span class="ww-quiet">{TREND_SIGNS[row.trend]}</span>
            <span class="ww-iv-bar">
              <i style={{ width: across(Math.min(1, (row.cvIv ?? 0) / most)) }} />
            </span>
          </>
        )}
      />
      <div class="ww-list-count">
        {order.length < rows.length
          ? `${order.length} of ${rows.length} match`
          : page.hasKernel
            ? `${rows.filter((row) => row.keep).length} of ${rows.length} kept`
            : "Each with its cross-validated IV"}
      </div>
      {page.screen === "editor" && page.hasKernel && (
        <div class="ww-side-bar ww-review">
          <TickBox
            label="Keep"
            ticked={judged.keep}
            sends={{ action: "keep", key: shown }}
            title="A dropped variable is left out of transform and the exports"
          />
          <TickBox
            label="Reviewed"
            ticked={judged.reviewed}
            sends={{ action: "review", key: shown }}
          />
          <Button
            sends={{ action: "next" }}
            repeats
            title="The next variable that is not reviewed (N)"
          >
            Next
          </Button>
        </div>
      )}
    </div>
  );
}
