import assert from "node:assert/strict";
import test from "node:test";

import { KINDS, rankRows, threshold } from "../../js/src/ranking.js";

const rows = [
  ["weak", 0.01, "useful"],
  ["good", 0.2, "useful"],
  ["edge", 0.02, "useful"],
  ["leak", 0.1, "leak"],
  ["id", null, "identifier"],
].map(([name, cvIv, verdict]) => ({ name, label: "", iv: cvIv, cvIv, verdict }));
const names = (passes) => rankRows(rows, "", "Rank", passes).map((key) => rows[key].name);

test("leaks rank first, and columns that were not binned last", () => {
  assert.deepEqual(names(KINDS.All), ["leak", "good", "edge", "weak", "id"]);
  assert.deepEqual(names(KINDS["Leaking or weak"]), ["leak", "weak"]);
});

test("a threshold takes a sign, or else is a least value", () => {
  assert.deepEqual(names(threshold("< 0.02")), ["weak"]);
  assert.deepEqual(names(threshold("<=,02")), ["edge", "weak"]);
  assert.deepEqual(names(threshold("0.1")), ["leak", "good"]);
  assert.equal(threshold("high"), null);
});

test("variables are found by name or label, and sort with numbers in order", () => {
  const listed = [
    { name: "x10", label: "", cvIv: 0.3 },
    { name: "x2", label: "Age", cvIv: null },
    { name: "wage", label: "", cvIv: 0.5 },
  ];
  assert.deepEqual(rankRows(listed, "", "Rank"), [2, 0, 1]);
  assert.deepEqual(rankRows(listed, "", "Name"), [2, 1, 0]);
  assert.deepEqual(rankRows(listed, " AGE", "Rank"), [2, 1]);
});
