/**
 * The open variable as this page shows it: its cuts, the selection and the gesture. No DOM.
 *
 * An edit that the page can work out shows at once, so the page may be ahead of the kernel. It
 * takes the kernel's cuts again when all its edits have been answered.
 */

import { nearestStop, roundStops, steppedStop, stopsFor } from "./snapping.js";
import { scoreCut } from "./statistics/cut-scores.js";
import { modelOf } from "./statistics/model.js";
import { standingOf } from "./statistics/standing.js";
import { flagsOf, holdoutOf, stopsOf, tableOf } from "./statistics/table.js";
import { labelsOf } from "./wording.js";

/** @import { Page } from "./page.js" */
/** @import { Axis, Variable } from "./payloads.js" */
/** @import { Stop, Table } from "./statistics/table.js" */

/**
 * @typedef {object} Gesture The selected cut in the hand. It is one step to undo.
 * @property {Stop} start
 * @property {{ id: number, x: number, from: number } | null} pointer Where it went down, on the
 *   screen and across the plot; null for the keyboard.
 * @property {boolean} stirred Whether the handle has left its place yet.
 */

export class Editing {
  axis = /** @type {Axis} */ ({});
  variable = /** @type {Variable} */ ({});
  /** @type {Stop[]} */
  stops = [];
  /** @type {Stop[]} Replaced, and never changed in place. */
  cuts = [];
  /** The table of the kernel's cuts. */
  inForce = /** @type {Table} */ ({});
  /** @type {number | null} A cut or some bins may be selected, but not both. */
  selectedCut = null;
  /** @type {{ anchor: number, row: number } | null} */
  selectedBins = null;
  /** The bin that Explain works out. */
  explained = 0;
  /** Whether the strip shows the gain in the model, and not the IV. */
  byGain = false;
  /** @type {Gesture | null} */
  gesture = null;
  /** The IV before this page's latest edit. */
  #ivBefore = 0;
  /** @type {Map<number, { text: string, after: ((index: number) => void)[] }>} */
  #typed = new Map();
  #awaitsNewCut = false;
  /** @type {Record<string, { keys: unknown[], value: any }>} */
  #kept = {};

  /** @param {Page} page */
  constructor(page) {
    this.page = page;
  }

  // What is on screen

  /** Whether the cuts on screen are not yet the kernel's. */
  get ahead() {
    const { cuts } = this.variable;
    return cuts.length !== this.cuts.length || this.cuts.some((cut, n) => cut.value !== cuts[n]);
  }

  get figures() {
    return this.#once("figures", [this.variable, this.cuts], () => {
      const table = this.ahead ? tableOf(this.variable, this.cuts) : this.inForce;
      const [holdout, model] = [holdoutOf(table), modelOf(table, this.inForce)];
      const standing = standingOf(table, this.inForce);
      return {
        table,
        holdout,
        model,
        standing,
        labels: labelsOf(table, this.axis),
        flags: flagsOf(table),
      };
    });
  }

  get ivChange() {
    return this.ahead ? this.figures.table.iv - this.#ivBefore : this.variable.judged.ivChange;
  }

  /** The worth of each position of the selected cut. */
  get scores() {
    const { cuts, selectedCut: index, inForce } = this;
    if (index === null) return null;
    const byGain = this.byGain && Boolean(this.variable.model);
    return this.#once("scores", [inForce, byGain, index, ...cuts.toSpliced(index, 1)], () =>
      scoreCut(cuts, index, stopsFor(this.stops, cuts, index), inForce, byGain),
    );
  }

  /** The selected cut's best allowed position. Where it stands wins a tie. */
  get best() {
    const [winners, cut] = [this.scores?.winners ?? [], this.cuts[this.selectedCut ?? 0]];
    return winners.find((place) => place.stop === cut) ?? winners.at(0);
  }

  /** The first and last of the selected rows. */
  get selectedRows() {
    const { anchor, row } = this.selectedBins ?? { anchor: -1, row: -1 };
    return [Math.min(anchor, row), Math.max(anchor, row)];
  }

  /** @param {number} index */
  isLocked(index) {
    return this.variable.locked.includes(this.cuts[index].value);
  }

  /**
   * @template T
   * @param {string} name
   * @param {unknown[]} keys
   * @param {() => T} compute
   * @returns {T}
   */
  #once(name, keys, compute) {
    const last = this.#kept[name];
    if (last?.keys.length !== keys.length || keys.some((key, n) => key !== last.keys[n])) {
      this.#kept[name] = { keys, value: compute() };
    }
    return this.#kept[name].value;
  }

  // The kernel's answers

  /**
   * @param {Axis} axis
   * @param {Variable} variable
   * @param {[number, number] | null} drag A cut that some page holds, and where.
   */
  receive(axis, variable, drag) {
    const same = variable.key === this.variable.key && !axis.levels === !this.axis.levels;
    if (same && !this.page.link.settled) return;
    const before = same ? this.figures.table : null;
    if (axis !== this.axis || variable !== this.variable) {
      Object.assign(this, { axis, variable, stops: stopsOf(axis, variable) });
      this.inForce = tableOf(
        variable,
        variable.cuts.flatMap((value) => this.#stopAt(value) ?? []),
      );
    }
    this.cuts = this.inForce.cuts;
    this.#ivBefore = this.inForce.iv;
    if (before && this.gesture) this.#keepHolding(this.gesture, before.cuts);
    else if (before) this.#keepSelection(before);
    else
      Object.assign(this, { gesture: null, selectedCut: null, selectedBins: null, explained: 0 });
    this.explained = Math.max(Math.min(this.explained, this.inForce.bins.length - 1), 0);
    const held = drag && !this.gesture && this.#stopAt(drag[1]);
    if (held) this.cuts = this.cuts.with(drag[0], held);
    if (!this.gesture) this.#catchUp(before?.cuts ?? this.cuts);
  }

  /** @param {number} value */
  #stopAt(value) {
    return this.stops.find((stop) => stop.value === value);
  }

  /**
   * The cuts that are not among these.
   * @param {Stop[]} before
   */
  #newCuts(before) {
    const known = new Set(before.map((cut) => cut.value));
    return this.cuts.flatMap((cut, n) => (known.has(cut.value) ? [] : [n]));
  }

  /**
   * The bins may have changed under a gesture, as when an undo is answered late. The other handles
   * go to their new places, and this one stays in the hand.
   * @param {Gesture} gesture
   * @param {Stop[]} before
   */
  #keepHolding(gesture, before) {
    const was = this.selectedCut ?? 0;
    let index = this.cuts.findIndex((cut) => cut.value === gesture.start.value);
    if (index < 0 && this.cuts.length === before.length) index = was;
    if (index < 0) {
      [this.gesture, this.selectedCut] = [null, null];
      return;
    }
    [this.selectedCut, gesture.start] = [index, this.cuts[index]];
    if (!gesture.stirred) return;
    const options = stopsFor(this.stops, this.cuts, index);
    const stop = options.find((other) => other.value === before[was].value);
    this.cuts = this.cuts.with(index, stop ?? nearestStop(options, before[was].x) ?? gesture.start);
  }

  /**
   * The selection goes to whatever now stands in its place.
   * @param {Table} before
   */
  #keepSelection(before) {
    const { cuts, selectedCut } = this;
    const fresh = this.#newCuts(before.cuts);
    if (this.#awaitsNewCut && fresh.length === 1) this.#focusCut(fresh[0]);
    else if (selectedCut !== null) {
      const index = cuts.findIndex((cut) => cut.value === before.cuts[selectedCut].value);
      const heir = fresh.length === 1 ? fresh[0] : Math.min(selectedCut, cuts.length - 1);
      this.selectedCut = cuts.length ? (index < 0 ? heir : index) : null;
    } else if (this.selectedBins) {
      const { ordinary, route, bins } = this.inForce;
      const [first, last] = this.selectedRows.map((row, end) => {
        if (row >= before.ordinary) return route[before.route.indexOf(row)] ?? bins.length - 1;
        const edge = before.cuts[row - 1 + end]?.value ?? (end ? Infinity : -Infinity);
        const left = cuts.filter((cut) => (end ? cut.value < edge : cut.value <= edge));
        return Math.min(left.length, ordinary - 1);
      });
      const rising = this.selectedBins.anchor <= this.selectedBins.row;
      this.selectedBins = rising ? { anchor: first, row: last } : { anchor: last, row: first };
      this.explained = this.selectedBins.row;
    }
    this.#awaitsNewCut = false;
  }

  /**
   * Do to each typed cut what was asked while only the kernel knew where it had gone.
   * @param {Stop[]} before
   */
  #catchUp(before) {
    const [typed, fresh] = [[...this.#typed.values()], this.#newCuts(before)];
    this.#typed.clear();
    for (const { text, after } of typed) {
      const index = fresh.find((n) => fresh.length === 1 || this.cuts[n].value === Number(text));
      if (index === undefined) continue; // the value was refused, which the page now says
      for (const act of after) act(index);
      this.finishKeys();
    }
  }

  // Selecting

  /** @param {number | null} index */
  selectCut(index) {
    if (index === this.selectedCut && !this.selectedBins) return;
    [this.selectedCut, this.selectedBins] = [index, null];
    if (index === null) return this.page.set({});
    if (this.explained !== index + 1) this.explained = index;
    this.page.send({ action: "select", cut: this.cuts[index].value });
  }

  /** @param {number} index */
  #focusCut(index) {
    this.page.focus = ".ww-handle.ww-selected";
    this.selectedCut = null;
    this.selectCut(index);
  }

  /**
   * @param {number} row
   * @param {boolean} [extend] Whether to select all the rows from where the selection began.
   */
  selectBin(row, extend = false) {
    this.selectedBins = { anchor: (extend ? this.selectedBins?.anchor : null) ?? row, row };
    [this.selectedCut, this.explained] = [null, row];
    this.page.set({});
  }

  // Moving a cut

  /**
   * @param {number} index
   * @param {Gesture["pointer"]} pointer
   */
  grab(index, pointer) {
    this.selectCut(index);
    if (this.isLocked(index)) {
      const refusal = `The cut at ${this.cuts[index].text} is locked. Unlock it first (L).`;
      if (!pointer) this.page.set({ refusal });
      return;
    }
    this.#ivBefore = this.figures.table.iv;
    this.gesture = { start: this.cuts[index], pointer, stirred: false };
    this.page.set({});
  }

  /**
   * @param {number} x Across the plot.
   * @param {boolean} fine
   */
  dragTo(x, fine) {
    const options = stopsFor(this.stops, this.cuts, this.selectedCut ?? 0);
    this.#moveTo(nearestStop(fine ? options : roundStops(options, this.gesture?.start), x));
  }

  /**
   * @param {number} index
   * @param {number} steps
   * @param {boolean} round Whether to count only round stops.
   */
  step(index, steps, round) {
    if (!this.gesture) this.grab(index, null);
    const options = stopsFor(this.stops, this.cuts, index);
    this.#moveTo(steppedStop(round ? roundStops(options) : options, this.cuts[index].value, steps));
  }

  /** @param {Stop | undefined} stop */
  #moveTo(stop) {
    const { gesture, selectedCut: index } = this;
    if (!gesture || index === null || !stop || stop === this.cuts[index]) return;
    gesture.stirred = true;
    this.cuts = this.cuts.with(index, stop);
    this.#tell("preview", index, gesture.start);
    this.page.draw();
  }

  /** @param {boolean} keep */
  release(keep) {
    const { gesture, selectedCut: index } = this;
    if (!gesture || index === null) return;
    this.gesture = null;
    if (!keep) this.cuts = this.cuts.with(index, gesture.start);
    // A handle that is back where it was must not bring back a cut that an undo has taken away.
    this.#tell(this.cuts[index] === gesture.start ? "select" : "move", index, gesture.start);
  }

  /** Holding a key down is one gesture, and so one step to undo. */
  finishKeys() {
    if (this.gesture && !this.gesture.pointer) this.release(true);
  }

  /**
   * @param {string} action
   * @param {number} index
   * @param {Stop} start
   */
  #tell(action, index, start) {
    const cuts = this.cuts.with(index, start).map((cut) => cut.value);
    this.page.send({ action, cut: start.value, to: this.cuts[index].value, cuts });
  }

  // Other edits

  /**
   * Act on a cut now or, if a value was typed for it, once the kernel has put it there.
   * @param {number} index
   * @param {(index: number) => void} act
   */
  withCut(index, act) {
    const typed = this.#typed.get(this.cuts[index].value);
    if (typed) typed.after.push(act);
    else act(index);
  }

  /**
   * Send an edit, and show its cuts at once if merges and WOE set by hand need no new home.
   * @param {import("./payloads.js").Message} message
   * @param {Stop[]} cuts
   * @returns {boolean} Whether they are shown.
   */
  #edit(message, cuts) {
    const { manual, codes } = this.variable;
    const plain = !manual.length && codes.every((code) => code.bin === null || code.rule);
    const shown = plain || cuts.length === this.cuts.length;
    this.#ivBefore = this.figures.table.iv;
    this.page.send(message);
    if (shown) this.cuts = cuts;
    return shown;
  }

  /** @param {number} index */
  jumpToBest(index) {
    this.finishKeys();
    this.selectCut(index);
    const { best, scores } = this;
    if (!best) {
      const why = scores?.places.every((place) => place.tooSmall)
        ? "No position of this cut leaves both its bins large enough."
        : "Every position that leaves both bins large enough adds a reversal to the trend.";
      return this.page.set({ refusal: `${why} Remove the cut, or move a neighbour first.` });
    }
    this.grab(index, null);
    this.#moveTo(best.stop);
    this.release(true);
  }

  /**
   * @param {number} cut Its value when typing began.
   * @param {string} text
   */
  typeCut(cut, text) {
    const index = this.cuts.findIndex((other) => other.value === cut);
    const options = index < 0 || this.isLocked(index) ? [] : stopsFor(this.stops, this.cuts, index);
    const stop = options.find((other) => other.text === text.trim());
    const message = { action: "type_cut", cut, value: text };
    const earlier = this.#typed.get(cut);
    if (earlier) earlier.after.push((now) => this.typeCut(this.cuts[now].value, text));
    else if (stop) this.#edit(message, this.cuts.with(index, stop));
    else {
      this.#typed.set(cut, { text, after: [] });
      this.page.send(message);
    }
  }

  /** @param {string} text */
  typeNewCut(text) {
    this.#awaitsNewCut = true;
    this.page.send({ action: "type_cut", value: text });
  }

  /**
   * @param {number} x Across the plot.
   * @param {boolean} fine
   */
  addCut(x, fine) {
    const free = this.stops.filter((stop) => !this.cuts.includes(stop));
    const stop = nearestStop(fine ? free : roundStops(free), x);
    if (!stop) return;
    const cuts = [...this.cuts, stop].sort((a, b) => a.value - b.value);
    if (this.#edit({ action: "add", to: stop.value }, cuts)) this.#focusCut(cuts.indexOf(stop));
    else this.#awaitsNewCut = true;
  }

  /** @param {number} index */
  removeCut(index) {
    this.finishKeys();
    const message = { action: "remove", cut: this.cuts[index].value };
    if (this.isLocked(index)) this.page.send(message);
    else if (this.#edit(message, this.cuts.toSpliced(index, 1))) {
      this.selectedCut = this.cuts.length ? Math.min(index, this.cuts.length - 1) : null;
      this.explained = index;
    }
  }

  /** @param {number} index */
  toggleLock(index) {
    this.finishKeys();
    this.page.send({ action: "lock", cut: this.cuts[index].value });
  }

  /** Merge the selected bins, or a single one with the next. */
  merge() {
    const [first, last] = this.selectedRows;
    this.page.send({
      action: "merge_bins",
      first,
      last: first < 0 || first < last ? last : last + 1,
    });
  }

  split() {
    this.page.send({ action: "split_bin", bin: this.selectedBins?.row ?? this.explained });
  }
}
