/** The Explain tab: one bin worked out with its own numbers, and why the trend holds or breaks. */

import {
  amount,
  figure,
  percent,
  plural,
  pointsText,
  SHAPE_WORDS,
  threeDigits,
  woeDigits,
} from "../wording.js";
import { across, Button, Choice, classes, Key, usePage } from "./controls.jsx";

/** @import { Editing } from "../editing.js" */
/** @import { Table } from "../statistics/table.js" */

const MOST_PAIRS = 24;
/** @type {Record<string, string>} */
const SHOULD = {
  increasing: "rise",
  decreasing: "fall",
  peak: "rise, then fall",
  valley: "fall, then rise",
};

export function Explain() {
  const { editing } = usePage();
  const { table, labels } = editing.figures;
  const row = Math.min(editing.explained, labels.length - 1);
  return (
    <>
      <div class="ww-working">
        <Choice
          label="Bin"
          options={labels.map((label, n) => [String(n), `${n + 1}: ${label.slice(0, 56)}`])}
          value={String(row)}
          onChoose={(value) => editing.selectBin(Number(value))}
        />
        <ol data-testid="working">
          {[...stepsToIv(table, row), ...stepsToPoints(editing, row)].map(([name, text]) => (
            <li>
              <b>{name}</b>
              <span>{text}</span>
            </li>
          ))}
        </ol>
        <p data-testid="meaning">{meaning(table, row)}</p>
      </div>
      <Shares row={row} />
      <WhyTrend />
    </>
  );
}

/** @param {number} share */
const shareText = (share) => (share >= 0.01 || !share ? figure(share) : threeDigits(share));

/**
 * @param {Table} table
 * @param {number} row
 */
function stepsToIv({ variable, bins, allGood, allBad, iv }, row) {
  const { factor, weighted, fractional, target } = variable.convention;
  const [bin, digits, { padding }] = [bins[row], woeDigits(variable), variable.samples.training];
  const [good, bad] = [bin.good, bin.bad].map(amount);
  const shares = [bin.good / allGood, bin.bad / allBad].map(shareText);
  const used = bin.usedShares.map(shareText);
  let counts = `${good} good and ${bad} bad`;
  if (weighted) counts = `${plural(bin.rows, "row")} weigh ${counts}`;
  if (fractional) counts += `, where each row's ${target.split(" · ")[0]}`;
  const steps = [
    ["Counts", counts],
    ["Good share", `${good} ÷ ${amount(allGood)} = ${shares[0]}`],
    ["Bad share", `${bad} ÷ ${amount(allBad)} = ${shares[1]}`],
  ];
  if (!bin.weight)
    return [...steps, ["WOE", "0, as an empty bin is no evidence either way"], ["IV", "0"]];
  if (bin.singleClass && !padding[0]) {
    const why = "undefined, as a share of 0 has no logarithm and smoothing is off";
    return [...steps, ["WOE", why], ["IV", "this bin is left out"]];
  }
  if (bin.singleClass) {
    const added = `${amount(padding[0])} good and ${amount(padding[1])} bad are added`;
    steps.push(["Smoothing", `0 has no logarithm, so ${added}: shares ${used[0]} and ${used[1]}`]);
  }
  /** @param {string[]} pair */
  const inOrder = (pair) => (factor > 0 ? pair : pair.toReversed());
  const scale = Math.abs(factor);
  let woe = `${scale === 1 ? "" : `${scale} × `}ln(${inOrder(used).join(" ÷ ")}) = ${figure(bin.unstoppedWoe, digits)}`;
  if (bin.countedWoe === 0 && bin.unstoppedWoe !== 0) {
    woe += `, stopped at 0: a bin with ${bin.good ? "no bads must not look risky" : "no goods must not look safe"}`;
  }
  steps.push(["WOE", woe]);
  if (bin.byHand) {
    steps.push([
      "By hand",
      `rows are scored ${figure(bin.woe, digits)} instead; IV keeps the counted WOE`,
    ]);
  }
  const term = `(${inOrder(shares).join(" − ")}) × ${figure(bin.countedWoe / scale)} = ${figure(bin.iv)}`;
  return [...steps, ["IV", `${term}, of ${figure(iv)} in all`]];
}

/**
 * @param {Editing} editing
 * @param {number} row
 */
function stepsToPoints({ variable, figures: { table, model } }, row) {
  if (!model) return [];
  const [{ good, bad, woe, adjustment, unrounded, points, byHand }, digits] = [
    model.bins[row],
    woeDigits(variable),
  ];
  const predicted = `the other variables predict ${figure(good, 1)} good and ${figure(bad, 1)} bad, a WOE of ${figure(woe, digits)}. The ring on the chart shows it. If the bin's own WOE is the same, it tells the model nothing new.`;
  const card = variable.model?.card;
  if (!card) return [["Predicted", predicted]];
  if (byHand)
    return [
      ["Predicted", predicted],
      ["Points", `${pointsText(points)}, set by hand`],
    ];
  const about = model.exact ? "" : "≈";
  const more = Math.round(
    Math.min(Math.max(Math.log10(Math.abs(variable.convention.factor)), 0), 4),
  );
  const adjusted = card.shrunk
    ? ` ${adjustment < 0 ? "−" : "+"} the bin's own ${figure(Math.abs(adjustment), 2)}`
    : "";
  const worked = `base ${figure(card.base, 2)} ${card.pdo > 0 ? "−" : "+"} PDO ${Math.abs(card.pdo)} ÷ ln 2 × coefficient ${about}${figure(model.coefficient, 3 + more)} × WOE ${figure(table.bins[row].woe, digits)}${adjusted} = ${about}${figure(unrounded, 2)}, rounded to ${pointsText(points)}`;
  return [
    ["Predicted", predicted],
    ["Points", worked],
  ];
}

/**
 * @param {Table} table
 * @param {number} row
 */
function meaning({ variable, bins, allGood, allBad }, row) {
  const { weight, singleClass, good, badRate, countedWoe } = bins[row];
  const log = countedWoe / variable.convention.factor;
  const rates = `its bad rate is ${percent(badRate)} against ${percent(allBad / (allGood + allBad))} overall`;
  if (!weight) return "This bin is empty, so it tells nothing about risk.";
  if (singleClass) {
    return `This bin has no ${good ? "bads" : "goods"}, so its odds cannot be measured. Merge it with another.`;
  }
  if (Math.abs(log) < 0.05) {
    return `Goods and bads are about as likely to fall in this bin, so it says little: ${rates}.`;
  }
  const [likelier, other, verdict] =
    log > 0 ? ["good", "bad", "safer"] : ["bad", "good", "riskier"];
  return `A ${likelier} is ${figure(Math.exp(Math.abs(log)), 2)} times as likely as a ${other} to fall in this bin. So it is ${verdict} than average (${rates}), and its counted WOE is ${countedWoe > 0 ? "positive" : "negative"}.`;
}

/**
 * Each bin's share of the goods beside its share of the bads.
 * @param {{ row: number }} props
 */
function Shares({ row }) {
  const { editing } = usePage();
  const { bins, allGood, allBad } = editing.figures.table;
  const shares = bins.map((bin) => [bin.good / allGood, bin.bad / allBad]);
  const tallest = Math.max(...shares.flat());
  const start = Math.max(0, Math.min(row - MOST_PAIRS / 2, bins.length - MOST_PAIRS));
  return (
    <div class="ww-shares">
      <div class="ww-keys">
        <Key kind="good">Left: {percent(shares[row][0])} of goods</Key>
        <Key kind="bad">Right: {percent(shares[row][1])} of bads</Key>
      </div>
      <div class="ww-pairs" role="img" aria-label="Share of goods and of bads in each bin">
        {shares.slice(start, start + MOST_PAIRS).map(([good, bad], n) => (
          <div
            class={classes("ww-pair", start + n === row && "ww-selected")}
            title={`${percent(good)} of goods, ${percent(bad)} of bads`}
            aria-hidden="true"
            onClick={() => editing.selectBin(start + n)}
          >
            <div>
              <i class="ww-key-good" style={{ height: across(good / tallest) }} />
              <i class="ww-key-bad" style={{ height: across(bad / tallest) }} />
            </div>
            <span>{start + n + 1}</span>
          </div>
        ))}
      </div>
    </div>
  );
}

function WhyTrend() {
  const page = usePage();
  const { variable, bins, trend, byHand } = page.editing.figures.table;
  const shape = SHAPE_WORDS[trend.shape];
  if (byHand.length) {
    const [first, second] = byHand[0];
    return (
      <div class="ww-why ww-why-broken">
        ▲ The bad rate keeps its trend, but a WOE that was set by hand puts bins {first + 1} and{" "}
        {second + 1} the other way round.
      </div>
    );
  }
  if (!trend.breaks.length || variable.rules.trend === null) {
    const sound = trend.breaks.length
      ? `No trend is asked for; the bad rate ${shape}.`
      : `The bad rate ${shape} from bin to bin.`;
    return (
      <div class="ww-why">
        {variable.rules.ordered ? sound : "The levels have no order, so no trend applies."}
      </div>
    );
  }
  const [first, second] = trend.breaks[0];
  const [before, after] = [bins[first].badRate, bins[second].badRate];
  const digits = [1, 2, 3, 4, 5, 6, 7].find((n) => percent(before, n) !== percent(after, n)) ?? 1;
  // The kernel has sought the repair for its own cuts.
  const repair = page.editing.ahead ? null : page.panels.repair;
  return (
    <div class="ww-why ww-why-broken">
      <span data-testid="why">
        {`▲ Risk should ${SHOULD[trend.wanted]} from left to right, but it ${after > before ? "rises" : "falls"} from ${percent(before, digits)} in bin ${first + 1} to ${percent(after, digits)} in bin ${second + 1}.`}
        {trend.breaks.length > 1 && ` That is one of ${trend.breaks.length} reversals.`}
        {repair &&
          ` ${repair.obstacle ?? `Merging ${merges(repair.cuts ?? [])} would mend it, leaving IV ${figure(repair.iv)}.`}`}
      </span>
      {repair?.cuts && <Button sends={{ action: "repair" }}>Merge</Button>}
    </div>
  );
}

/**
 * The bins that removing these cuts would join.
 * @param {number[]} cuts
 */
function merges(cuts) {
  const lasts = cuts.filter((cut) => !cuts.includes(cut + 1));
  return cuts
    .filter((cut) => !cuts.includes(cut - 1))
    .map((first, n) => `bins ${first + 1} ${lasts[n] === first ? "and" : "to"} ${lasts[n] + 2}`)
    .join(", and ");
}
