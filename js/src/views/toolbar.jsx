/** The bar at the top: undo and redo, around whatever the kernel adds. */

import { Button, classes, usePage } from "./controls.jsx";

export function ListToggle() {
  const page = usePage();
  return (
    <Button
      look="ww-list-toggle"
      aria-label="Variables"
      aria-expanded={page.drawer}
      onPress={() =>
        page.set({
          drawer: !page.drawer,
          focus: page.hasKernel ? ".ww-side input" : ".ww-side .ww-list",
        })
      }
    >
      ☰{page.hasKernel ? "" : " Variables"}
    </Button>
  );
}

export function Tools() {
  const page = usePage();
  const [{ undo, redo }, { Saving, Menus }] = [page.status, page.views];
  return (
    <div class="ww-tools">
      {Saving ? <Saving /> : <span class="ww-saving ww-quiet">Edits are not kept</span>}
      {[
        ["Undo", undo, "Ctrl+Z"],
        ["Redo", redo, "Ctrl+Shift+Z"],
      ].map(([name, step, keys]) => (
        <Button
          key={name}
          look={classes(
            `ww-${name.toLowerCase()}`,
            page.hasKernel && !undo && !redo && "ww-unused",
          )}
          sends={{ action: name.toLowerCase() }}
          enabled={Boolean(step) || (name === "Undo" && page.editing.ahead)}
          repeats
          aria-label={name}
          title={step ? `${name}: ${step} (${keys})` : `${name} (${keys})`}
        >
          <svg viewBox="0 0 16 16" aria-hidden="true">
            <path d="M5.5 2.5l-3 3 3 3M2.5 5.5h7a4 4 0 0 1 0 8h-3" />
          </svg>
        </Button>
      ))}
      {Menus ? (
        <Menus />
      ) : (
        <Button
          sends={{ action: "reset" }}
          enabled={page.editing.variable.judged.edited}
          title="Go back to the opening bins"
        >
          Reset
        </Button>
      )}
      {page.host.offersFullWindow && (
        <Button
          aria-label="Full window"
          title="Full window (Escape leaves it)"
          aria-pressed={page.fullWindow}
          onPress={() => page.set({ fullWindow: !page.fullWindow })}
        >
          <svg viewBox="0 0 16 16" aria-hidden="true">
            <path d="M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10" />
          </svg>
        </Button>
      )}
    </div>
  );
}
