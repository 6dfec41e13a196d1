/** The Overview: the whole table, with its filters and the changes that apply to many rows. */

import { make, morph, targetOf } from "./dom.js";
import { KINDS, rankRows, threshold } from "./ranking.js";
import { Sheet } from "./sheet.js";

/** @import { Send, VariableRow } from "./types.js" */

const CHANGES = {
  Keep: "keep",
  Drop: "drop",
  "Mark reviewed": "review",
  "Round cuts": "round",
  "Re-bin": "rebin",
};

export class Overview {
  /**
   * @param {HTMLElement} root
   * @param {HTMLElement} bar It moves into the Overview while that is open.
   * @param {Send} send
   * @param {AbortSignal} signal
   */
  constructor(root, bar, send, signal) {
    this.root = root;
    this.bar = bar;
    this.send = send;
    const options = { signal };
    /**
     * @param {HTMLElement} parent
     * @param {string} text
     * @param {() => void} act
     */
    const button = (parent, text, act) => {
      const made = make("button", "ww-button", parent, { type: "button" });
      made.textContent = text;
      const enabled = () => made.getAttribute("aria-disabled") !== "true";
      made.addEventListener("click", () => enabled() && act(), options);
      return made;
    };
    this.opener = button(bar, "Overview", () => this.toggle());
    bar.prepend(this.opener);
    this.page = make("section", "ww-overview", root, { "aria-label": "Overview", tabindex: "-1" });
    this.page.hidden = true;
    this.top = make("div", "ww-overview-row", this.page);
    this.count = make("span", "ww-overview-count", this.top);
    this.suggest = button(this.top, "Suggestions", () => this.showSuggestions(!this.suggesting));
    button(this.top, "Tidy all", () => send({ action: "tidy" }));

    this.tools = make("div", "ww-overview-row", this.page);
    this.search = make("input", "", this.tools, {
      type: "search",
      placeholder: "Name",
      "aria-label": "Find by name",
    });
    this.kind = make("select", "", this.tools, { "aria-label": "Show" });
    for (const name of Object.keys(KINDS)) make("option", "", this.kind).textContent = name;
    this.limit = make("input", "", this.tools, {
      type: "search",
      placeholder: "CV IV < 0.02",
      "aria-label": "Threshold for CV IV",
    });
    this.clear = button(this.tools, "", () => this.showLike(""));
    this.changes = make("div", "ww-changes", this.tools, {
      role: "group",
      "aria-label": "Selected",
    });
    for (const [text, change] of Object.entries(CHANGES)) {
      button(this.changes, text, () => this.change(change));
    }
    this.codes = make("input", "", this.changes, {
      placeholder: "Codes",
      "aria-label": "Codes to declare",
    });
    button(this.changes, "Declare", () => this.change("codes"));

    const hooks = {
      onSort: (/** @type {string} */ sort) => {
        [this.sort, this.reversed] = [sort, sort === this.sort && !this.reversed];
        this.arrange();
      },
      onSelect: () => this.drawSelection(),
      onOpen: (/** @type {number} */ key) => {
        send({ action: "open", key });
        if (this.sheet.rows[key].iv !== null) this.toggle();
      },
      onLike: (/** @type {string} */ name) => this.showLike(name),
    };
    this.sheet = new Sheet(this.page, hooks, signal);
    this.suggestions = make("div", "ww-suggestions", this.page, { tabindex: "-1" });
    this.home = document.createComment("");
    this.sort = "Rank";
    this.reversed = this.suggesting = false;
    this.like = "";

    for (const control of [this.search, this.kind, this.limit]) {
      control.addEventListener("input", () => this.arrange(), options);
    }
    root.addEventListener("keydown", (event) => this.press(event), options);
  }

  toggle() {
    const open = this.page.hidden;
    this.page.hidden = !open;
    this.root.classList.toggle("ww-overviewing", Boolean(open));
    this.opener.textContent = open ? "Editor" : "Overview";
    if (open) {
      this.bar.replaceWith(this.home);
      this.top.prepend(this.bar);
      this.sheet.fitNames();
      if (this.sheet.order.length) this.sheet.draw();
      else this.arrange();
    } else {
      this.home.replaceWith(this.bar);
      this.sheet.body.replaceChildren();
    }
    this.showSuggestions(false);
    (open ? this.sheet.grid : this.opener).focus({ preventScroll: true });
  }

  /**
   * Rows keep their places as they change, until the table is filtered or sorted again.
   * @param {VariableRow[]} rows
   */
  setRows(rows) {
    this.sheet.rows = rows;
    this.opener.hidden = rows.length < 2;
    if (!this.page.hidden) this.sheet.draw();
    this.drawSelection();
  }

  /** @param {string} html */
  setSuggestions(html) {
    morph(this.suggestions, html);
  }

  /** @param {boolean} wanted */
  showSuggestions(wanted) {
    if (wanted !== this.suggesting) this.send({ action: "suggest", more: wanted });
    this.suggesting = wanted;
    this.suggest.setAttribute("aria-pressed", String(wanted));
    this.suggestions.hidden = !wanted;
    this.tools.hidden = this.sheet.grid.hidden = wanted;
  }

  /** @param {string} name A variable, to show beside those that say the same. */
  showLike(name) {
    this.like = name;
    this.arrange();
    this.sheet.grid.focus({ preventScroll: true });
  }

  arrange() {
    const { like } = this;
    const limit = threshold(this.limit.value);
    this.limit.setAttribute("aria-invalid", String(!limit));
    this.clear.hidden = !like;
    this.clear.textContent = `Same as ${like} ✕`;
    const order = rankRows(this.sheet.rows, this.search.value, this.sort, (row) =>
      like
        ? [row.name, row.like].includes(like)
        : KINDS[this.kind.value](row) && (limit?.(row) ?? true),
    );
    this.sheet.arrange(this.reversed ? order.reverse() : order, this.sort, this.reversed);
    this.drawSelection();
  }

  drawSelection() {
    const { rows, order, selected } = this.sheet;
    const kept = rows.filter((row) => row.keep);
    this.count.textContent = [
      selected.size && `${selected.size} selected`,
      order.length < rows.length && `${order.length} shown`,
      `${kept.length} of ${rows.length} kept`,
      `${kept.filter((row) => row.reviewed).length} reviewed`,
    ]
      .filter(Boolean)
      .join(" · ");
    for (const button of this.changes.querySelectorAll("button")) {
      button.setAttribute("aria-disabled", String(!selected.size));
    }
    // The codes that are suspected in the selection, unless the user has typed others.
    const codes = new Set([...selected].flatMap((key) => rows[key].codes.split(", ")));
    const typed = this.codes.value !== this.codes.defaultValue;
    this.codes.defaultValue = [...codes].filter(Boolean).join(", ");
    if (!typed) this.codes.value = this.codes.defaultValue;
  }

  /** @param {string} change */
  change(change) {
    const keys = [...this.sheet.selected];
    if (keys.length) this.send({ action: "change_many", change, keys, value: this.codes.value });
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    if (event.target === this.codes && event.key === "Enter") this.change("codes");
    const typing = targetOf(event, "input:not([type=checkbox]), select");
    if (typing || event.ctrlKey || event.metaKey || event.altKey || this.opener.hidden) return;
    const key = event.key.toLowerCase();
    if (key === "o") this.toggle();
    else if (key === "n" && this.page.hidden)
      this.send({ action: "next", reviewed: event.shiftKey });
    else return;
    event.preventDefault();
  }
}
