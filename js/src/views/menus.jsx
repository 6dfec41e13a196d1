/** The parts of the top bar that need a kernel: the screens, saving, and the menus. */

import { useState } from "preact/hooks";
import { tabbedText } from "../host/downloads.js";
import { Button, Choice, CopyButton, closeMenu, Menu, usePage, ValuePicker } from "./controls.jsx";
import { ListToggle } from "./toolbar.jsx";

/** @import { Message } from "../payloads.js" */

export function Screens() {
  const page = usePage();
  /** @type {[typeof page.screen, string, string][]} */
  const screens = [
    ["editor", "Editor", "One variable's bins"],
    ["overview", "Overview", "Every variable in one table (O)"],
    ["model", "Model", "A scorecard on the kept variables"],
  ];
  return (
    <div class="ww-screens">
      {page.isTable && <ListToggle />}
      {screens.map(
        ([screen, name, about]) =>
          (page.isTable || screen !== "overview") && (
            <Button
              key={screen}
              title={about}
              aria-pressed={page.screen === screen}
              onPress={() => page.goTo(screen)}
            >
              {name}
            </Button>
          ),
      )}
    </div>
  );
}

export function Saving() {
  const { undo, redo, restorable, unsaved, file, saveError } = usePage().status;
  return (
    <>
      {restorable && (
        <Button look="ww-urges" sends={{ action: "restore" }} title={`Bring back ${restorable}`}>
          Restore
        </Button>
      )}
      <div class="ww-saving">
        {unsaved && (
          <Menu name="save" title="Unsaved" look="ww-urges">
            <SaveForm />
          </Menu>
        )}
        {file && !saveError && (
          <span class="ww-quiet" title={`Each edit is saved to ${file}`}>
            {undo || redo ? "Saved" : "Autosave on"}
          </span>
        )}
      </div>
    </>
  );
}

export function Menus() {
  const page = usePage();
  return (
    <>
      {page.screen === "editor" && (
        <>
          <Menu name="methods" title="Auto-bin" />
          <Menu name="column" title="Options">
            <Options />
          </Menu>
        </>
      )}
      <Menu name="exports" title="Export">
        <Exports />
      </Menu>
    </>
  );
}

function SaveForm() {
  const page = usePage();
  return (
    <>
      <p>These edits are not saved yet. Save them, and every later one, to a file.</p>
      <form
        class="ww-row"
        onSubmit={(event) => {
          event.preventDefault();
          page.send({ action: "save_to", path: new FormData(event.currentTarget).get("path") });
          closeMenu(page);
        }}
      >
        <label class="ww-field">
          <span>File</span>
          <input type="text" name="path" defaultValue={page.panels.save} spellcheck={false} />
        </label>
        <button type="submit" class="ww-button">
          Save
        </button>
      </form>
    </>
  );
}

function Options() {
  const page = usePage();
  const { variable, axis } = page.editing;
  const { codes = [], common = [] } = page.panels.column ?? {};
  /** @type {(name: string, about: string, sends: Message | null, enabled?: boolean) => any} */
  const item = (name, about, sends, enabled) => (
    <Button
      look="ww-item"
      aria-label={name}
      sends={sends ?? undefined}
      enabled={enabled}
      onPress={() => {
        closeMenu(page);
        if (!sends) page.set({ tab: name.toLowerCase() });
      }}
    >
      <b>{name}</b> <span class="ww-quiet">{about}</span>
    </Button>
  );
  return (
    <>
      <div class="ww-row">
        <Choice
          label="Treat as"
          options={[
            ["numeric", "numbers"],
            ["categorical", "levels"],
          ]}
          value={axis.levels ? "categorical" : "numeric"}
          onChoose={(value) => page.send({ action: "type", value })}
        />
        {!axis.levels && (
          <Choice
            label="Axis"
            options={[
              ["value", "by value"],
              ["percentile", "by percentile"],
            ]}
            value={axis.mode}
            onChoose={(value) => page.send({ action: "axis", value })}
          />
        )}
      </div>
      <ValuePicker
        label="Special codes"
        values={codes}
        options={axis.levels?.slice(0, 500) ?? common}
        onAdd={(value) => page.send({ action: "add_codes", values: [value] })}
        onRemove={(value) => page.send({ action: "remove_code", value })}
      />
      <p class="ww-quiet">A special code, such as 999 for "unknown", gets a bin of its own.</p>
      <div class="ww-items">
        {!axis.levels &&
          item(
            "Round the cuts",
            "Move them to round values nearby",
            { action: "round" },
            variable.cuts.length > 0,
          )}
        {variable.pinned
          ? item("Unpin", "Take the pinned bins off the chart", { action: "unpin" })
          : item("Pin these bins", "Keep them on the chart, to compare with", { action: "pin" })}
        {!page.tabs.includes("history") && item("History", "Comment on this variable", null)}
        {!page.tabs.includes("chance") && item("Chance", "See what IV luck alone would give", null)}
        {item("Reset", "Go back to the opening bins", { action: "reset" }, variable.judged.edited)}
      </div>
    </>
  );
}

function Exports() {
  const page = usePage();
  const { formats = {}, dialects = [], cells = [], keys = [] } = page.panels.exports ?? {};
  const usual = page.screen === "model" && formats.card ? "card" : "set";
  const [scope, setScope] = useState(usual);
  const [key, setKey] = useState(String(keys.find(([, , likely]) => likely)?.[0] ?? ""));
  /** @type {Record<string, string>} */
  const scopes = {
    set: `all kept variables (${page.rows.filter((row) => row.keep).length})`,
    variable: "this variable",
    card: "the scorecard",
  };
  /** @type {(text: string, format: string, scope: string) => any} */
  const item = (text, format, scope) => (
    <Button
      key={format}
      sends={{ action: "export", format, scope, keep: key ? Number(key) : null }}
      onPress={() => closeMenu(page)}
    >
      {text}
    </Button>
  );
  return (
    <>
      {page.screen === "editor" && (
        <div class="ww-row ww-pictures">
          {item("PNG picture", "png", "variable")}
          {item("SVG picture", "svg", "variable")}
          <CopyButton text={() => tabbedText(cells, navigator.language)}>Copy table</CopyButton>
        </div>
      )}
      {(page.isTable || formats.card) && (
        <Choice
          label="Download"
          options={Object.keys(formats).map((key) => [key, scopes[key]])}
          value={scope}
          onChoose={setScope}
        />
      )}
      <div class="ww-formats">
        {Object.entries(formats[scope] ?? {}).map(
          ([format, text]) => format !== "svg" && item(text, format, scope),
        )}
      </div>
      <div class="ww-row ww-sql">
        {item("SQL", page.dialect, scope)}
        <Choice
          label="Dialect"
          options={dialects}
          value={page.dialect}
          onChoose={(dialect) => page.set({ dialect })}
        />
        <Choice
          label="Key column"
          title="SQL passes this column through, so that its results can be joined to your loans"
          options={[
            ["", "none"],
            ...keys.map(([n, name]) => /** @type {[string, string]} */ ([`${n}`, name])),
          ]}
          value={key}
          onChoose={setKey}
        />
      </div>
    </>
  );
}
