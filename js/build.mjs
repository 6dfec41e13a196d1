/** Build the bundles that the package ships. With --check, fail if a committed one differs. */

import { readFile, writeFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const licence = await readFile(`${root}node_modules/preact/LICENSE`, "utf8");
const common = {
  absWorkingDir: root,
  entryNames: "[name]",
  bundle: true,
  minify: true,
  target: ["chrome111", "firefox121", "safari16.4"],
  banner: {
    js: `/*! Built from js/src by \`make bundle\`. It includes Preact:\n\n${licence.trim()}\n*/`,
  },
  write: false,
};
const widget = await build({
  ...common,
  entryPoints: ["js/src/widget.js", "js/styles/widget.css"],
  outdir: "woewidget/ui/static",
  format: "esm",
});
// A page with no kernel is one classic script, which carries its styles.
const styles = await build({ ...common, entryPoints: ["js/styles/standalone.css"] });
const standalone = await build({
  ...common,
  entryPoints: ["js/src/standalone.js"],
  outdir: "woewidget/chart/static",
  format: "iife",
  define: { STYLE_SHEET: JSON.stringify(styles.outputFiles[0].text) },
});
for (const { path, text } of [...widget.outputFiles, ...standalone.outputFiles]) {
  if (!process.argv.includes("--check")) await writeFile(path, text);
  else if ((await readFile(path, "utf8")) !== text) {
    console.error(`${path} is out of date. Run \`make bundle\`, and commit the result.`);
    process.exitCode = 1;
  }
}
