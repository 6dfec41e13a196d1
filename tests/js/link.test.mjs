import assert from "node:assert/strict";
import { test } from "node:test";
import { Link, LONGEST_PAUSE, PATIENCE, PAUSE } from "../../js/src/host/link.js";

function connect(t) {
  t.mock.timers.enable({ apis: ["setTimeout", "Date"] });
  const sent = [];
  const link = new Link(
    (message) => sent.push(message),
    () => {},
  );
  return { link, sent, answer: (seq) => link.acknowledge({ [link.view]: seq }) };
}

test("one preview is in flight, and the latest follows after a pause", (t) => {
  const { link, sent, answer } = connect(t);
  for (const to of [1, 2, 3]) link.send({ action: "preview", to });
  assert.ok(link.settled && !link.idle);
  answer(1);
  link.send({ action: "preview", to: 4 });
  assert.equal(sent.length, 1);
  t.mock.timers.tick(PAUSE);
  assert.deepEqual(
    sent.map((message) => message.to),
    [1, 4],
  );
});

test("a handle that never rests is still previewed now and then", (t) => {
  const { link, sent, answer } = connect(t);
  link.send({ action: "preview" });
  answer(1);
  for (let time = 0; time < LONGEST_PAUSE; time += 20) {
    if (time < LONGEST_PAUSE - PAUSE) assert.equal(sent.length, 1);
    link.send({ action: "preview" });
    t.mock.timers.tick(20);
  }
  assert.equal(sent.length, 2);
});

test("edits are never held back, and end a waiting preview", (t) => {
  const { link, sent, answer } = connect(t);
  for (const action of ["preview", "preview", "move", "undo"]) link.send({ action });
  assert.ok(!link.settled);
  answer(3);
  t.mock.timers.tick(PAUSE);
  assert.deepEqual(
    sent.map((message) => message.action),
    ["preview", "move", "undo"],
  );
  assert.ok(link.idle);
});

test("another view's acknowledgement is not this one's", (t) => {
  const { link } = connect(t);
  link.send({ action: "undo" });
  link.acknowledge({ other: 5 });
  assert.ok(!link.idle);
});

test("silence means busy, until any answer", (t) => {
  const { link, answer } = connect(t);
  link.send({ action: "undo" });
  t.mock.timers.tick(PATIENCE);
  assert.ok(link.busy);
  answer(1);
  assert.ok(!link.busy);
});

test("a probe recovers from a lost message, and the waiting preview follows", (t) => {
  const { link, sent, answer } = connect(t);
  for (const to of [1, 2, 3]) link.send({ action: "preview", to });
  link.probe({});
  answer(2);
  t.mock.timers.tick(PAUSE);
  assert.equal(sent.at(-1).to, 3);
});
