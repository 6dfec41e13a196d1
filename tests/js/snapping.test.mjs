import assert from "node:assert/strict";
import { test } from "node:test";
import {
  labelRows,
  nearestStop,
  roundStops,
  steppedStop,
  stopsFor,
} from "../../js/src/snapping.js";

const stops = [10, 20, 30, 40, 50].map((value) => ({
  value,
  x: value / 100,
  round: value % 20 === 0,
}));

test("a handle stops short of its neighbours", () => {
  const options = stopsFor(stops, [stops[0], stops[2], stops[4]], 1);
  assert.equal(nearestStop(options, -3).value, 20);
  assert.equal(nearestStop(options, 0.33).value, 30);
  assert.equal(nearestStop(options, 9).value, 40);
});

test("a drag keeps to round stops and its start, unless its neighbours leave none", () => {
  const options = stops;
  const found = (some) => some.map((stop) => stop.value);
  assert.deepEqual(found(roundStops(options, options[2])), [20, 30, 40]);
  assert.deepEqual(found(roundStops(options.slice(0, 3), options[1])), [10, 20, 30]);
});

test("keys step from a value that is not a stop, and end at the last stop", () => {
  const options = stops;
  assert.equal(steppedStop(options, 25, 1).value, 30);
  assert.equal(steppedStop(options, 25, -1).value, 20);
  assert.equal(steppedStop(options, 25, Infinity).value, 50);
  assert.equal(steppedStop(options, 50, 1), undefined);
});

test("crowded labels go to a second row, then hide, but never the selected one", () => {
  const labels = [0, 10, 20, 200].map((centre) => ({ centre, width: 40 }));
  assert.deepEqual(labelRows(labels, null), [0, 1, -1, 0]);
  assert.deepEqual(labelRows(labels, 2), [1, -1, 0, 0]);
});
