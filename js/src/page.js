/** The state of one page that shows the widget: what the kernel sent, and what is open. No DOM. */

import { Editing } from "./editing.js";
import { Link } from "./host/link.js";
import { Lesson } from "./lesson.js";

/** @import { Message, Panels, Status, VariableRow } from "./payloads.js" */

/**
 * @typedef {object} Host What the place where the page is shown has to offer.
 * @property {Record<string, import("./views/kernel-views.js").View>} [kernelViews]
 * @property {boolean} [hasFigure] Whether bqplot draws behind the page.
 * @property {boolean} [offersFullWindow]
 */

const NO_DRAWS = {
  way: /** @type {"shuffled" | "redrawn"} */ ("shuffled"),
  shuffled: 0,
  redrawn: 0,
};

export class Page {
  /** @type {"editor" | "overview" | "model"} */
  screen = "editor";
  tab = "table";
  menu = "";
  /** Whether the variable list is out, where it is a drawer. */
  drawer = false;
  fullWindow = false;
  /** The method whose bins are outlined on the chart. */
  previewed = "";
  /** The dialect of SQL that was last chosen in the Export menu. */
  dialect = "duckdb";
  /** The Overview's filters and sort, which it keeps while another screen is open. */
  overview = { search: "", kind: "All", limit: "", like: "", sort: "Rank", reversed: false };
  /** For how many variables the Overview lists suggestions; 0 if it does not. */
  suggesting = 0;
  /** Which kind of draw the Chance tab shows, and how many of each have been made. */
  draws = NO_DRAWS;
  /** @type {"fine" | "offline" | "gone"} */
  connection = "fine";
  /** Why the page itself refused the last action. */
  refusal = "";
  /** A selector for what is to have the keyboard's focus after the next drawing. */
  focus = "";
  /** Counts all changes but a handle's moves, so that what ignores those is not drawn again. */
  version = 0;

  status = /** @type {Status} */ ({});
  /** @type {Partial<Panels>} */
  panels = {};
  /** @type {VariableRow[]} As they are shown, with no verdict that would spoil a task. */
  rows = [];
  /** @type {VariableRow[]} */
  #rows = [];
  /** @type {Record<string, { text: string, value: any }>} */
  #received = {};
  #asked = "";

  /**
   * @param {(content: object) => void} transmit Sends a message to the kernel.
   * @param {() => void} draw
   * @param {Host} host
   */
  constructor(transmit, draw, host) {
    this.draw = draw;
    this.host = host;
    this.views = host.kernelViews ?? {};
    this.hasKernel = Boolean(host.kernelViews);
    this.lesson = new Lesson(this);
    this.link = new Link(transmit, () => this.set({}));
    this.editing = new Editing(this);
  }

  /**
   * Take the kernel's state.
   * @param {(trait: string) => string} get
   */
  receive(get) {
    /** @type {string[]} */
    const changed = [];
    /** @param {string} name */
    const read = (name) => {
      if (this.#received[name]?.text !== get(name)) {
        this.#received[name] = { text: get(name), value: JSON.parse(get(name)) };
        changed.push(name);
      }
      return this.#received[name].value;
    };
    const wasSettled = this.link.settled;
    this.link.acknowledge(read("acks"));
    const [first, later, drag] = ["rows", "changed_rows", "drag"].map(read);
    this.lesson.tasks = read("tasks");
    if (changed.some((name) => name.endsWith("rows"))) {
      this.#rows = first.map((/** @type {VariableRow} */ row, key = 0) => later[key] ?? row);
      this.#showRows();
    }
    const [axis, variable] = ["axis", "variable"].map(read);
    [this.status, this.panels] = ["status", "panels"].map(read);
    // The answer to this page's own preview tells it nothing new.
    const echo = changed.every((name) => name === "acks" || name === "drag");
    if (echo && wasSettled && this.editing.gesture) return;
    if (variable.key !== this.editing.variable.key) this.draws = NO_DRAWS;
    this.editing.receive(axis, variable, drag);
    if (this.screen === "model" && this.link.settled && !this.status.modelOn)
      this.screen = "editor";
    this.set({});
  }

  /** @param {Partial<Page>} changes */
  set(changes) {
    Object.assign(this, changes);
    this.version += 1;
    if (this.lesson.markDone()) this.#showRows();
    const asked = JSON.stringify(this.wanted);
    if (asked !== this.#asked && this.connection !== "gone") {
      this.#asked = asked;
      this.link.send({ action: "show", panels: this.wanted });
    }
    this.draw();
  }

  #showRows() {
    const untold = { verdict: "", note: "", codes: [], like: "", cvIv: null, keep: true };
    this.rows = this.#rows.map((row, key) =>
      this.lesson.hides(key) ? { ...row, ...untold } : row,
    );
  }

  /** What was found about the open variable, unless a task asks the learner to find it. */
  get judged() {
    const { judged, key } = this.editing.variable;
    if (!this.lesson.hides(key)) return judged;
    return { ...judged, findings: [], strengths: [], trusted: true };
  }

  /** Whether there is a table to review, and not just one column. */
  get isTable() {
    return this.rows.length > 1;
  }

  get tabs() {
    const { variable, axis } = this.editing;
    const shown = {
      table: true,
      levels: axis.levels,
      explain: true,
      chance: this.status.chance || (this.hasKernel && this.tab === "chance"),
      checks: this.hasKernel,
      stability: this.hasKernel && (this.status.hasHoldout || this.status.hasPeriods),
      compare: variable.pinned,
      code: true,
      history:
        this.hasKernel && (this.isTable || variable.judged.changes || this.tab === "history"),
    };
    return Object.entries(shown).flatMap(([name, applies]) => (applies ? [name] : []));
  }

  get openTab() {
    return this.tabs.includes(this.tab) ? this.tab : "table";
  }

  /** The panels that the kernel is to work out, each with how much of it is wanted. */
  get wanted() {
    const ofTab =
      { table: "", explain: "repair", chance: this.draws.way }[this.openTab] ?? this.openTab;
    const names = [this.menu, { editor: ofTab, overview: "", model: "model" }[this.screen]];
    /** @type {Record<string, number>} */
    const wanted = Object.fromEntries(names.filter(Boolean).map((name) => [name, 1]));
    if (this.draws.way in wanted) wanted[this.draws.way] = this.draws[this.draws.way];
    if (this.screen === "overview" && this.suggesting) wanted.suggestions = this.suggesting;
    return wanted;
  }

  /**
   * A function that sends messages about the bins as they are on screen now, however much later.
   * @returns {(message: Message) => void}
   */
  sender() {
    const { variable, cuts } = this.editing;
    const about = {
      variable: variable.key,
      seen: variable.revision,
      cuts: cuts.map((c) => c.value),
    };
    return (message) => {
      if (this.connection === "gone") return;
      this.link.send({ ...about, ...message });
      if (message.action === "preview") return;
      this.set(message.action === "select" ? {} : { refusal: "" });
    };
  }

  /** @param {Message} message */
  send(message) {
    this.sender()(message);
  }

  /** @param {number} key */
  open(key) {
    if (key !== this.editing.variable.key) this.set({ draws: NO_DRAWS });
    this.send({ action: "open", key });
    if (this.rows[key].iv !== null) this.set({ screen: "editor", menu: "" });
  }

  /** @param {Page["screen"]} screen */
  goTo(screen) {
    if (screen === "model") this.send({ action: "model_on" });
    const focus = screen === "overview" ? "[role=grid].ww-list" : "";
    this.set({ screen, menu: "", suggesting: 0, focus });
  }
}
