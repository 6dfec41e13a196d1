/** The Overview: every variable in one table, with filters and changes to many at once. */

import { useMemo, useState } from "preact/hooks";
import { KINDS, rankRows, statusOf, threshold } from "../ranking.js";
import { capitalised, figure, plural } from "../wording.js";
import { Button, Headings, usePage, ValuePicker, Waiting } from "./controls.jsx";
import { isOn, List } from "./list.jsx";
import { signOf } from "./variable-list.jsx";

/** @import { VariableRow } from "../payloads.js" */

/** Working out a variable's suggestions takes as long as binning it, so they come in batches. */
const BATCH = 200;
const CHANGES = {
  Keep: "keep",
  Drop: "drop",
  "Mark reviewed": "review",
  "Round cuts": "round",
  "Re-bin": "rebin",
};
/** Each column's heading, and the sort that it stands for. */
const COLUMNS = {
  Variable: "Name",
  WOE: "Trend",
  IV: "IV",
  "CV IV": "CV IV",
  PSI: "PSI",
  Verdict: "Verdict",
  "Same as": "Like",
  Status: "Status",
};
/** About how wide a character of a name is, in pixels. */
const CHARACTER = 8.2;

export function Overview() {
  const page = usePage();
  const { rows, overview: filter } = page;
  const [picked, setPicked] = useState(/** @type {number[]} */ ([]));
  const [[at, anchor], setPlaces] = useState([0, 0]);
  const limit = threshold(filter.limit);
  // Rows keep their places as they change, until the table is filtered or sorted again.
  const order = useMemo(() => {
    const { like, kind, search, sort, reversed } = filter;
    const found = rankRows(rows, search, sort, (row) =>
      like ? [row.name, row.like].includes(like) : KINDS[kind](row) && (limit?.(row) ?? true),
    );
    return reversed ? found.reverse() : found;
  }, [filter, rows.length]);
  // What is hidden is not selected, so a change reaches only rows that can be seen.
  const selected = useMemo(() => {
    const listed = new Set(order);
    return new Set(picked.filter((key) => listed.has(key)));
  }, [picked, order]);

  /** @param {Partial<typeof filter>} changes */
  function arrange(changes) {
    setPlaces([0, 0]);
    setPicked([...selected]);
    page.set({ overview: { ...filter, ...changes } });
  }
  /**
   * @param {number} wanted
   * @param {"move" | "toggle" | "extend"} how
   */
  function choose(wanted, how) {
    const place = Math.max(0, Math.min(wanted, order.length - 1));
    const [key, range] = [
      order[place],
      order.slice(Math.min(anchor, place), Math.max(anchor, place) + 1),
    ];
    setPlaces([place, how === "extend" ? anchor : place]);
    if (how === "extend") setPicked([...selected, ...range]);
    if (how === "toggle")
      setPicked(selected.has(key) ? picked.filter((n) => n !== key) : [...selected, key]);
  }
  const toggleAll = () => setPicked(selected.size < order.length ? order : []);
  /** @param {string} like */
  function showLike(like) {
    arrange({ like });
    page.set({ focus: ".ww-overview .ww-list" });
  }

  const kept = rows.filter((row) => row.keep);
  const counts = [
    selected.size && `${selected.size} selected`,
    order.length < rows.length && `${order.length} shown`,
    `${kept.length} of ${rows.length} kept`,
    `${kept.filter((row) => row.reviewed).length} reviewed`,
  ];
  /** @param {(row: VariableRow) => string} text */
  const widest = (text) =>
    rows.reduce((most, row) => Math.max(most, text(row).length * CHARACTER), 50);
  const style = {
    "--ww-names": `${Math.ceil(widest((row) => row.name)) + 30}px`,
    "--ww-likes": `${Math.ceil(widest((row) => row.like)) + 56}px`,
  };
  const heading = (
    // biome-ignore lint/a11y: a grid whose rows come and go cannot be a table element
    <div class="ww-list-row ww-list-head" role="row">
      <Cell role="columnheader">
        <input
          type="checkbox"
          aria-label="Select all shown"
          checked={selected.size > 0 && selected.size === order.length}
          indeterminate={selected.size > 0 && selected.size < order.length}
          onClick={toggleAll}
        />
      </Cell>
      {Object.entries(COLUMNS).map(([title, sort]) => {
        const falling = ["IV", "CV IV", "PSI"].includes(sort) !== filter.reversed;
        return (
          <Cell
            role="columnheader"
            aria-sort={sort !== filter.sort ? "none" : falling ? "descending" : "ascending"}
          >
            <button
              type="button"
              onClick={() => arrange({ sort, reversed: sort === filter.sort && !filter.reversed })}
            >
              {title}
            </button>
          </Cell>
        );
      })}
    </div>
  );

  return (
    <section class="ww-screen ww-overview" aria-label="Overview" tabIndex={-1} style={style}>
      <div class="ww-row">
        {!page.suggesting && (
          <>
            <input
              type="search"
              placeholder="Name"
              aria-label="Find by name"
              value={filter.search}
              onInput={(event) => arrange({ search: event.currentTarget.value })}
            />
            <select
              aria-label="Show"
              value={filter.kind}
              onChange={(event) => arrange({ kind: event.currentTarget.value })}
            >
              {Object.keys(KINDS).map((name) => (
                <option value={name}>{name}</option>
              ))}
            </select>
            <input
              type="search"
              placeholder="CV IV < 0.02"
              aria-label="Threshold for CV IV"
              aria-invalid={!limit}
              value={filter.limit}
              onInput={(event) => arrange({ limit: event.currentTarget.value })}
            />
            {filter.like && <Button onPress={() => showLike("")}>Same as {filter.like} ✕</Button>}
          </>
        )}
        <span class="ww-overview-count">{counts.filter(Boolean).join(" · ")}</span>
        <Button
          aria-pressed={page.suggesting > 0}
          title="List what Tidy all would do"
          onPress={() => page.set({ suggesting: page.suggesting ? 0 : BATCH })}
        >
          Suggestions
        </Button>
        <Button sends={{ action: "tidy" }} title="Accept every suggestion, as one step">
          Tidy all
        </Button>
      </div>
      {page.suggesting ? (
        <Suggestions />
      ) : (
        <List
          role="grid"
          label="All variables. Space selects one, and Enter opens it."
          {...{ order, at, heading }}
          isSelected={(key) => selected.has(key)}
          onStep={(steps, event) => choose(at + steps, event.shiftKey ? "extend" : "move")}
          onPick={(place, event) => {
            if (event.shiftKey) choose(place, "extend");
            else if (isOn(event, ".ww-name")) page.open(order[place]);
            else if (isOn(event, ".ww-like")) showLike(rows[order[place]].like);
            else choose(place, "toggle");
          }}
          onKey={({ key }) => {
            const { like } = rows[order[at]];
            if (key === " ") choose(at, "toggle");
            else if (key === "Enter") page.open(order[at]);
            else if (key === "a") toggleAll();
            else if (key === "s" && like) showLike(like);
            else return false;
            return true;
          }}
          cells={cellsOf}
        />
      )}
      {selected.size > 0 && !page.suggesting && (
        <Changes keys={[...selected]} onDone={() => setPicked([])} />
      )}
    </section>
  );
}

/** @param {Record<string, any>} props */
const Cell = ({ role = "gridcell", ...rest }) => <span role={role} {...rest} />;

/** @param {VariableRow} row */
function cellsOf(row) {
  // Weak variables share a scale, and so look weak. Up is safer than average.
  const bars = [...row.woe, ...row.apart];
  const most = Math.max(0.6, ...bars.map(Math.abs));
  return (
    <>
      <Cell class="ww-box" />
      <Cell>
        <span class="ww-name">{row.name}</span>
      </Cell>
      <Cell class="ww-bars">
        {bars.map((value, n) => {
          const height = Math.max(1, (11 * Math.abs(value)) / most);
          const style = { height: `${height}px`, marginTop: `${value > 0 ? 14 - height : 14}px` };
          return <i class={n < row.woe.length ? undefined : "ww-special"} style={style} />;
        })}
      </Cell>
      <Cell>{figure(row.iv, 3)}</Cell>
      <Cell>{figure(row.cvIv, 3)}</Cell>
      <Cell class={row.unstable ? "ww-is-unstable" : undefined}>{figure(row.psi, 3)}</Cell>
      <Cell class={`ww-list-verdict ww-is-${row.verdict}`}>
        <i aria-hidden="true">{signOf(row)}</i>
        {row.verdict}
      </Cell>
      <Cell>{row.like && <span class="ww-like">{`${row.like} (${figure(row.r, 2)})`}</span>}</Cell>
      <Cell class={row.reviewed && row.keep ? "ww-ok" : undefined}>{statusOf(row)}</Cell>
    </>
  );
}

/**
 * What can be done to the selected variables. The selection ends with its action.
 * @param {{ keys: number[], onDone: () => void }} props
 */
function Changes({ keys, onDone }) {
  const page = usePage();
  const [chosen, setChosen] = useState(/** @type {string[] | null} */ (null));
  const codes = chosen ?? [...new Set(keys.flatMap((key) => page.rows[key].codes))];
  return (
    <fieldset class="ww-row ww-changes" aria-label="Selected">
      <strong>{plural(keys.length, "variable")}</strong>
      {Object.entries(CHANGES).map(([text, change]) => (
        <Button sends={{ action: "change_many", change, keys }} onPress={onDone}>
          {text}
        </Button>
      ))}
      <ValuePicker
        label="Special codes"
        values={codes}
        onAdd={(code) => setChosen([...new Set([...codes, code])])}
        onRemove={(code) => setChosen(codes.filter((other) => other !== code))}
      />
      <Button
        sends={{ action: "change_many", change: "codes", keys, values: codes }}
        onPress={onDone}
      >
        Declare
      </Button>
    </fieldset>
  );
}

function Suggestions() {
  const page = usePage();
  const found = page.panels.suggestions;
  if (!found) return <Waiting />;
  return (
    <div class="ww-suggestions" tabIndex={-1}>
      {found.rows.length ? (
        <table class="ww-prose">
          <Headings names={["Variable", "Suggestion", "Why", "IV", "Change", ""]} />
          <tbody>
            {found.rows.map(({ key, action, reason, iv_before, iv_after }) => (
              <tr key={`${key}-${action}`}>
                <th scope="row">{page.rows[key].name}</th>
                <td>
                  <b>{capitalised(action)}</b>
                </td>
                <td>{reason}</td>
                <td>{figure(iv_before, 3)}</td>
                <td>{figure(iv_after - iv_before, 3, true)}</td>
                <td>
                  <Button
                    look="ww-link"
                    sends={{ action: "accept", key, suggestion: action }}
                    aria-label={`Accept: ${action} for ${page.rows[key].name}`}
                  >
                    Accept
                  </Button>
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      ) : (
        <p>There is nothing to suggest.</p>
      )}
      {found.more > 0 && (
        <Button onPress={() => page.set({ suggesting: page.suggesting + BATCH })}>
          Look at {plural(found.more, "more variable")}
        </Button>
      )}
    </div>
  );
}
