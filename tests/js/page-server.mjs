/** Runs the widget's page with no browser, for tests/ui/driver.py: one JSON request a line. */

import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const { outputFiles } = await build({
  stdin: {
    contents: `
      export { h } from "preact";
      export { render } from "preact-render-to-string";
      export { Page } from "./page.js";
      export { App } from "./views/app.jsx";
      export { KERNEL_VIEWS } from "./views/kernel-views.js";
      export { LocalKernel } from "./local/kernel.js";
      export * as wording from "./wording.js";
      export { heightsOf } from "./views/bins.jsx";`,
    resolveDir: fileURLToPath(new URL("../../js/src", import.meta.url)),
  },
  bundle: true,
  format: "esm",
  write: false,
});
const { App, h, KERNEL_VIEWS, LocalKernel, Page, render, ...modules } = await import(
  `data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString("base64")}`
);

const pages = new Map();
for await (const line of createInterface({ input: process.stdin })) {
  const { id, traits, content, code } = JSON.parse(line);
  if (!pages.has(id)) {
    const own = { outbox: [], traits: {} };
    own.page = new Page(
      (message) => own.outbox.push(message),
      () => {},
      content ? {} : { kernelViews: KERNEL_VIEWS, hasFigure: true },
    );
    if (content) {
      own.kernel = new LocalKernel(content, false);
      own.page.receive((name) => own.kernel.traits[name]);
    }
    pages.set(id, own);
  }
  const { page, outbox, kernel, traits: known } = pages.get(id);
  const names = { page, editing: page.editing, html: () => render(h(App, { page })), ...modules };
  let reply;
  try {
    if (Object.keys(traits).length) page.receive((name) => Object.assign(known, traits)[name]);
    reply = { value: new Function(...Object.keys(names), code)(...Object.values(names)) ?? null };
    while (kernel && outbox.length) {
      kernel.handle(outbox.shift());
      page.receive((name) => kernel.traits[name]);
    }
  } catch (error) {
    reply = { error: error.stack.replaceAll(/data:text\/javascript;base64,[\w+/=]+/g, "") };
  }
  console.log(JSON.stringify({ ...reply, messages: outbox.splice(0) }));
}
process.exit();
