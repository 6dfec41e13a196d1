/** What leaves the widget: files, and text for the clipboard. */

/** Pixels of a PNG to one of its SVG, which fills a full-HD slide. */
const PNG_SCALE = 2;

/**
 * @param {string} name
 * @param {ArrayBufferView<ArrayBuffer>} content For a PNG, the SVG to draw it from.
 */
export async function offerDownload(name, content) {
  const file = name.endsWith(".png") ? await pngOf(content) : new Blob([content]);
  const href = URL.createObjectURL(file);
  // VS Code catches a download's click on the body, so the link must be in the page.
  const link = Object.assign(document.createElement("a"), { href, download: name, hidden: true });
  document.body.append(link);
  link.click();
  link.remove();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * @param {ArrayBufferView<ArrayBuffer>} svg
 * @returns {Promise<Blob>}
 */
async function pngOf(svg) {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(new TextDecoder().decode(svg))}`;
  await image.decode();
  const canvas = document.createElement("canvas");
  canvas.width = PNG_SCALE * image.width;
  canvas.height = PNG_SCALE * image.height;
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve, reject) =>
    canvas.toBlob((png) => (png ? resolve(png) : reject(new Error("No PNG could be made.")))),
  );
}

/**
 * Cells between tabs. Numbers get the decimal mark that a spreadsheet in that language expects.
 * @param {(string | number)[][]} rows
 * @param {string} language
 */
export function tabbedText(rows, language) {
  const mark = (0.5).toLocaleString(language).includes(",") ? "," : ".";
  /** @param {string | number} cell */
  const written = (cell) => (typeof cell === "number" ? String(cell).replace(".", mark) : cell);
  return rows.map((row) => `${row.map(written).join("\t")}\n`).join("");
}

/**
 * @param {string} text
 * @param {HTMLElement} button The one that was pressed, which gets the focus back.
 * @returns {Promise<boolean>} Whether the browser allowed it.
 */
export async function copyText(text, button) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // Over plain HTTP there is only the older way, which copies what is selected.
    const field = document.createElement("textarea");
    field.style.cssText = "position: absolute; width: 1px; opacity: 0";
    field.value = text;
    button.after(field);
    field.select();
    const copied = document.execCommand("copy");
    button.focus();
    field.remove();
    return copied;
  }
}
