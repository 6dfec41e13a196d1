/** Keep the widget's keys and drags from acting on the page around it. */

/**
 * What has the focus in an element's own tree, which may be a shadow's.
 * @param {Element} element
 */
export function focusedBy(element) {
  return /** @type {Document | ShadowRoot} */ (element.getRootNode()).activeElement ?? null;
}

/**
 * @param {HTMLElement} surface
 * @param {AbortSignal} signal
 */
export function guardInput(surface, signal) {
  const options = { capture: true, signal };

  // Jupyter takes plain keys as commands: "b" adds a cell, and "dd" deletes this one. It spares
  // only a key's very target if that is marked, and Notebook 7 looks before the key gets there.
  window.addEventListener(
    "keydown",
    (event) => {
      if (!(event.target instanceof Element) || !event.composedPath().includes(surface)) return;
      const running = event.key === "Enter" && event.shiftKey;
      const command = (event.ctrlKey || event.metaKey) && !/^[zy]$/i.test(event.key);
      event.target.toggleAttribute("data-lm-suppress-shortcuts", !running && !command);
    },
    options,
  );

  // A double click on a menu's item closes the menu, and must not go on to what lay under it.
  let beganOnButton = false;
  for (const type of /** @type {const} */ (["mousedown", "click", "dblclick"])) {
    surface.addEventListener(
      type,
      (event) => {
        const onButton = event.target instanceof Element && Boolean(event.target.closest("button"));
        if (event.detail < 2) beganOnButton = onButton;
        if (!beganOnButton || onButton) return;
        event.preventDefault();
        event.stopPropagation();
      },
      options,
    );
  }

  // WebKit lets a press on an unselectable part select whatever the pointer then strays over.
  let dragging = false;
  surface.addEventListener(
    "pointerdown",
    ({ target }) => {
      if (!(target instanceof Element) || target.matches("input, textarea")) return;
      dragging = getComputedStyle(target).getPropertyValue("-webkit-user-select") === "none";
    },
    options,
  );
  for (const end of ["pointerup", "pointercancel"]) {
    document.addEventListener(end, () => (dragging = false), options);
  }
  document.addEventListener("selectstart", (event) => dragging && event.preventDefault(), options);
}
