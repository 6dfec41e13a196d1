/** Hide those of the chart's labels that would be printed over more important ones. */

/** The most important come first. All that they say is in the table too. */
const LABELS = [".ww-woe", ".ww-slot span", ".ww-tags", ".ww-tick"];

/**
 * @typedef {{ left: number, right: number, top: number, bottom: number }} Box
 * @param {Box[]} boxes In order of importance.
 * @returns {boolean[]} Whether each has to give way.
 */
export function crowdedOut(boxes) {
  /** @type {Box[]} */
  const placed = [];
  return boxes.map((box) => {
    const crowded = placed.some(
      (other) =>
        box.left < other.right &&
        other.left < box.right &&
        box.top < other.bottom &&
        other.top < box.bottom,
    );
    if (!crowded) placed.push(box);
    return crowded;
  });
}

/**
 * @param {HTMLElement} plot
 * @param {AbortSignal} signal
 * @returns {() => void} Call after a redraw.
 */
export function watchCrowding(plot, signal) {
  function thin() {
    const labels = LABELS.flatMap((kind) => [...plot.querySelectorAll(kind)]);
    const hidden = crowdedOut(labels.map((label) => label.getBoundingClientRect()));
    labels.forEach((label, n) => {
      label.classList.toggle("ww-crowded", hidden[n]);
    });
  }

  const observer = new ResizeObserver(thin);
  observer.observe(plot);
  signal.addEventListener("abort", () => observer.disconnect());
  return thin;
}
