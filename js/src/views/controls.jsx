/** Buttons, fields and menus. Each shows the kernel's value, unless the user's is on its way. */

import { createContext } from "preact";
import { useContext, useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { copyText } from "../host/downloads.js";

/** @import { ComponentChildren } from "preact" */
/** @import { Page } from "../page.js" */
/** @import { Message } from "../payloads.js" */

export const PageContext = createContext(/** @type {Page} */ ({}));
export const usePage = () => useContext(PageContext);

/** @param {unknown[]} names */
export const classes = (...names) => names.filter(Boolean).join(" ");

/**
 * A part of the way across, for CSS.
 * @param {number} part
 */
export const across = (part) => `${(100 * part).toFixed(3)}%`;

/**
 * The step between an axis's ticks: 1, 2 or 5 times a power of ten.
 * @param {number} least
 */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((lead) => lead * power >= least) ?? 10);
}

/** @param {KeyboardEvent} event */
export const isPlainKey = (event) => !(event.ctrlKey || event.metaKey || event.altKey);

/**
 * The second click of a double click does nothing, unless the button `repeats`: by then another
 * cut or variable may stand under it.
 * @param {{ sends?: Message, onPress?: (button: HTMLElement) => void, enabled?: boolean,
 *   repeats?: boolean, look?: string, children?: ComponentChildren } & Record<string, any>} props
 */
export function Button({ sends, onPress, enabled = true, repeats, look, children, ...rest }) {
  const page = usePage();
  return (
    <button
      type="button"
      class={classes("ww-button", look)}
      // aria-disabled, unlike disabled, lets the button keep the keyboard's focus.
      aria-disabled={enabled ? undefined : true}
      onClick={(event) => {
        if (!enabled || (event.detail > 1 && !repeats)) return;
        if (sends) page.send(sends);
        onPress?.(event.currentTarget);
      }}
      {...rest}
    >
      {children}
    </button>
  );
}

/** @param {{ text: () => string, children: string }} props */
export function CopyButton({ text, children }) {
  const [outcome, setOutcome] = useState("");
  /** @param {HTMLElement} button */
  const copy = async (button) =>
    setOutcome((await copyText(text(), button)) ? "Copied" : "Copying is blocked");
  return (
    <Button look="ww-copy" onPress={copy} onBlur={() => setOutcome("")} aria-live="polite">
      {outcome || children}
    </Button>
  );
}

/**
 * Gives a control the kernel's value when that changes, or when the kernel has answered all.
 * @param {"value" | "checked"} property
 * @param {string | boolean} value
 * @param {() => boolean} [isTyping]
 */
function useKernelValue(property, value, isTyping) {
  const page = usePage();
  const control = useRef(/** @type {any} */ (null));
  const last = useRef(/** @type {unknown} */ (undefined));
  useLayoutEffect(() => {
    const due = page.link.settled || value !== last.current;
    if (due && !isTyping?.() && control.current[property] !== value)
      control.current[property] = value;
    last.current = value;
  });
  return control;
}

/**
 * A text box that commits on Enter, when it is left, and when it is taken away. The text goes to
 * the `onCommit` of the moment when typing began, since by now the field may be for another bin.
 * @param {{ label: string, value?: string, onCommit: (text: string) => void, onDone?: () => void,
 *   options?: string[], hideLabel?: boolean } & Record<string, any>} props Without a `value`, it
 *   is for adding something, and empties itself.
 */
export function Field({ label, value, onCommit, onDone, options, hideLabel, ...rest }) {
  const typing = useRef(/** @type {{ text: string, commit: typeof onCommit } | null} */ (null));
  const input = useKernelValue("value", value ?? "", () => Boolean(typing.current));
  const listId = useId();

  function commit() {
    const typed = typing.current;
    typing.current = null;
    if (typed && typed.text !== (value ?? "")) typed.commit(typed.text);
    if (value === undefined && input.current) input.current.value = "";
  }
  const latest = useRef(commit);
  latest.current = commit;
  useLayoutEffect(() => () => latest.current(), []);

  /** @param {KeyboardEvent} event */
  function press(event) {
    // While there is text to take back, undo and Escape are the field's own.
    if (typing.current && (event.key === "Escape" || !isPlainKey(event))) event.stopPropagation();
    if (event.key === "Escape" && (typing.current || onDone)) {
      typing.current = null;
      input.current.value = value ?? "";
    } else if (event.key === "Enter") commit();
    else return;
    event.preventDefault();
    onDone?.();
  }

  return (
    <label class="ww-field">
      <span class={hideLabel ? "ww-unseen" : undefined}>{label}</span>
      <input
        ref={input}
        type="text"
        defaultValue={value}
        spellcheck={false}
        autocomplete="off"
        list={options && listId}
        onInput={(event) => {
          const text = event.currentTarget.value;
          typing.current = { text, commit: typing.current?.commit ?? onCommit };
        }}
        onKeyDown={press}
        onBlur={commit}
        {...rest}
      />
      {options && (
        <datalist id={listId}>
          {options.map((option) => (
            <option key={option} value={option} />
          ))}
        </datalist>
      )}
    </label>
  );
}

/**
 * @param {{ label: string, options: [string, string][], value: string,
 *   onChoose: (value: string) => void, hideLabel?: boolean, title?: string }} props
 */
export function Choice({ label, options, value, onChoose, hideLabel, title }) {
  const select = useKernelValue("value", value);
  return (
    <label class="ww-field" title={title}>
      <span class={hideLabel ? "ww-unseen" : undefined}>{label}</span>
      <select
        ref={select}
        aria-label={label}
        onChange={(event) => onChoose(event.currentTarget.value)}
      >
        {options.map(([key, text]) => (
          <option key={key} value={key}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}

/** @param {{ label: string, ticked: boolean, sends: Message, title?: string }} props */
export function TickBox({ label, ticked, sends, title }) {
  const [page, box] = [usePage(), useKernelValue("checked", ticked)];
  return (
    <label class="ww-field" title={title}>
      <input
        ref={box}
        type="checkbox"
        onChange={(event) => page.send({ ...sends, value: event.currentTarget.checked })}
      />
      {label}
    </label>
  );
}

/**
 * Values that are added one at a time, so that a comma or a space can be part of one.
 * @param {{ label: string, values: string[], options?: string[], onAdd: (value: string) => void,
 *   onRemove: (value: string) => void }} props
 */
export function ValuePicker({ label, values, options, onAdd, onRemove }) {
  return (
    <div class="ww-row">
      <Field label={label} options={options} onCommit={onAdd} placeholder="add one" size={9} />
      {values.map((value) => (
        <Button
          key={value}
          look="ww-pill"
          onPress={() => onRemove(value)}
          aria-label={`Remove ${value}`}
        >
          {value} ✕
        </Button>
      ))}
    </div>
  );
}

/**
 * A button and its popup. `name` is the panel that the kernel sends for it.
 * @param {{ name: string, title: string, look?: string, children?: ComponentChildren }} props
 */
export function Menu({ name, title, look, children }) {
  const page = usePage();
  const isOpen = page.menu === name;
  useLayoutEffect(() => {
    if (!isOpen || !children) return;
    /** @param {Event} event */
    function close(event) {
      const [target] = event.composedPath();
      const inside = target instanceof Element && target.closest(".ww-menu, .ww-alert");
      if (!inside) page.set({ menu: "" });
    }
    document.addEventListener("pointerdown", close);
    return () => document.removeEventListener("pointerdown", close);
  }, [isOpen]);
  return (
    <div class={`ww-menu ww-menu-${name}`}>
      <Button
        look={classes("ww-opens", look)}
        aria-expanded={isOpen}
        onPress={() => page.set({ menu: isOpen ? "" : name, previewed: "" })}
      >
        {title}
      </Button>
      {isOpen && children && (
        <fieldset class="ww-popup" aria-label={`${title} menu`}>
          {name in page.panels ? children : <Waiting />}
        </fieldset>
      )}
    </div>
  );
}

/**
 * Close the open menu, and give its button the focus.
 * @param {Page} page
 */
export function closeMenu(page) {
  page.set({ focus: `.ww-menu-${page.menu} > button`, menu: "", previewed: "" });
}

export function Waiting() {
  return <p class="ww-waiting">Waiting for the kernel…</p>;
}

/** @param {{ kind: string, children: ComponentChildren }} props */
export function Key({ kind, children }) {
  return (
    <span class="ww-key">
      <i class={`ww-key-${kind}`} />
      {children}
    </span>
  );
}

/** @param {{ names: (string | false | null)[], about?: Record<string, string> }} props */
export function Headings({ names, about }) {
  return (
    <thead>
      <tr>
        {names.map((name) => {
          if (typeof name !== "string") return null;
          return name ? <th title={about?.[name]}>{name}</th> : <td />;
        })}
      </tr>
    </thead>
  );
}
