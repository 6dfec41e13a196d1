/** The words around the chart: the name, IV and trend, the verdict, the hold-out and the model. */

import { figure, psiInWords, trendInWords, VERDICT_SIGNS } from "../wording.js";
import { Button, usePage } from "./controls.jsx";

/** @import { Finding as Found } from "../payloads.js" */

const SIGNS = { ok: "✓", broken: "▲", neutral: "○" };
/** The verdict and the next finding stand over the chart, and the rest among the notes. */
const FINDINGS_IN_HEAD = 2;

export function Headline() {
  const { editing, judged } = usePage();
  const { name, label } = editing.variable;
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
  const [{ editing }, { InModel, InCard }] = [page, page.views];
  const findings = page.judged.findings.slice(0, FINDINGS_IN_HEAD);
  // The verdict's figures are for the kernel's cuts, which is worth saying once they lag.
  const lags = page.hasKernel ? editing.ahead && page.link.busy : editing.variable.judged.edited;
  const outdated = lags && /useful|slight/.test(findings[0]?.kind);
  return (
    <div class="ww-head" tabIndex={-1}>
      <div class="ww-verdict" data-testid="verdict">
        {findings.map((finding, n) =>
          outdated && !n ? (
            // The old verdict is hidden, but keeps its room.
            <div class="ww-outdated">
              <Finding finding={finding} />
              <div class="ww-finding ww-quiet">
                {page.hasKernel
                  ? "These bins get their verdict when the kernel is free."
                  : "Only Python can give edited bins a verdict."}
              </div>
            </div>
          ) : (
            <Finding finding={finding} first={!n} />
          ),
        )}
      </div>
      {page.status.hasHoldout && <Holdout />}
      {InModel && <InModel />}
      {InCard && <InCard />}
    </div>
  );
}

export function Notes() {
  const { findings, notes } = usePage().judged;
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
        {remedy && page.hasKernel && <Button sends={remedy[1]}>{remedy[0]}</Button>}
        {doubted &&
          page.hasKernel &&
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
