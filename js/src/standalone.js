/** The entry for a page with no kernel: a file of its own, or an editor's saved output. */

import { mount, surfaceIn } from "./host/mount.jsx";
import { LocalKernel } from "./local/kernel.js";

// @ts-expect-error The build puts the style sheet here.
const styles = /** @type {string} */ (STYLE_SHEET);

/**
 * @param {HTMLElement} holder It has the data.
 * @param {ParentNode} parent
 * @param {AbortSignal} signal
 */
function start(holder, parent, signal) {
  const content = JSON.parse(holder.querySelector("script")?.textContent ?? "");
  const kernel = new LocalKernel(content, parent !== holder);
  /** @param {string} trait */
  const get = (trait) => kernel.traits[trait];
  /** @param {any} message */
  function answer(message) {
    kernel.handle(message);
    page.receive(get);
  }
  parent.append(Object.assign(document.createElement("style"), { textContent: styles }));
  // As from a real kernel, the answer comes only once the sender has finished.
  /** @param {object} message */
  const transmit = (message) => queueMicrotask(() => answer(message));
  const page = mount(surfaceIn(parent), {}, transmit, get, signal);
}

/**
 * A saved output stays hidden unless it is plain that its editor is not running.
 * @param {HTMLElement} holder
 * @param {string} editor
 */
function standIn(holder, editor) {
  function show() {
    if ("started" in holder.dataset) return;
    holder.dataset.started = "";
    // The shadow keeps a site's styles out, and these away from the editor of another release.
    const shadow = holder.shadowRoot ?? holder.attachShadow({ mode: "open" });
    const closing = new AbortController();
    start(holder, shadow, closing.signal);
    const watch = new ResizeObserver(() => {
      if (getComputedStyle(holder).display !== "none") return;
      watch.disconnect(); // the editor was only slow to load
      closing.abort();
      shadow.replaceChildren();
      delete holder.dataset.started;
    });
    watch.observe(holder);
  }
  // In JupyterLab, the styles that woewidget/ui/display.py writes decide.
  holder.addEventListener("animationend", show);
  const pictures = document.querySelectorAll(`[data-ww-picture="${editor}"]`);
  const hasServer = document.getElementById("jupyter-config-data");
  const views = [...document.querySelectorAll('script[type$="widget-view+json"]')].flatMap(
    (tag) => (!hasServer && tag.textContent?.includes(editor) && tag.parentElement) || [],
  );
  if (!pictures.length && !views.length) return;
  for (const part of [...pictures, ...views]) {
    if (!part.contains(holder)) part.setAttribute("style", "display:none");
  }
  holder.style.display = "block";
  show();
}

/** @type {NodeListOf<HTMLElement>} woewidget/chart/page.py puts the build's name here. */
const holders = document.querySelectorAll('[data-ww-build="THIS_BUILD"]:not([data-ww-seen])');
for (const holder of holders) {
  holder.dataset.wwSeen = "";
  if (holder.dataset.wwEditor) standIn(holder, holder.dataset.wwEditor);
  else start(holder, holder, new AbortController().signal);
}
