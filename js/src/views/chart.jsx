/** What lies over the figure: the bins, the handles, the axis's labels, the strip and the tools. */

import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { figure } from "../wording.js";
import { Backdrop } from "./backdrop.jsx";
import { Bins, Outline } from "./bins.jsx";
import { drawnOutline } from "./chance.jsx";
import { across, Choice, classes, Key, usePage } from "./controls.jsx";
import { flagPlaces, Handles } from "./handles.jsx";
import { useLevelDrag } from "./levels.jsx";
import { SelectionTools } from "./selection-tools.jsx";
import { Strip } from "./strip.jsx";

/** With more levels than these, labels would not fit; the table has them. */
const MOST_LEVEL_LABELS = 60;
/** About how wide a character of a label is, in pixels. */
const CHARACTER = 7;
/** The pixels that "Missing" needs to lie flat, and those of the margin at the plot's right. */
const [CODE, MARGIN] = [45, 12];
/** How far the word for the axis's direction reaches into the plot. It goes under a flag. */
const WAY = 16;

export function Chart() {
  const page = usePage();
  const { editing } = page;
  const { axis, variable } = editing;
  const plot = useRef(/** @type {HTMLDivElement | null} */ (null));
  const [size, setSize] = useState({ width: 900, height: 220 });
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect: box }]) => {
      if (box.width) setSize({ width: box.width, height: box.height });
    });
    if (plot.current) observer.observe(plot.current);
    return () => observer.disconnect();
  }, []);

  const slots = slotLabels(page.editing, size.width);
  const flags = flagPlaces(editing, size.width);
  const previewed = page.panels.methods?.methods.find((method) => method.name === page.previewed);
  const drawn = drawnOutline(page);
  const other =
    (page.menu === "methods" && previewed?.outline) || drawn || variable.pinned?.outline;
  const selected = editing.selectedCut !== null || editing.selectedBins;
  const labels = useMemo(
    () => <AxisLabels slots={slots} width={size.width} />,
    [axis, variable, size],
  );
  const backdrop = useMemo(
    () => !page.host.hasFigure && <Backdrop size={size} />,
    [axis, variable, size],
  );
  const caption = useMemo(() => <Caption legend={!selected} />, [page.version]);

  /** @param {MouseEvent} event */
  function add(event) {
    const box = plot.current?.getBoundingClientRect();
    const x = box ? (event.clientX - box.left) / box.width : -1;
    if (x >= 0 && x <= variable.plot.width) editing.addCut(x, event.shiftKey);
  }

  return (
    <div class="ww-chart" tabIndex={-1}>
      {caption}
      <div ref={plot} class="ww-plot">
        {backdrop}
        <svg class="ww-marks" aria-hidden="true" onDblClick={add}>
          <Bins
            size={size}
            headroom={flags.some((flag) => flag.row > 0) ? 22 : 0}
            upright={slots.some((slot) => slot.upright)}
          />
          {other && (
            <Outline steps={other} size={size} method={drawn ? "chance" : previewed?.name} />
          )}
        </svg>
        {labels}
        <span
          class={classes(
            "ww-way",
            flags.some((flag) => flag.centre - flag.width / 2 <= WAY) && "ww-lowered",
          )}
          aria-hidden="true"
        >
          ↑{" "}
          {variable.plot.measure === "woe" && variable.convention.factor > 0 ? "safer" : "riskier"}
        </span>
        <Strip width={size.width} />
        <Handles flags={flags} width={size.width} />
        {selected && <SelectionTools width={size.width} />}
      </div>
    </div>
  );
}

/**
 * The axis's title and, while no tools need the room, the keys.
 * @param {{ legend: boolean }} props
 */
function Caption({ legend }) {
  const page = usePage();
  const { plot, samples, model, standing, pinned } = page.editing.variable;
  return (
    <div class="ww-caption">
      <Choice
        label="The chart shows"
        hideLabel
        title="WOE, the weight of evidence, is the log of a bin's share of goods over its share of bads"
        options={[
          ["woe", "WOE"],
          ["rate", "Bad rate"],
        ]}
        value={plot.measure}
        onChoose={(value) => page.send({ action: "measure", value })}
      />
      {legend && (
        <div class="ww-legend" aria-hidden="true">
          {drawnOutline(page) && <Key kind="other">the last draw</Key>}
          {pinned && <Key kind="other">pinned, IV {figure(pinned.iv)}</Key>}
          {model && <Key kind="expected">predicted by the others</Key>}
          {standing?.offset != null && <Key kind="expected">what the card expects</Key>}
          {samples.holdout && <Key kind="holdout">hold-out</Key>}
          <Key kind="band">bin, with its 95% band</Key>
          <Key kind="fine">narrow slices</Key>
          <Key kind="good">goods</Key>
          <Key kind="bad">bads</Key>
        </div>
      )}
    </div>
  );
}

/**
 * The label of each level and each code. One that has no room to lie flat stands upright.
 * @param {import("../editing.js").Editing} editing
 * @param {number} width
 */
function slotLabels({ axis, variable: { plot, codes } }, width) {
  const levels = axis.levels && axis.levels.length <= MOST_LEVEL_LABELS ? axis.levels : [];
  const each = plot.width / levels.length;
  const room = (1 - plot.width) / (codes.length + 0.25);
  const slots = [
    ...levels.map((text, n) => ({
      text,
      title: text,
      centre: (n + 0.5) * each,
      room: each,
      level: true,
    })),
    ...codes.map(({ short, label }, n) => {
      const centre = (plot.slots[n][0] + plot.slots[n][1]) / 2;
      // The last label may reach into the margin.
      const lacks = n === codes.length - 1 ? Math.max(CODE / width - room, 0) : 0;
      const more = lacks * width <= MARGIN ? lacks : 0;
      return {
        text: short,
        title: label,
        centre: centre + more / 2,
        room: room + more,
        level: false,
      };
    }),
  ];
  return slots
    .filter((slot) => slot.room * width >= 11)
    .map((slot) => ({
      ...slot,
      upright:
        slot.room * width < Math.min(slot.level ? 36 : CODE - 1, slot.text.length * CHARACTER + 2),
    }));
}

/** @param {{ slots: ReturnType<typeof slotLabels>, width: number }} props */
function AxisLabels({ slots, width }) {
  const { axis, variable } = usePage().editing;
  const { plot, convention, rules } = variable;
  const drag = useLevelDrag();
  const many = axis.levels && axis.levels.length > MOST_LEVEL_LABELS;
  const order = rules.ordered ? "in their own order" : "by bad rate";
  /** @type {[number, string][]} */
  const all = many
    ? [[plot.width / 2, `${figure(axis.levels?.length, 0)} levels, ${order}`]]
    : axis.ticks;
  const widest = Math.max(...all.map(([, text]) => text.length * CHARACTER + 6));
  const closest = Math.min(...all.slice(1).map(([x], n) => (x - all[n][0]) * width));
  const every = Math.max(Math.ceil(widest / closest), 1);
  const end = variable.codes.length ? (plot.width + 0.02) * width : width + MARGIN;
  const ticks = all.filter(
    ([x, text], n) => n % every === 0 && x * width + (text.length * CHARACTER) / 2 < end,
  );
  return (
    <div class="ww-axis" aria-hidden="true">
      <span class="ww-pane">{convention.weighted ? "Weight" : "Rows"}</span>
      <div class="ww-baseline" style={{ width: across(plot.width) }} />
      {ticks.map(([x, text]) => (
        <span class="ww-tick" style={{ left: across(x) }}>
          {text}
        </span>
      ))}
      {slots.map(({ text, title, centre, room, level, upright }) => (
        <div
          class={classes(
            "ww-slot",
            level && "ww-level",
            upright && "ww-upright",
            room * width < 60 && "ww-tight",
          )}
          style={{ left: across(centre - room / 2), width: across(room) }}
          title={level ? `${title}: drag to another group` : title}
          {...(level ? drag(text) : {})}
        >
          <span>{text}</span>
        </div>
      ))}
    </div>
  );
}
