/** The line over the chart that says what the open variable does in the model or the card. */

import { figure, pointsText } from "../wording.js";
import { Button, usePage } from "./controls.jsx";

/** @param {number | null} change */
export const giniChange = (change) =>
  Math.abs(change ?? 0) >= 5e-5 ? figure(change, 4, true) : "";

export function InModel() {
  const { editing } = usePage();
  const [{ name, key, model: part }, { model }] = [editing.variable, editing.figures];
  if (!part || !model) return null;
  return (
    <div class="ww-in-model" data-testid="modelled">
      <strong>{part.card ? "In the model" : "Not in the model"}</strong>
      {part.chosen ? (
        <RemoveButton name={name} id={part.id} />
      ) : (
        !part.fault && <AddButton name={name} at={key} />
      )}
      {part.fault ? (
        <span class="ww-fault" title={part.fault}>
          {part.fault}
        </span>
      ) : (
        <>
          <span title="How much this variable lowers the model's deviance. ≈ marks an estimate.">
            Gain <b data-testid="gain">{(model.exact ? "" : "≈") + figure(model.gain, 1)}</b>
          </span>
          <span title="The IV that is left after what the other variables already predict">
            Marginal IV <b>{figure(model.marginalIv)}</b>
          </span>
          {model.wrongSign && <span class="ww-broken">▲ wrong sign</span>}
        </>
      )}
      <div title="The model is fitted again after each edit">
        {part.ginis.map(([gini, change], n) => (
          <span>
            {n ? "hold-out" : "Model Gini"} <b>{model.exact ? figure(gini, 3) : "–"}</b>
            <span class="ww-change">{model.exact ? giniChange(change) : ""}</span>
          </span>
        ))}
      </div>
    </div>
  );
}

export function InCard() {
  const { editing } = usePage();
  const [part, now] = [editing.variable.standing, editing.figures.standing];
  if (!part || !now) return null;
  const about = now.exact ? "" : "≈";
  const [taken, turned] = (now.crossed ?? [0, 0]).map((rows) => about + figure(rows, 0));
  return (
    <div class="ww-in-model" data-testid="modelled">
      <strong>{part.points ? "In the card" : "Not in the card"}</strong>
      <span title="The card's Gini on these rows. Each bin keeps its points as its cuts move.">
        Gini <b data-testid="card-gini">{about + figure(now.gini)}</b>
        <span class="ww-change">{giniChange(now.change)}</span>
      </span>
      {part.points && (
        <span title="The applicants whose decision this edit changes" data-testid="crossed">
          {`Cut-off ${pointsText(part.cutoff)}: newly approved `}
          <b>{taken}</b> newly refused <b>{turned}</b>
        </span>
      )}
    </div>
  );
}

/** @param {{ name: string, id: string }} props */
export function RemoveButton({ name, id }) {
  const about = `Remove ${name} from the model`;
  return (
    <Button look="ww-link" sends={{ action: "model_remove", name: id }} aria-label={about}>
      Remove
    </Button>
  );
}

/** @param {{ name: string, at: number | null }} props */
export function AddButton({ name, at }) {
  const about = `Add ${name} to the model`;
  return (
    <Button look="ww-link" sends={{ action: "model_add", key: at }} aria-label={about}>
      Add
    </Button>
  );
}
