/** The tools of the selected cut or bins, which stand over them. */

import { useLayoutEffect, useRef } from "preact/hooks";
import { ownLabels } from "../wording.js";
import { Button, Choice, Field, usePage } from "./controls.jsx";
import { worthText } from "./strip.jsx";

/** The pixels that the axis's title takes of the plot's left, and that the margin adds at right. */
const [TITLE, MARGIN] = [46, 8];

/** @param {{ width: number }} props */
export function SelectionTools({ width }) {
  const page = usePage();
  const { cuts, selectedCut, selectedRows, gesture, variable, figures } = page.editing;
  const box = useRef(/** @type {HTMLFieldSetElement | null} */ (null));
  const ends = [0, ...cuts.map((cut) => cut.x), variable.plot.width];
  const [left, right] = selectedRows.map((row, end) =>
    row < figures.table.ordinary
      ? ends[row + end]
      : variable.plot.slots[figures.table.route.indexOf(row)][end],
  );
  // The tools wait where the cut was, so that a drag moves only what it changes.
  const x = selectedCut === null ? (left + right) / 2 : (gesture?.start ?? cuts[selectedCut]).x;
  useLayoutEffect(() => {
    if (!box.current) return;
    const size = box.current.offsetWidth;
    const start = Math.max(TITLE, Math.min(x * width - size / 2, width + MARGIN - size));
    box.current.style.setProperty("--ww-left", `${start}px`);
  }, [x, width, page.version]);
  return (
    <fieldset ref={box} class="ww-selection-tools" aria-label="Tools for the selection">
      {selectedCut === null ? <BinTools /> : <CutTools index={selectedCut} />}
    </fieldset>
  );
}

/** @param {{ index: number }} props */
function CutTools({ index }) {
  const page = usePage();
  const { editing } = page;
  const { axis, variable, best, scores } = editing;
  const [cut, locked] = [editing.cuts[index], editing.isLocked(index)];
  const byGain = Boolean(scores?.byGain);
  /** @param {"jumpToBest" | "toggleLock" | "removeCut"} action */
  const does = (action) => () => editing.withCut(index, (now) => editing[action](now));
  return (
    <>
      {!axis.levels && (
        <Field
          label={`Cut ${index + 1}`}
          value={(editing.gesture?.pointer ? editing.gesture.start : cut).text}
          size={Math.max(5, cut.text.length)}
          readOnly={locked}
          onCommit={(text) => editing.typeCut(cut.value, text)}
          onDone={() => page.set({ focus: ".ww-handle.ww-selected" })}
        />
      )}
      <Button
        look="ww-best-button"
        enabled={!locked}
        onPress={does("jumpToBest")}
        title={`Jump to the allowed position with the most ${byGain ? "gain" : "IV"} (B)`}
      >
        {best ? `Best: ${best.stop.text}` : "Best"}
        {best && (
          <span class="ww-quiet">{` ${byGain ? "gain" : "IV"} ${worthText(best.worth, byGain)}`}</span>
        )}
      </Button>
      {variable.model && (
        <Button
          aria-pressed={byGain}
          title="Judge positions by the gain in the model, and not by IV"
          onPress={() => {
            editing.byGain = !byGain;
            page.set({});
          }}
        >
          By gain
        </Button>
      )}
      {!axis.levels && page.hasKernel && (
        <Button
          aria-pressed={locked}
          onPress={does("toggleLock")}
          title="Auto-bin keeps a locked cut (L)"
        >
          Lock
        </Button>
      )}
      <Button enabled={!locked} onPress={does("removeCut")} title="Remove this cut (Delete)">
        Remove
      </Button>
    </>
  );
}

function BinTools() {
  const page = usePage();
  const { editing } = page;
  const { axis, variable, figures } = editing;
  const { table } = figures;
  const [row, last] = editing.selectedRows;
  if (row < last) {
    return (
      <Button onPress={() => editing.merge()} title="Make one bin of them (M)">
        Merge bins {row + 1} {last > row + 1 ? "to" : "and"} {last + 1}
      </Button>
    );
  }
  const [send, bin, labels] = [page.sender(), table.bins[row], ownLabels(table, axis)];
  return (
    <>
      <strong>Bin {row + 1}</strong>
      {row < table.ordinary && (
        <Button onPress={() => editing.split()} title="Split this bin at its best place (S)">
          Split
        </Button>
      )}
      {row < table.ordinary - 1 && (
        <Button onPress={() => editing.merge()} title="To merge several, drag across them (M)">
          Merge with next
        </Button>
      )}
      {row > 0 && row === table.ordinary - 1 && (
        <Button sends={{ action: "merge_bins", first: row - 1, last: row }}>
          Merge with previous
        </Button>
      )}
      {row < table.ordinary && !axis.levels && (
        <Field label="Add cut at" size={5} onCommit={(text) => editing.typeNewCut(text)} />
      )}
      {variable.codes.map(
        (code, n) =>
          table.route[n] === row && (
            <Choice
              key={code.label}
              label={code.label}
              options={[
                ["", "in its own bin"],
                ["nearest", "with the nearest risk"],
                ["worst", "with the worst bin"],
                ...labels.flatMap((label, host) => {
                  /** @type {[string, string]} */
                  const option = [String(host), `in ${host + 1}: ${label.slice(0, 36)}`];
                  return host === row && !code.merged ? [] : [option];
                }),
              ]}
              value={code.rule ?? (code.merged ? String(row) : "")}
              onChoose={(value) => send({ action: "merge", code: n, value })}
            />
          ),
      )}
      {page.hasKernel && (
        <Field
          key={labels[row]}
          label="WOE by hand"
          size={4}
          value={bin.byHand ? String(bin.woe) : ""}
          title="Score this bin with another WOE. Empty the field to go back to the counted one."
          onCommit={(value) => send({ action: "set_woe", bin: row, value })}
        />
      )}
    </>
  );
}
