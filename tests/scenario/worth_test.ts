import assert from "node:assert/strict";
import { checksSomething } from "../../src/scenario/worth.ts";
import { traitsOf } from "../../src/service/traits.ts";
import type { Step } from "../../src/steps/step.ts";

const PICTURE = { mimeType: "image/png", data: "", width: 640, height: 480 };
const MATCHED = { ...PICTURE, matched: true };
const checks = ([step, result = {}]: [object, object?]) => {
  const { call: name = "" } = step as Step;
  const isInput = /click|type/.test(name);
  return checksSomething(step, result, { ...traitsOf({ name }), ...isInput && { success: { key: "matched" } } });
};

Deno.test("a step that any game would meet checks nothing", () => {
  const idle: [object, object?][] = [
    [{ sleep: 1 }],
    [{ call: "a/b" }],
    [{ read: "gabp://a", expect: { a: {} }, check: {} }],
    [{ call: "screen/look", expect: { mimeType: "image/png", width: 640, height: 480 } }, PICTURE],
    [{ call: "a/capture", check: { width: { minimum: 1 } } }, PICTURE],
    [{ call: "screen/look", looks_like: "a.png", threshold: 1 }, PICTURE],
    [{ call: "screen/wait", args: { until: "timeout" }, expect: { matched: true } }, MATCHED],
    [{ call: "screen/wait", args: { until: "still" } }, MATCHED],
    [{ call: "screen/wait", args: { text: "Won" }, check: { matched: { type: "boolean" } } }, MATCHED],
    [{ call: "screen/click", args: { x: 1, y: 2, wait: { until: "timeout" } }, expect: { matched: true } }, MATCHED],
    [{ call: "screen/type", args: { text: "Ada" } }, PICTURE],
    [{ call: "engine/step", args: { frames: 30 }, expect: { frame: 30 } }, { frame: 30, watch: {} }],
    [{ call: "host/batch", args: { steps: [{ call: "a/b" }] } }, { results: [{}] }],
  ];
  assert.deepEqual(idle.filter(checks), []);
});

Deno.test("a step that another game would fail checks something", () => {
  const telling: [object, object?][] = [
    [{ wait: "a/news" }],
    [{ log: "saved" }],
    [{ call: "a/b", error: "full" }],
    [{ call: "a/b", expect: { width: 3 } }],
    [{ call: "a/b", expect: [] }],
    [{ call: "a/b", check: { ".": { minItems: 1 } } }],
    [{ call: "a/b", check: { hp: { type: "integer" } } }],
    [{ call: "screen/look", looks_like: "a.png", threshold: 0.1 }, PICTURE],
    [{ call: "screen/read", expect: { text: "Won" } }],
    [{ call: "screen/click", args: { text: "Play" } }, { ...PICTURE, at: {} }],
    [{ call: "screen/click", args: { wait: { text: "Won" } } }, MATCHED],
    [{ call: "screen/wait", args: { text: "Lost" }, expect: { matched: false } }, { matched: false }],
    [{ call: "screen/wait", args: { until: "timeout" }, expect: { watch: { x: 3 } } }, MATCHED],
    [{ call: "host/wait", args: { pattern: "saved" } }, { matched: true }],
    [{ call: "host/batch", args: { steps: [{ call: "a/b", expect: 1 }] } }, { results: [1] }],
  ];
  assert.deepEqual(telling.filter((it) => !checks(it)), []);
});
