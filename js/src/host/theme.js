/** Take the colours of the page that shows the widget. */

const JUPYTER_PAGE = "--jp-layout-color0";
/** Jupyter's comes last: other hosts define it for widgets too, as white whatever their theme. */
const PAGE_VARIABLES = [
  "--vscode-editor-background",
  "--colab-primary-surface-color",
  JUPYTER_PAGE,
];
const TEXT_ON = { dark: "#f2f2f2", light: "#1c1c1c" };

/** @type {(element: Element) => Element | null} */
const parentOf = ({ parentElement, parentNode }) =>
  parentNode instanceof ShadowRoot ? parentNode.host : parentElement;

/**
 * @param {HTMLElement} surface
 * @param {AbortSignal} signal
 */
export function followTheme(surface, signal) {
  const pixel = Object.assign(document.createElement("canvas"), { width: 1, height: 1 }).getContext(
    "2d",
    {
      willReadFrequently: true,
    },
  );

  /**
   * Painting a colour reads any notation. One that is mostly transparent has no scheme.
   * @param {string} colour
   */
  function schemeOf(colour) {
    if (!pixel || !colour) return null;
    pixel.clearRect(0, 0, 1, 1);
    pixel.fillStyle = colour;
    pixel.fillRect(0, 0, 1, 1);
    const [red, green, blue, alpha] = pixel.getImageData(0, 0, 1, 1).data;
    if (alpha < 128) return null;
    return 0.299 * red + 0.587 * green + 0.114 * blue < 128 ? "dark" : "light";
  }

  /**
   * The colour behind the widget, or "" if the page paints none, as in a transparent frame.
   * @param {HTMLElement} root
   */
  function backdropOf(root) {
    for (let above = parentOf(root); above; above = parentOf(above)) {
      const colour = getComputedStyle(above).backgroundColor;
      if (schemeOf(colour)) return colour;
    }
    // `Canvas` follows the page's color-scheme, and so the system's only if the page asks for that.
    const probe = document.body.appendChild(document.createElement("span"));
    probe.style.cssText = "display: none; color: Canvas";
    const colour = getComputedStyle(probe).color;
    probe.remove();
    return schemeOf(colour) === "dark" ? colour : "";
  }

  function follow() {
    const root = surface.closest(".woewidget");
    if (!(root instanceof HTMLElement && root.isConnected)) return;
    const style = getComputedStyle(root);
    const name = PAGE_VARIABLES.find((variable) => style.getPropertyValue(variable));
    const named = name ? style.getPropertyValue(name) : "";
    const backdrop = backdropOf(root);
    const page = backdrop && schemeOf(backdrop) !== schemeOf(named) ? backdrop : named;
    const scheme = schemeOf(page);
    const own = scheme && !(name === JUPYTER_PAGE && page === named);
    root.style.setProperty("--ww-page", own ? page : null);
    root.style.setProperty("--ww-text", own ? TEXT_ON[scheme] : null);
    root.style.colorScheme = scheme ?? "light";
  }

  // A theme changes with an attribute, a stylesheet or the system's setting.
  const changes = new MutationObserver(follow);
  changes.observe(document.documentElement, { attributes: true });
  changes.observe(document.body, { attributes: true });
  changes.observe(document.head, { childList: true });
  document.head.addEventListener("load", follow, { capture: true, signal });
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", follow, { signal });
  // The surface is drawn before it is in the page, and has no box of its own to observe.
  const arrival = new ResizeObserver(follow);
  if (surface.firstElementChild) arrival.observe(surface.firstElementChild);
  signal.addEventListener("abort", () => {
    changes.disconnect();
    arrival.disconnect();
  });
}
