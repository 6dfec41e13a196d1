/** Build the bundle that the package ships. With --check, fail if the committed one differs. */

import { readFile, writeFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const licence = await readFile(`${root}node_modules/preact/LICENSE`, "utf8");
const { outputFiles } = await build({
  absWorkingDir: root,
  entryPoints: ["js/src/widget.jsx", "js/styles/widget.css"],
  entryNames: "[name]",
  outdir: "woewidget/ui/static",
  bundle: true,
  minify: true,
  format: "esm",
  target: ["chrome111", "firefox121", "safari16.4"],
  banner: {
    js: `/*! Built from js/src by \`make bundle\`. It includes Preact:\n\n${licence.trim()}\n*/`,
  },
  write: false,
});
for (const { path, text } of outputFiles) {
  if (!process.argv.includes("--check")) await writeFile(path, text);
  else if ((await readFile(path, "utf8")) !== text) {
    console.error(`${path} is out of date. Run \`make bundle\`, and commit the result.`);
    process.exitCode = 1;
  }
}
