/** Notice when the kernel is busy or gone. */

/** @import { Page } from "../page.js" */
/**
 * @typedef {{ status: string, connectionStatus: string, isDisposed: boolean,
 *   statusChanged?: Record<"connect" | "disconnect", (slot: () => void) => void> }} Kernel
 */

/**
 * @param {{ kernel?: Kernel | null } | undefined} manager Not every front end has one. Without
 *   it, only silence can be noticed.
 * @param {HTMLElement} surface
 * @param {Page} page
 * @param {AbortSignal} signal
 */
export function watchKernel(manager, surface, page, signal) {
  const first = manager?.kernel;
  let [looks, quietChecks] = [0, 0];

  function look() {
    const kernel = manager?.kernel;
    const gone =
      page.connection === "gone" ||
      surface.classList.contains("jupyter-widgets-disconnected") ||
      (Boolean(first) &&
        (!kernel || kernel.isDisposed || /dead|starting|terminating/.test(kernel.status)));
    // It was drawn from a notebook's saved state. The saved live chart then takes its place.
    if (gone && looks === 0) surface.dataset.restored = "";
    looks += 1;
    const offline = kernel && kernel.connectionStatus !== "connected";
    const connection = gone ? "gone" : offline ? "offline" : "fine";
    if (page.connection !== connection) page.set({ connection });
    const unanswered = connection === "fine" && page.link.busy && kernel?.status === "idle";
    quietChecks = unanswered ? quietChecks + 1 : 0;
    if (quietChecks % 10 === 9) page.link.probe(page.wanted);
  }

  // A restart can come and go between two looks, so status changes are heard as well.
  first?.statusChanged?.connect(look);
  const timer = setInterval(look, 500);
  signal.addEventListener("abort", () => {
    clearInterval(timer);
    first?.statusChanged?.disconnect(look);
  });
}
