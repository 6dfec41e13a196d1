/** The Model screen: the scale, the points, the variables in and outside the model, and the scores. */

import { useState } from "preact/hooks";
import { figure, plural, pointsText } from "../wording.js";
import { Button, Field, Headings, TickBox, usePage, Waiting } from "./controls.jsx";
import { Cutoff } from "./cutoff.jsx";
import { AddButton, giniChange, RemoveButton } from "./in-model.jsx";
import { Points } from "./points.jsx";

/** @import { ModelScreen as Model, Named } from "../payloads.js" */

const ABOUT = {
  Points: "From the variable's riskiest bin to its safest",
  Coefficient: "The weight of its WOE in the log odds of bad",
  Gain: "How much it would lower the model's deviance, estimated by a score test",
  p: "The chance of so large an effect from an unrelated variable. Noise must gain more for the same p, as chance chose its bins.",
};

export function ModelScreen() {
  const page = usePage();
  const { model } = page.panels;
  const [listing, setListing] = useState(false);
  const lists = !model?.terms.length || (listing && !model.stands);
  /** @type {(name: string, label: string, value: number | null, rest?: object) => any} */
  const scale = (name, label, value, rest) => (
    <Field
      label={label}
      value={value === null ? "" : String(Number(value.toPrecision(12)))}
      onCommit={(text) => page.send({ action: "scaling", name, value: text })}
      {...rest}
    />
  );
  return (
    <section class="ww-screen ww-model" aria-label="Model" tabIndex={-1}>
      {!model && <Waiting />}
      {model && (
        <>
          <div class="ww-row ww-model-head">
            <strong>Scorecard</strong>
            {model.ginis.map(([gini, change], n) => (
              <div class="ww-row ww-model-gini">
                <span class="ww-quiet">
                  {n ? "Hold-out" : `Gini ${model.stands ? "on these rows" : "in training"}`}
                </span>
                <b data-testid={n ? "model-holdout-gini" : "model-gini"}>{figure(gini, 3)}</b>
                <span class="ww-quiet" title="The change made by the last edit">
                  {giniChange(change)}
                </span>
              </div>
            ))}
            <div class="ww-row">
              {model.stands ? (
                <Button
                  sends={{ action: "refit" }}
                  title="Fit the same variables and bins on these rows. Points set by hand stay."
                >
                  Refit
                </Button>
              ) : (
                <>
                  <TickBox
                    label="Shrink"
                    ticked={model.shrink}
                    sends={{ action: "shrink" }}
                    title="Each variable pays for the freedom that its bins used, which holds better on new rows"
                  />
                  <Button
                    sends={{ action: "model_select" }}
                    title="Start afresh, and add whichever variable adds most, until none adds enough"
                  >
                    Select
                  </Button>
                </>
              )}
              <Button sends={{ action: "model_off" }} title="Back to the plain editor">
                Turn off
              </Button>
            </div>
          </div>
          {model.stands ? (
            <div class="ww-scaling ww-quiet">
              {model.scale}. Nothing is fitted until you press Refit.
            </div>
          ) : (
            <div class="ww-row ww-scaling">
              {scale("points", "Points", model.scaling.points)}
              {scale("odds", "at odds of", model.scaling.odds)}
              {scale(
                "pdo",
                `${model.scaling.higher === "safer" ? "doubling" : "halving"} every`,
                model.scaling.pdo,
              )}
              {scale("rate", "Population bad %", model.scaling.rate && 100 * model.scaling.rate, {
                placeholder: "as here",
                title: "The true bad rate, if these rows hold too many or too few bads",
              })}
            </div>
          )}
          <div class="ww-model-doubts">
            {model.doubts.map((doubt) => (
              <p>{doubt}</p>
            ))}
          </div>
          {!model.stands && (
            <div class="ww-row ww-model-choice">
              <Button aria-pressed={!lists} onPress={() => setListing(false)}>
                Points
              </Button>
              <Button aria-pressed={lists} onPress={() => setListing(true)}>
                {`Variables (${model.terms.length}${model.leftOut.length ? `, and ${model.leftOut.length} left out` : ""})`}
              </Button>
            </div>
          )}
          <div class="ww-model-lists" tabIndex={-1} hidden={!lists}>
            <Variables model={model} />
          </div>
          <section class="ww-model-points" aria-label="Points" tabIndex={-1} hidden={lists}>
            {model.terms.length > 0 && <Points model={model} />}
          </section>
          <section class="ww-model-scores" aria-label="Scores">
            {model.cutoff && <Cutoff cutoff={model.cutoff} scaling={model.scaling} />}
            {model.notes.map((note) => (
              <p class="ww-quiet">{note}</p>
            ))}
          </section>
        </>
      )}
    </section>
  );
}

/** @param {{ of: Named }} props */
function Name({ of: { name, key } }) {
  const page = usePage();
  return (
    <th scope="row">
      {key === null ? (
        name
      ) : (
        <Button look="ww-link ww-plain" title={`Edit ${name}`} onPress={() => page.open(key)}>
          {name}
        </Button>
      )}
    </th>
  );
}

/** @param {number | null} p */
const chance = (p) => <td>{p !== null && (p < 0.001 ? "<0.001" : figure(p, 3))}</td>;

/** @param {{ model: Model }} props */
function Variables({ model: { terms, leftOut, candidates, shrink, caveat } }) {
  /** @param {string} text */
  const remark = (text) => (
    <tr>
      <td class="ww-left-out" colSpan={5}>
        {text}
      </td>
    </tr>
  );
  return (
    <>
      <table data-testid="in-model">
        <Headings
          names={[
            `${plural(terms.length, "variable")} in the model`,
            "Points",
            "Coefficient",
            shrink ? "" : "p",
            "",
          ]}
          about={{
            ...ABOUT,
            p: caveat,
            Coefficient: `${ABOUT.Coefficient}. ${shrink ? caveat : ""}`,
          }}
        />
        <tbody>
          {terms.map((term) => {
            const points = term.bins.map((bin) => bin[1]);
            return (
              <tr key={term.id}>
                <Name of={term} />
                <td>{`${pointsText(Math.min(...points))} to ${pointsText(Math.max(...points))}`}</td>
                <td class={term.wrongSign ? "ww-broken" : undefined}>
                  {(term.wrongSign ? "▲ " : "") +
                    figure(term.coefficient, Math.abs(term.coefficient ?? 0) < 0.05 ? 5 : 3)}
                </td>
                {chance(term.p)}
                <td>
                  <RemoveButton name={term.name} id={term.id} />
                </td>
              </tr>
            );
          })}
          {leftOut.map((one) => (
            <>
              <tr>
                <Name of={one} />
                <td colSpan={3} />
                <td>
                  <RemoveButton name={one.name} id={one.id} />
                </td>
              </tr>
              {remark(`Left out. ${one.why}`)}
            </>
          ))}
          {!terms.length && !leftOut.length && remark("No variable is in it yet.")}
        </tbody>
      </table>
      {candidates.length > 0 && (
        <table data-testid="candidates">
          <Headings names={["Would add most", "", "Gain", "p", ""]} about={ABOUT} />
          <tbody>
            {candidates.map((one) => (
              <tr key={one.id}>
                <Name of={one} />
                <td class="ww-quiet">
                  {one.wrongSign ? "wrong sign" : one.verdict.replace("useful", "")}
                </td>
                <td>{`≈${figure(one.gain, 1)}`}</td>
                {chance(one.p)}
                <td>
                  <AddButton name={one.name} at={one.key} />
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </>
  );
}
