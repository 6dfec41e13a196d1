/** Let the widget fill the browser's window. */

/** VS Code and Colab show outputs in a frame as high as its content, which is no window to fill. */
export function canFillWindow() {
  const inOutputFrame = window.parent !== window && !document.querySelector(".jp-Notebook");
  return !inOutputFrame && "showPopover" in document.body;
}

/**
 * A popover lies in the top layer, where Jupyter's panels cannot clip it, yet keeps its place in
 * the document, so nothing has to be drawn again.
 * @param {HTMLElement} root
 * @param {() => void} onLeft Called when something else needs the window.
 * @returns {() => void} Gives the window back.
 */
export function fillWindow(root, onLeft) {
  const cell = root.parentElement;
  // The cell keeps its height, so that the notebook is found as it was left.
  cell?.style.setProperty("min-height", `${cell.offsetHeight}px`);
  root.popover = "manual";
  root.showPopover();
  /**
   * What takes the focus elsewhere, such as a dialog or the next cell, must not stay hidden.
   * @param {Event} event
   */
  function watch({ target }) {
    if (target instanceof Node && !root.contains(target) && !target.contains(root)) onLeft();
  }
  document.addEventListener("focusin", watch);
  return () => {
    document.removeEventListener("focusin", watch);
    root.popover = null;
    cell?.style.removeProperty("min-height");
  };
}
