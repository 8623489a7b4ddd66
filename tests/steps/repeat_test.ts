// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { HostError } from "../../src/service/host_error.ts";
import { hostWith } from "../scenario/recording/recorded_host.ts";

const UP = { call: "a/up" };
const reaching = (n: number) => ({ call: "a/get", expect: { n } });

/** A counter that tells of each number, in an event and in the log. */
async function counter(manifest: object = {}) {
  const state = { n: 0 };
  const it: Awaited<ReturnType<typeof hostWith>> = await hostWith({
    "a/up": () => {
      it.host.events.emit("a/news", { n: ++state.n });
      it.host.log("stdout", `now ${state.n}`);
      return { ...state };
    },
    "a/get": () => ({ ...state }),
    "a/echo": (args) => args,
    "a/fragile": () => state.n < 3 ? {} : Promise.reject(new HostError("failed", "it broke")),
  }, manifest);
  const batch = async (...steps: object[]): Promise<any[]> => (await it.call("host/batch", { steps })).results;
  return { ...it, state, batch };
}

Deno.test("repeat does its steps until the other holds, which it asks first, and gives that one's result", async () => {
  await using it = await counter();
  const repeat = { repeat: [UP], until: reaching(3), within: 60 };
  const results = await it.batch({ id: "r", ...repeat }, repeat, { call: "a/echo", args: { was: "{{r.n}}" } });
  assert.deepEqual([results, it.state.n], [[{ n: 3 }, { n: 3 }, { was: 3 }], 3]);
});

Deno.test("an until that uses a repeated step's result is asked after it, and a step that never ran has none", async () => {
  await using it = await counter();
  const up = { id: "up", ...UP };
  await it.batch({ repeat: [up], until: { call: "a/echo", args: { n: "{{up.n}}" }, expect: { n: 2 } }, within: 60 });
  assert.equal(it.state.n, 2);
  await assert.rejects(
    it.batch({ repeat: [up], until: reaching(2) }, { call: "a/get", check: { n: { const: "{{up.n}}" } } }),
    /step 2, a\/get: \{\{up.n\}\} has no value: "until" held at once/,
  );
});

Deno.test("its until and the steps after it see the events of all its calls", async () => {
  await using it = await counter();
  const twice = [UP, UP, { call: "a/get" }];
  const results = await it.batch(
    { repeat: twice, until: { log: "now (?<n>3)" }, within: 60 },
    { wait: "a/news", expect: { n: 1 } },
    { repeat: [{ repeat: twice, until: reaching(8), within: 60 }], until: { wait: "a/news", expect: { n: 5 } } },
  );
  assert.deepEqual([results[0].n, results[1], results[2], it.state.n], ["3", { n: 1 }, { n: 5 }, 8]);
});

Deno.test("repeat ends at its within, at the limit on steps, and at a step that fails, and says where", async () => {
  await using it = await counter({ limits: { steps: 20 } });
  await assert.rejects(
    it.batch({ repeat: [UP, { call: "a/fragile" }], until: reaching(-1), within: 60 }),
    /step 1, repeat: in round 3, its step 2, a\/fragile: it broke/,
  );
  await assert.rejects(
    it.batch({ repeat: [UP], until: reaching(-1), within: 0 }),
    /step 1, repeat: "until" did not hold after 1 round in 0m?s: a\/get: expected "n" to be -1, got 4/,
  );
  await assert.rejects(it.batch({ repeat: [UP], until: reaching(-1), within: 60 }), /limit is 20 \(limits.steps\)/);
  await assert.rejects(
    it.batch({ repeat: [UP], until: { call: "host/logs", args: { limit: "many" } }, within: 60 }),
    /in "until", host\/logs: /,
  );
});

Deno.test("a wait that runs out is an until that does not hold, and among the repeated steps stops the next call", async () => {
  await using it = await counter();
  const waiting = (pattern: string) => ({ call: "host/wait", args: { pattern, cursor: 0, timeout: 0 } });
  await it.batch({ repeat: [UP], until: waiting("now 2"), within: 60 }, UP);
  assert.equal(it.state.n, 3);
  await assert.rejects(it.batch({ repeat: [waiting("never"), UP], until: reaching(4) }), /it was not run, because/);
  assert.equal(it.state.n, 3);
});

Deno.test("a wrong step inside a repeat is refused before any has run", async () => {
  await using it = await counter();
  const until = reaching(5);
  const cases: [object, RegExp][] = [
    [{ repeat: [UP] }, /"repeat" needs "until"/],
    [{ ...UP, until }, /"until" does not go with "call"/],
    [{ repeat: [], until }, /one or more steps/],
    [{ repeat: [UP], until: { sleep: 1 } }, /"until" cannot be a sleep/],
    [{ repeat: [UP], until: {} }, /step 2, "until": it does nothing/],
    [{ repeat: [UP, { cal: "a/up" }], until }, /step 2, repeated step 2: "cal" is no key .*"call"/],
    [{ repeat: [{ repeat: [{ call: 1 }], until }], until }, /repeated step 1, repeated step 1: "call" must be/],
    [{ repeat: [{ log: "(?=a)" }], until }, /not an RE2/],
    [{ repeat: [{ ...UP, args: { a: "{{env.HOME}}" } }], until }, /a batch reads no variable/],
    [{ repeat: [UP], until: { ...until, looks_like: "a.png" } }, /"looks_like" is no key/],
    [{ repeat: [{ include: "a.steps.toml" }], until }, /"include" is no key/],
    [{ repeat: [{ ...UP, source: { folder: "." } }], until }, /"source" is no key/],
    [{ include: "a.steps.toml" }, /include/],
  ];
  for (const [step, message] of cases) await assert.rejects(it.batch(UP, step), message);
  assert.equal(it.state.n, 0);
});

Deno.test("a steps tool repeats, with its arguments", async () => {
  const steps = [{ repeat: [UP], until: { call: "a/get", expect: { n: "{{to}}" } }, within: 60 }];
  await using it = await counter({ tools: { "a/climb": { params: { to: "integer" }, steps } } });
  assert.deepEqual(await it.call("a/climb", { to: 4 }), { n: 4 });
});

Deno.test("from and by check how far a number has changed", async () => {
  await using it = await counter();
  const moved = (from: unknown, x: unknown, by: unknown) =>
    it.batch(
      { id: "start", call: "a/echo", args: { x: from, far: 40 } },
      { call: "a/echo", args: { at: { x } }, check: { at: { x: { from: "{{start.x}}", ...by !== null && { by } } } } },
    );
  const holding = [[100, 115, [15, 40]], [100, 140, [15, "{{start.far}}"]], [5, -15, [-15, -40]], [0.1, 0.3, 0.2]];
  for (const [from, x, by] of [...holding, [7, 7, 0]]) await moved(from, x, by);
  const failing: [unknown, unknown, unknown, RegExp][] = [
    [100, 100, [15, 40], /"at.x" must be 115 to 140 \(a change of 15 to 40 from 100\), got 100/],
    [100, 80, [15, 40], /got 80/],
    [100, 140.001, [15, 40], /got 140.001/],
    [2e15, 2e15 + 1, 0, /must be/],
    [100, "120", [15, 40], /must be a number/],
    ["100", 120, [15, 40], /"from" must be a number/],
    [100, 120, [15], /the least and the most.*No step has been run/],
    [100, 120, null, /by.*No step has been run/],
  ];
  for (const [from, x, by, message] of failing) await assert.rejects(moved(from, x, by), message);
  // A result's own keys of those names are still paths.
  const check = { mail: { from: { const: "Ada" } }, by: { minimum: 1 } };
  await it.batch({ call: "a/echo", args: { mail: { from: "Ada" }, by: 1 }, check });
});
