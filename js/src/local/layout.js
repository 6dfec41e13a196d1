/**
 * Edits to a variable's layout where there is no kernel. They follow core/edits.py, and each
 * returns a new layout.
 *
 * A *lot* is what lies between two neighbouring stops: a stretch of numbers, or a few levels. A
 * bin is a list of lots, so intervals and groups of levels are edited alike.
 */

/**
 * @typedef {object} Layout A *place* is a bin's number from 0 or, for the bin of code n, -1 - n.
 * @property {number[][]} groups The lots of each bin.
 * @property {{ code: number, host: number, rule: "nearest" | "worst" | null }[]} merges
 * @property {[number, number][]} manual Each place whose WOE is set by hand, and that WOE.
 */

/** An edit that cannot be made, with the reason. */
export class Refusal extends Error {}

/**
 * @param {number[]} order The lots from left to right.
 * @param {number[]} edges The number of lots to the left of each cut.
 */
export function groupsAt(order, edges) {
  const ends = [0, ...edges.toSorted((a, b) => a - b)];
  return order.length ? ends.map((start, n) => order.slice(start, ends[n + 1])) : [];
}

/** @param {number[][]} groups */
export function edgesOf(groups) {
  let edge = 0;
  return groups.slice(0, -1).map((group) => (edge += group.length));
}

/**
 * Merges follow the bulk of their bin, and a WOE set by hand ends when its bin is split or joined.
 * @param {Layout} layout
 * @param {number[][]} groups
 * @param {number[]} rows Of each lot.
 * @returns {Layout}
 */
export function withGroups(layout, groups, rows) {
  const heirs = layout.groups.map((old) => {
    const members = new Set(old);
    const shares = groups.map((group) =>
      group.reduce((all, lot) => all + (members.has(lot) ? rows[lot] + 1e-9 : 0), 0),
    );
    return shares.indexOf(Math.max(...shares));
  });
  const oneForOne = new Set(heirs).size === groups.length && heirs.length === groups.length;
  /** @param {number} place */
  const moved = (place) => (place < 0 ? place : heirs[place]);
  /** @param {number} place */
  const isWhole = (place) =>
    place < 0 || oneForOne || String(layout.groups[place]) === String(groups[heirs[place]]);
  return {
    groups,
    merges: layout.merges.map((merge) => ({ ...merge, host: moved(merge.host) })),
    manual: layout.manual.flatMap(([place, woe]) => (isWhole(place) ? [[moved(place), woe]] : [])),
  };
}

/**
 * Merge a code into a bin. With no host, give it a bin of its own again.
 * @param {Layout} layout
 * @param {number} code
 * @param {number | null} host
 * @param {"nearest" | "worst" | null} [rule]
 * @returns {Layout}
 */
export function withMerge(layout, code, host, rule = null) {
  const [own, others] = [-1 - code, layout.merges.filter((merge) => merge.code !== code)];
  if (host === null || host === own) return { ...layout, merges: others };
  const guests = others.map((merge) => (merge.host === own ? { ...merge, host } : merge));
  return {
    groups: layout.groups,
    merges: [...guests, { code, host, rule }],
    manual: layout.manual.filter(([place]) => place !== own),
  };
}

/**
 * The groups with a lot in another of them, or in a new one if `group` is past the last. It
 * follows ui/state/level_order.py.
 * @param {number[][]} groups
 * @param {number} lot
 * @param {number} group
 * @param {boolean} ordered Whether the lots' numbers are an order that groups must keep to.
 * @returns {number[][] | null} Null if that would break the order.
 */
export function regrouped(groups, lot, group, ordered) {
  const home = groups.findIndex((members) => members.includes(lot));
  if (group === home || (group >= groups.length && groups[home].length === 1)) return groups;
  let moved = groups.map((members) => members.filter((other) => other !== lot));
  if (group < groups.length) moved[group].push(lot);
  else if (ordered) {
    const at = groups[home].indexOf(lot);
    moved.splice(home, 1, groups[home].slice(0, at), [lot], groups[home].slice(at + 1));
  } else moved.push([lot]);
  moved = moved.filter((members) => members.length);
  /** @param {number[][]} some */
  const gaps = (some) =>
    some.flatMap((members) => members.filter((one) => !members.includes(one - 1))).length -
    some.length;
  return ordered && gaps(moved) > gaps(groups) ? null : moved;
}
