import assert from "node:assert/strict";
import { Call } from "../../src/service/call.ts";
import { HostError } from "../../src/service/host_error.ts";
import { defineTool } from "../../src/service/tool.ts";
import { traitsFinder } from "../../src/service/traits.ts";
import { describeFailure } from "../../src/steps/failure.ts";
import { authorPatterns } from "../../src/steps/patterns.ts";
import { StepRunner } from "../../src/steps/runner.ts";
import { hostWith } from "../scenario/recording/recorded_host.ts";

const runnerOn = ({ service, host }: Awaited<ReturnType<typeof hostWith>>) =>
  new StepRunner(
    { service, limits: host.limits, compile: authorPatterns, traitsOf: traitsFinder(service) },
    new Call(),
  );

Deno.test("the runner takes steps that are made up as it goes, and keeps the results and events that they need", async () => {
  await using it = await hostWith({
    "a/roll": () => ({ side: 4 }),
    "a/move": ({ by }) => it.host.events.emit("a/news", { at: by }),
  });
  const runner = runnerOn(it);
  await runner.run({ id: "die", call: "a/roll" });
  await runner.run({ call: "a/move", args: { by: "{{die.side}}" } }, () => new Set(["a/news"]));
  const { number, status, result } = await runner.run({ wait: "a/news", within: 0 } as never);
  assert.deepEqual([number, status, result], [3, "passed", { at: 4 }]);
});

Deno.test("a tool is looked up once, and only after it has answered, so that no step waits twice for a game", async () => {
  await using it = await hostWith({ "a/look": () => ({}) });
  const [asked, get] = [[] as string[], it.service.tools.get];
  it.service.tools.get = (name, call) => (asked.push(name), get(name, call));
  const runner = runnerOn(it);
  for (const call of ["a/look", "a/look", "a/missing"]) await runner.run({ call });
  assert.deepEqual(asked, ["a/look"]);
});

Deno.test("a failure is a value with its kind and its place", async () => {
  await using it = await hostWith({
    "a/name": () => ({ name: "Ada" }),
    "a/down": () => Promise.reject(new HostError("unavailable", "the game is away")),
  });
  const runner = runnerOn(it);
  const failures = [];
  for (const step of [{ call: "a/name", expect: { name: "Bob" } }, { call: "a/down" }, { log: "never", within: 0 }]) {
    failures.push((await runner.run(step)).failure!);
  }
  assert.deepEqual(failures.map(({ kind, place }) => [kind, place]), [
    ["mismatch", { step: { number: 1, label: "a/name" } }],
    ["unavailable", { step: { number: 2, label: "a/down" } }],
    ["timeout", { step: { number: 3, label: 'log "never"' } }],
  ]);
  assert.deepEqual(failures[0].differences, [{ path: ["name"], expected: "Bob", actual: "Ada" }]);
  assert.equal(describeFailure(failures[1]), "step 2, a/down: the game is away");
});

Deno.test("a result fails its step by the key that its tool declares, unless the step speaks of that key", async () => {
  await using it = await hostWith({ "a/plain": (args) => args, "screen/wait": (args) => args });
  const run = (args: object) => Promise.resolve(args);
  it.host.catalog.set("more", { tools: [defineTool({ name: "a/find", traits: { success: { key: "found" } }, run })] });
  const runner = runnerOn(it);
  const complaint = async (call: string, args: Record<string, unknown>, more = {}) =>
    (await runner.run({ call, args, ...more })).failure?.message;
  assert.match((await complaint("a/find", { found: false }))!, /^"found" must be true/);
  assert.equal(await complaint("a/find", { found: true }), undefined);
  assert.equal(await complaint("a/find", { found: false }, { expect: { found: false } }), undefined);
  assert.equal(await complaint("a/plain", { found: false, matched: false }), undefined);
  // A game's own tool of this name need not have the key, but is taken at its word where it has.
  assert.equal(await complaint("screen/wait", { text: "ready" }), undefined);
  assert.match((await complaint("screen/wait", { matched: false }))!, /^"matched" must be true/);
});
