/** The buttons, fields, tabs and menus that the kernel draws. Each names its own message. */

import { isTypedIn, targetOf } from "./dom.js";
import { copyCells } from "./downloads.js";

/** @import { Message, Send } from "./types.js" */

/**
 * @param {HTMLElement} root
 * @param {Send} send
 * @param {(message: Message) => Message | undefined} pin
 * @param {{ focus: () => void, selectedCut: () => number | undefined }} handles
 * @param {AbortSignal} signal
 */
export function wireControls(root, send, pin, handles, signal) {
  const options = { signal };
  /**
   * What each field was for when typing began, since a redraw may give it to another bin.
   * @type {WeakMap<HTMLElement, Message | undefined>}
   */
  const begun = new WeakMap();

  /**
   * A control's message. The tools for a cut act on the one selected here and now, which a busy
   * kernel may not have drawn them for yet.
   * @param {HTMLElement} control
   */
  function messageOf(control) {
    const message = JSON.parse(control.dataset.send ?? "");
    return "cut" in message ? { ...message, cut: handles.selectedCut() } : message;
  }

  /** @param {Event} event */
  function type(event) {
    const field = targetOf(event, "input[type=text][data-send]:not([data-local=cut])");
    if (field && !begun.has(field)) begun.set(field, pin(messageOf(field)));
  }

  /** @param {HTMLInputElement} field */
  function submitText(field) {
    const { value } = field;
    const message = begun.get(field) ?? messageOf(field);
    begun.delete(field);
    if (!isTypedIn(field)) return;
    // The kernel's reply says what the field is to show; until then it has nothing new to send.
    field.defaultValue = field.dataset.local === "add" ? "" : value;
    field.value = field.defaultValue;
    send({ ...message, value });
  }

  function closeMenu() {
    const opener = root.querySelector(".ww-opens[aria-expanded=true]");
    if (opener) send({ action: "menu", menu: "" });
    return opener;
  }

  /** @param {KeyboardEvent} event */
  function pressInField(event) {
    const field = event.target;
    if (!(field instanceof HTMLInputElement) || field.type !== "text") return;
    if (event.key === "Escape") {
      field.value = field.defaultValue;
      begun.delete(field);
    } else if (event.key !== "Enter") return;
    else if (field.form) field.form.requestSubmit();
    else submitText(field);
    event.preventDefault();
    if (field.dataset.local === "cut") handles.focus();
  }

  /** @param {KeyboardEvent} event */
  function press(event) {
    const tab = targetOf(event, "[role=tab]");
    const key = event.key.toLowerCase();
    pressInField(event);
    if (key === "escape") {
      const opener = closeMenu();
      if (opener instanceof HTMLElement) opener.focus();
    } else if ((event.ctrlKey || event.metaKey) && (key === "z" || key === "y")) {
      if (event.target instanceof HTMLInputElement && isTypedIn(event.target)) return;
      event.preventDefault();
      send({ action: key === "y" || event.shiftKey ? "redo" : "undo" });
    } else if (tab && (key === "arrowleft" || key === "arrowright")) {
      const next = key === "arrowleft" ? tab.previousElementSibling : tab.nextElementSibling;
      if (next instanceof HTMLElement) {
        next.focus();
        next.click();
      }
    }
  }

  /** @param {MouseEvent} event */
  function click(event) {
    const control = targetOf(
      event,
      "[data-send]:not(input, select, [data-local=merge], [data-local=split])",
    );
    if (control && control.getAttribute("aria-disabled") !== "true") {
      // The menu is about to close under the keyboard's focus.
      if (control.closest(".ww-popup"))
        control.closest(".ww-menu")?.querySelector("button")?.focus();
      send(messageOf(control));
    }
    const copy = targetOf(event, "[data-local=copy]");
    if (copy) copyText(copy);
    const cells = targetOf(event, "[data-cells]");
    if (cells) copyCells(cells);
  }

  /** @param {FocusEvent} event */
  function leave(event) {
    const field = targetOf(event, "input[type=text][data-send]");
    if (field instanceof HTMLInputElement) submitText(field);
  }

  /** @param {Event} event */
  function change(event) {
    const field = targetOf(event, "[data-send]:is(select, [type=checkbox])");
    const message = field && messageOf(field);
    if (field instanceof HTMLSelectElement) send({ ...message, value: field.value });
    else if (field instanceof HTMLInputElement) send({ ...message, value: field.checked });
  }

  /** @param {SubmitEvent} event */
  function submit(event) {
    event.preventDefault();
    const form = /** @type {HTMLFormElement} */ (event.target);
    send({ ...JSON.parse(form.dataset.submit ?? ""), ...Object.fromEntries(new FormData(form)) });
  }

  /**
   * Jupyter takes plain keys as commands: "b" adds a cell, and "dd" deletes this one. It spares
   * only a key's very target if that is marked, and Notebook 7 looks before the key gets here.
   * @param {KeyboardEvent} event
   */
  function shield(event) {
    if (!(event.target instanceof Element) || !root.contains(event.target)) return;
    const running = event.key === "Enter" && event.shiftKey;
    const command = (event.ctrlKey || event.metaKey) && !/^[zy]$/i.test(event.key);
    event.target.toggleAttribute("data-lm-suppress-shortcuts", !running && !command);
  }

  window.addEventListener("keydown", shield, { signal, capture: true });
  root.addEventListener("click", click, options);
  root.addEventListener("keydown", press, options);
  root.addEventListener("input", type, options);
  root.addEventListener("focusout", leave, options);
  root.addEventListener("change", change, options);
  root.addEventListener("submit", submit, options);
  document.addEventListener(
    "pointerdown",
    (event) => targetOf(event, ".ww-menu, .ww-alert") ?? closeMenu(),
    options,
  );
}

/**
 * Copy the code beside a button. Without a clipboard, as over plain HTTP, it is left selected.
 * @param {HTMLElement} button
 */
async function copyText(button) {
  const code = button.nextElementSibling;
  if (!code) return;
  try {
    await navigator.clipboard.writeText(code.textContent ?? "");
    button.textContent = "Copied";
  } catch {
    getSelection()?.selectAllChildren(code);
    button.textContent = "Press Ctrl+C";
  }
}
