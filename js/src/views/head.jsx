/** The words around the chart: the name, IV and trend, the verdict, the hold-out and the model. */

import { figure, pointsText, psiInWords, trendInWords, VERDICT_SIGNS } from "../wording.js";
import { Button, usePage } from "./controls.jsx";

/** @import { Finding as Found } from "../payloads.js" */

const SIGNS = { ok: "✓", broken: "▲", neutral: "○" };
/** The verdict and the next finding stand over the chart, and the rest among the notes. */
const FINDINGS_IN_HEAD = 2;

export function Headline() {
  const { editing } = usePage();
  const { name, label, judged } = editing.variable;
  const { table } = editing.figures;
  let [words, state] = trendInWords(table);
  // A tidy trend is no reason to trust a leak.
  if (state === "ok" && !judged.trusted) state = "neutral";
  const change = editing.ivChange;
  return (
    <div class="ww-headline">
      <div class="ww-title" title={[name, label].filter(Boolean).join(": ")}>
        <strong>{name}</strong> {label && <span class="ww-quiet">{label}</span>}
      </div>
      <div class="ww-score">
        <span class="ww-quiet" title="Information value: how well these bins part goods from bads">
          IV
        </span>
        <span class="ww-iv" data-testid="iv">
          {figure(table.iv)}
        </span>
        <span class="ww-iv-words">
          <span data-testid="strength">
            {judged.strengths.find(([limit]) => limit === null || table.iv < limit)?.[1]}
          </span>
          <span class="ww-quiet" data-testid="iv-change" title="The change made by the last edit">
            {Math.abs(change) > 1e-14 ? figure(change, 4, true) : ""}
          </span>
        </span>
        <span class={`ww-status ww-${state}`} title={words}>
          <span aria-hidden="true">{SIGNS[state]}</span>
          <span data-testid="trend" role="status">
            {words}
          </span>
        </span>
      </div>
    </div>
  );
}

export function Head() {
  const page = usePage();
  const { editing } = page;
  const findings = editing.variable.judged.findings.slice(0, FINDINGS_IN_HEAD);
  // The verdict's figures are for the kernel's cuts, which is worth saying once they lag.
  const outdated = editing.ahead && page.link.busy && /useful|slight/.test(findings[0]?.kind);
  return (
    <div class="ww-head" tabIndex={-1}>
      <div class="ww-verdict" data-testid="verdict">
        {findings.map((finding, n) =>
          outdated && !n ? (
            <div class="ww-finding ww-quiet">
              These bins get their verdict when the kernel is free.
            </div>
          ) : (
            <Finding finding={finding} first={!n} />
          ),
        )}
      </div>
      {page.status.hasHoldout && <Holdout />}
      {editing.variable.model && <InModel />}
      {editing.variable.standing && <InCard />}
    </div>
  );
}

export function Notes() {
  const { findings, notes } = usePage().editing.variable.judged;
  const rest = findings.slice(FINDINGS_IN_HEAD);
  if (!rest.length && !notes.length) return null;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <section class="ww-notes" aria-label="Notes" tabIndex={0}>
      {rest.map((finding) => (
        <Finding finding={finding} />
      ))}
      {notes.map((note) => (
        <p>{note}</p>
      ))}
    </section>
  );
}

/** @param {{ finding: Found, first?: boolean }} props */
function Finding({ finding: { kind, name, text, remedy }, first }) {
  const page = usePage();
  const { key, judged } = page.editing.variable;
  const doubted = first && (kind === "leak" || kind === "suspect");
  return (
    <div class={`ww-finding ww-finding-${kind}`}>
      <span class="ww-sign" aria-hidden="true">
        {VERDICT_SIGNS[kind] ?? "→"}
      </span>
      <span>
        {kind in VERDICT_SIGNS && <strong>{name}: </strong>}
        {doubted && judged.vouched ? judged.vouched : text}
        {remedy && <Button sends={remedy[1]}>{remedy[0]}</Button>}
        {doubted &&
          (judged.vouched ? (
            <Button sends={{ action: "vouch", key }}>Withdraw</Button>
          ) : (
            <Button onPress={() => page.set({ tab: "history", focus: ".ww-vouch input" })}>
              Vouch
            </Button>
          ))}
      </span>
    </div>
  );
}

function Holdout() {
  const { holdout, table } = usePage().editing.figures;
  if (!holdout) return <div class="ww-holdout">The hold-out could not be counted.</div>;
  const { trend, iv, gini, psi, rows } = holdout;
  const state =
    trend && !trend.breaks.length && trend.wanted === table.trend.wanted ? "ok" : "broken";
  return (
    <div class="ww-holdout" data-testid="holdout">
      <div>
        <strong>Hold-out</strong>
        {trend && <span class={`ww-${state}`}>{`${SIGNS[state]} ${trend.shape}`}</span>}
      </div>
      <div>
        <span>
          IV <b data-testid="holdout-iv">{figure(iv)}</b>
        </span>
        <span>
          Gini <b>{figure(gini, 3)}</b>
        </span>
        <span title={`Population stability index: ${psiInWords(psi, rows, table.bins.length)}`}>
          PSI <b data-testid="psi">{figure(psi)}</b>
        </span>
      </div>
    </div>
  );
}

/** @param {number | null} change */
export const giniChange = (change) =>
  Math.abs(change ?? 0) >= 5e-5 ? figure(change, 4, true) : "";

function InModel() {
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

function InCard() {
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
