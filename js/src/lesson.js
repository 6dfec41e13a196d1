/** A learner's tasks: which is open, which are done, and what is still wrong. No DOM. */

import { giniAndKs } from "./statistics/table.js";
import { figure, percent, plural, SHAPE_WORDS } from "./wording.js";

/** @import { Editing } from "./editing.js" */
/** @import { Page } from "./page.js" */
/** @import { Task } from "./payloads.js" */
/** @import { Table } from "./statistics/table.js" */

/** @type {Record<string, [string[], string]>} The shapes that meet each trend, and it in words. */
const TRENDS = {
  monotonic: [["increasing", "decreasing", "flat"], "only rise or only fall"],
  increasing: [["increasing"], "only rise"],
  decreasing: [["decreasing"], "only fall"],
  peak: [["peak"], "rise, then fall"],
  valley: [["valley"], "fall, then rise"],
};

export class Lesson {
  /** @type {Task[]} */
  tasks = [];
  at = 0;
  /** @type {Set<number>} */
  done = new Set();
  /** @type {Map<number, number>} The answer that was given to each question. */
  picked = new Map();

  /** @param {Page} page */
  constructor(page) {
    this.page = page;
  }

  /** @param {number} key */
  hides(key) {
    return this.tasks.some((task, n) => task.hides.includes(key) && !this.done.has(n));
  }

  /** Whether the open task is about bins that are not on screen. */
  get isElsewhere() {
    const task = this.tasks[this.at];
    return !task.choices.length && task.key !== this.page.editing.variable.key;
  }

  /** What keeps the open task from being done, which never includes how to do it. */
  get faults() {
    const [task, { editing }] = [this.tasks[this.at], this.page];
    const picked = this.picked.get(this.at);
    const wrong = picked === undefined ? "Choose an answer." : task.choices[picked][1];
    return [
      ...(task.choices.length && picked !== task.answer ? [wrong || "That is not it."] : []),
      ...(task.key === editing.variable.key ? faultsIn(task, editing.figures) : []),
    ];
  }

  /** @returns {boolean} Whether the open task has just been done. A cut in the hand does none. */
  markDone() {
    const { editing, link } = this.page;
    if (!this.tasks.length || this.done.has(this.at) || editing.gesture || !link.settled)
      return false;
    if (editing.variable.key === undefined || this.isElsewhere || this.faults.length) return false;
    this.done.add(this.at);
    return true;
  }

  /** @param {number} at */
  open(at) {
    const { page } = this;
    const { key } = this.tasks[at];
    if (key !== null) page.open(key);
    this.at = at;
    page.set({});
  }

  /** @param {number} choice */
  pick(choice) {
    this.picked.set(this.at, choice);
    this.page.set({});
  }

  solve() {
    const { answer, solvable } = this.tasks[this.at];
    if (solvable) this.page.send({ action: "solve", task: this.at });
    if (answer !== null) this.pick(answer);
  }
}

/**
 * @param {Task} task
 * @param {Editing["figures"]} figures
 */
function faultsIn({ atLeast, atMost, trend, alone, merged }, { table, holdout }) {
  const shares = table.bins.slice(0, table.ordinary).map((bin) => bin.share);
  const apartToo = table.bins.length > table.ordinary ? ", missing values and codes included," : "";
  /** @type {Record<string, [string, number, (value: number) => string, number]>} */
  const figures = {
    iv: ["The IV is", table.iv, figure, 4],
    gini: ["The Gini is", giniAndKs(table.bins).gini, (gini) => figure(gini, 3), 3],
    holdout_iv: ["The hold-out's IV is", holdout?.iv ?? NaN, figure, 4],
    holdout_gini: ["The hold-out's Gini is", holdout?.gini ?? NaN, (gini) => figure(gini, 3), 3],
    bins: [`The number of bins${apartToo} is`, table.bins.length, String, 0],
    share: ["The smallest bin holds", Math.min(...shares), percent, 3],
  };
  /** @type {(limits: Record<string, number>, sign: number, word: string) => string[]} */
  const beyond = (limits, sign, word) =>
    Object.entries(limits).flatMap(([name, limit]) => {
      const [what, value, text, digits] = figures[name];
      // The figure counts as it is shown, so that 0.2500 never falls short of 0.25.
      if (sign * (Number(value.toFixed(digits)) - limit) >= 0) return [];
      return `${what} ${text(value)}, and must be at ${word} ${name === "share" ? text(limit) : limit}.`;
    });
  const faults = [...beyond(atLeast, 1, "least"), ...beyond(atMost, -1, "most")];
  if (trend && !TRENDS[trend][0].includes(table.trend.shape)) {
    const shape = SHAPE_WORDS[table.trend.shape] ?? "has no order";
    faults.push(`From left to right the bad rate ${shape}, but it should ${TRENDS[trend][1]}.`);
  }
  const found = alone.filter((sought) => binOf(sought, table)?.rows === sought.rows).length;
  if (found < alone.length) {
    faults.push(
      found
        ? `You have found ${found} of the ${plural(alone.length, "value")}.`
        : "No bin holds such a value and nothing else yet.",
    );
  }
  const apart = table.variable.codes.filter((code) => merged.includes(code.label) && !code.merged);
  return [...faults, ...apart.map((code) => `${code.label} still has a bin of its own.`)];
}

/**
 * @param {Task["alone"][number]} sought
 * @param {Table} table
 */
function binOf({ text, value }, { variable, cuts, bins, route }) {
  const code = variable.codes.findIndex((one) => one.short === text);
  if (code >= 0) return bins[route[code]];
  if (value === null) return bins[variable.groupLabels?.indexOf(text) ?? -1];
  const right = variable.convention.closed === "right";
  return bins[cuts.filter((cut) => (right ? cut.value < value : cut.value <= value)).length];
}
