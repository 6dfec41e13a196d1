/**
 * Stands in for the kernel: it takes the page's messages, and answers with the same traits. So the
 * page's own scripts cannot tell the difference. It only commits edits, and never searches or judges.
 */

import { EDITS } from "./actions.js";
import { changesCall, fitCall } from "./call.js";
import { Column } from "./column.js";
import { Refusal } from "./layout.js";

/** @import { PageContent } from "../payloads.js" */
/** @import { Layout } from "./layout.js" */
/** @typedef {{ what: string, column: Column, layouts: [Layout, Layout] }} Step */

export class LocalKernel {
  /** @type {Record<string, string>} Each as JSON. */
  traits = { drag: "null" };
  /** @type {Map<number, Column>} Those that have been opened. */
  #columns = new Map();
  /** @type {Step[]} */
  #done = [];
  /** @type {Step[]} */
  #undone = [];
  /** @type {"woe" | "rate"} */
  #measure = "woe";
  /** @type {Record<number, object>} */
  #changedRows = {};
  #said = { problem: "", news: "", turn: 0 };

  /**
   * @param {PageContent} content
   * @param {boolean} inNotebook
   */
  constructor(content, inNotebook) {
    this.content = content;
    this.inNotebook = inNotebook;
    this.column = this.#column(content.opened);
    const rows = content.variables.map(({ row }) => ({ ...row, edited: false, reviewed: false }));
    this.#send({ acks: {}, tasks: content.tasks, rows });
    this.#describe();
  }

  /** @param {Record<string, any>} message */
  handle(message) {
    this.#send({ acks: { [message.view]: message.seq } });
    if (["show", "select", "preview"].includes(message.action)) return;
    this.#said = { problem: "", news: "", turn: this.#said.turn + 1 };
    try {
      this.#act(message);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.#said.problem = error.message;
    }
    this.#describe();
  }

  /** @param {Record<string, any>} message */
  #act(message) {
    const { action } = message;
    if (action === "open") this.column = this.#column(message.key);
    else if (action === "measure") this.#measure = message.value;
    else if (action === "undo") this.#retrace(this.#done, this.#undone, 0);
    else if (action === "redo") this.#retrace(this.#undone, this.#done, 1);
    else if (action === "solve") {
      this.column = this.#column(this.content.tasks[message.task].key ?? 0);
      const solution = this.column.snapshot.solutions[message.task];
      if (solution) this.#commit("show a solution", this.column.layoutOf(solution));
    } else if (action in EDITS) {
      const [what, edit] = EDITS[action];
      this.#commit(
        what,
        edit(this.column, message, (news) => Object.assign(this.#said, { news })),
      );
    }
  }

  /** @param {number} key */
  #column(key) {
    const column = this.#columns.get(key) ?? new Column(this.content.variables[key], key);
    this.#columns.set(key, column);
    return column;
  }

  /**
   * @param {string} what
   * @param {Layout} layout
   */
  #commit(what, layout) {
    const { column } = this;
    if (JSON.stringify(layout) === JSON.stringify(column.layout)) return;
    const name = column.snapshot.variable.name;
    this.#done.push({ what: `${what} in ${name}`, column, layouts: [column.layout, layout] });
    this.#undone = [];
    this.#put(layout);
  }

  /**
   * @param {Step[]} from
   * @param {Step[]} to
   * @param {0 | 1} side
   */
  #retrace(from, to, side) {
    const step = from.pop();
    if (!step) return;
    to.push(step);
    this.column = step.column;
    this.#put(step.layouts[side]);
    this.#said.news = `${side ? "Redone" : "Undone"}: ${step.what}`;
  }

  /** @param {Layout} layout */
  #put(layout) {
    const { column } = this;
    const ivBefore = column.describe("woe").table.iv;
    Object.assign(column, { layout, ivBefore, revision: column.revision + 1 });
  }

  #describe() {
    const { column, content, inNotebook } = this;
    const { axis, variable, table } = column.describe(this.#measure);
    if (column.revision) {
      const now = { iv: table.iv, trend: table.trend.shape, edited: column.edited };
      this.#changedRows[column.key] = { ...column.snapshot.row, ...now, reviewed: false };
    }
    const { chance, small, totalsOnly } = column.snapshot;
    const edited = [...this.#columns.values()].filter((one) => one.edited);
    const status = {
      ...this.#said,
      undo: this.#done.at(-1)?.what ?? "",
      redo: this.#undone.at(-1)?.what ?? "",
      chance: Boolean(chance),
      hasHoldout: "holdout" in variable.samples,
      standalone: {
        minRows: content.minRows,
        leftOut: content.leftOut,
        small,
        totalsOnly,
        inNotebook,
      },
    };
    const panels = {
      ...chance,
      levels: column.levelsPanel,
      code: fitCall(column, table),
      changes: edited.length && content.variables.length > 1 ? changesCall(edited) : "",
    };
    this.#send({ axis, variable, status, panels, changed_rows: this.#changedRows });
  }

  /** @param {Record<string, unknown>} traits */
  #send(traits) {
    for (const [name, value] of Object.entries(traits)) this.traits[name] = JSON.stringify(value);
  }
}
