/** The card's points, each of which can be typed over. */

import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { pointsText } from "../wording.js";
import { across, Button, Headings, usePage } from "./controls.jsx";

/** @import { ModelScreen as Model } from "../payloads.js" */

/**
 * Each bar runs from the points of a value that has no bin.
 * @param {{ model: Model }} props
 */
export function Points({ model: { terms, rule } }) {
  const page = usePage();
  const [typing, setTyping] = useState("");
  return (
    <>
      <table data-testid="points">
        <Headings names={["Variable", "Bin", "Points", ""]} />
        {terms.map(({ name, key, bins }) => (
          <tbody key={name}>
            {bins.map(([label, points, bar, lacks, byHand], row) => {
              const id = `${key}-${row}`;
              const about = byHand
                ? `Set by hand, from ${pointsText(byHand[0])}. ${byHand[1]}`
                : "Click to type other points";
              return (
                <tr key={label}>
                  {row || key === null ? (
                    <td />
                  ) : (
                    <th scope="row">
                      <Button
                        look="ww-link ww-plain"
                        title={`Edit ${name}`}
                        onPress={() => page.open(key)}
                      >
                        {name}
                      </Button>
                    </th>
                  )}
                  <td
                    title={
                      lacks
                        ? `${label}\nIt has no ${lacks}, so its points rest on smoothing. Merge it with another bin.`
                        : label
                    }
                  >
                    {lacks && <span class="ww-warned">! </span>}
                    {label}
                  </td>
                  {typing === id ? (
                    <PointsForm
                      bin={{ key, bin: label }}
                      given={[String(points), byHand?.[1] ?? ""]}
                      onDone={(byKey) => {
                        setTyping((open) => (open === id ? "" : open));
                        if (byKey) page.set({ focus: `[data-points="${id}"]` });
                      }}
                    />
                  ) : (
                    <>
                      <td>
                        <Button
                          look="ww-link ww-plain"
                          title={about}
                          data-points={id}
                          aria-label={`${pointsText(points)} points for ${label} of ${name}`}
                          onPress={() => setTyping(id)}
                        >
                          {(byHand ? "✎ " : "") + pointsText(points)}
                        </Button>
                      </td>
                      <td>
                        {byHand ? (
                          <div class="ww-quiet ww-by-hand" title={about}>
                            {`from ${pointsText(byHand[0])}${byHand[1] && `: ${byHand[1]}`}`}
                          </div>
                        ) : (
                          <i
                            class={bar >= 0 ? "ww-key-good" : "ww-key-bad"}
                            style={{
                              marginLeft: across((1 + Math.min(bar, 0)) / 2),
                              width: across(Math.abs(bar) / 2),
                            }}
                          />
                        )}
                      </td>
                    </>
                  )}
                </tr>
              );
            })}
          </tbody>
        ))}
      </table>
      <p class="ww-quiet">{rule}</p>
    </>
  );
}

/**
 * The points and their reason go as one change, on Enter or when the focus leaves both.
 * @param {{ bin: object, given: string[], onDone: (byKey: boolean) => void }} props
 */
function PointsForm({ bin, given, onDone }) {
  const page = usePage();
  const cell = useRef(/** @type {HTMLTableCellElement | null} */ (null));
  const done = useRef(false);
  useLayoutEffect(() => cell.current?.querySelector("input")?.select(), []);

  /** @type {(keep: boolean, byKey: boolean) => void} */
  function finish(keep, byKey) {
    const [value, reason] = [...(cell.current?.querySelectorAll("input") ?? [])].map(
      (i) => i.value,
    );
    if (done.current || value === undefined) return;
    done.current = true;
    if (keep && (value !== given[0] || reason !== given[1]))
      page.send({ action: "points", ...bin, value, reason });
    onDone(byKey);
  }

  return (
    <td
      ref={cell}
      colSpan={2}
      onKeyDown={(event) => {
        event.stopPropagation();
        if (event.key !== "Enter" && event.key !== "Escape") return;
        event.preventDefault();
        finish(event.key === "Enter", true);
      }}
      onFocusOut={(event) => {
        if (!cell.current?.contains(/** @type {Node | null} */ (event.relatedTarget)))
          finish(true, false);
      }}
    >
      <div class="ww-points-form">
        <input
          type="text"
          defaultValue={given[0]}
          aria-label="Points"
          title="Leave it empty to get the fitted points back"
        />
        <input type="text" defaultValue={given[1]} aria-label="Reason" placeholder="why" />
      </div>
    </td>
  );
}
