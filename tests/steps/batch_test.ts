// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { Agent, GAME, WAYS } from "../mcp/agent.ts";
import { startAdapterHost } from "../support/adapter_host.ts";
import { waitFor } from "../support/wait.ts";
import { alarming, echoing, ticking, writing } from "./stand_in.ts";

const TOOLS = {
  "a/look": { tags: ["read-only"], file: "note.txt" },
  "a/careful": { confirm: true, file: "note.txt" },
};
const files = { "note.txt": "early" };

Deno.test("a batch", async (t) => {
  await using host = await startAdapterHost({
    tools: TOOLS,
    roles: { guest: { token: "guest-token", allow: ["host/batch", "test/add"] } },
    audit: { file: "audit.jsonl" },
    limits: { steps: 50, step_depth: 2, message_size: "1MiB", json_depth: 20 },
  }, { files, env: { SECRET: "hunter22" } });
  const peer = await host.connect();
  const batch = async (...steps: object[]) => (await peer.call("host/batch", { steps })).results;
  const fails = async (code: number, message: RegExp, steps: object[], by = peer) => {
    const error: any = await by.callError("host/batch", { steps });
    assert.match(error.message, message);
    assert.equal(error.code, code, error.message);
    return error.data?.results;
  };

  await t.step("gives one result for each step, and hands results on with their types", async () => {
    const results = await batch(
      { id: "a", call: "test/add", args: { a: 1 } },
      echoing({ n: "{{a.sum}}", text: `{{"{{"}}a.sum}} is {{a.sum}}` }),
      { read: "gabp://game/motd" },
      { sleep: "1ms" },
    );
    assert.deepEqual(results, [{ sum: 11 }, { n: 11, text: "{{a.sum}} is 11" }, { text: "Welcome" }, {}]);
  });

  await t.step("stops at the first failure, with its code, its number and the earlier results", async () => {
    const steps = [echoing({ n: 1 }), { call: "test/add", args: { a: "x" } }, writing("too far\n")];
    const message = /^Cannot call "host\/batch": step 2, test\/add: argument "a" must be an integer/;
    assert.deepEqual(await fails(-32602, message, steps), [{ n: 1 }]);
    await fails(-32400, /step 1, test\/ad: there is no such tool; did you mean "test\/add"/, [{ call: "test/ad" }]);
    await fails(-32402, /step 1, test\/echo: expected "n" to be 2, got 1/, [{
      ...echoing({ n: 1 }),
      expect: { n: 2 },
    }]);
    assert.deepEqual((await peer.call("host/logs", { pattern: "too far" })).lines, []);
  });

  await t.step("sees what came while its call was open, each event once, and none from before", async () => {
    const tick = (more = {}) => ({ wait: "test/tick", within: "50ms", ...more });
    const results = await batch(ticking(1, 2, 3), tick({ expect: { n: 3 } }), tick(), tick());
    assert.deepEqual(results.slice(1), [{ n: 3 }, { n: 1 }, { n: 2 }]);
    await fails(-32403, /step 3, .*no event came within 50ms .*taken 1 event/, [ticking(1), tick(), tick()]);
    await fails(-32403, /step 3, .*1 came before the last call/, [ticking(1), echoing({}), tick()]);
    await fails(-32403, /expected "n" to be 3, got 2 \(in the last of 2/, [ticking(1, 2), tick({ expect: { n: 3 } })]);
    await fails(-32403, /got 1 \(in the only event that came within 50ms/, [ticking(1), tick({ expect: { n: 3 } })]);
    await fails(-32602, /no channel "test\/tock"; did you mean "test\/tick"/, [{ wait: "test/tock" }]);
    const [, line] = await batch(writing("saved as a.sav\n"), { log: "^saved as (?<file>\\S+)" });
    assert.deepEqual(line, { stream: "stdout", text: "saved as a.sav", file: "a.sav" });
  });

  await t.step("repeats a read-only call until it holds, and no other", async () => {
    const looking = batch(writing("looking\n"), { call: "a/look", expect: { text: "late" }, within: "20s" });
    await waitFor("two looks", () => host.folder.read("audit.jsonl")!.split(`"a/look"`).length > 2);
    host.folder.write("note.txt", "late");
    assert.deepEqual((await looking)[1], { text: "late" });
    await fails(-32402, /got "late" \(after \d+ tr/, [{ call: "a/look", expect: { text: "no" }, within: "50ms" }]);
    await fails(-32602, /test\/write needs the tag "read-only"/, [{ ...writing("again\n"), within: 1 }]);
    assert.deepEqual((await peer.call("host/logs", { pattern: "again" })).lines, []);
  });

  await t.step("is refused whole for what is wrong with any step", async () => {
    const cases: [object, RegExp][] = [
      [echoing({ text: "{{env.SECRET}}" }), /step 2: args.text uses \{\{env.SECRET\}\}, and a batch reads no variable/],
      [{ ...echoing({}), expect: "{{ env.SECRET }}" }, /reads no variable/],
      [{ log: "{{env.SECRET}}" }, /reads no variable/],
      [{ read: "gabp://{{env.SECRET}}" }, /reads no variable/],
      [{ call: "a/look", looks_like: "note.txt" }, /unknown argument "steps\[1\].looks_like"/],
      [{ log: "a(?=b)" }, /step 2: "log" is not an RE2 regular expression/],
      [{ call: "a/look", check: { a: { items: { pattern: "(a)\\1" } } } }, /check.a.items.pattern is not an RE2/],
      [{ call: "a/look", check: { a: { format: "url" } } }, /not for a batch/],
      [{ call: "a/look", check: { a: { patternProperties: { "(a+)+$": true } } } }, /no keyword of a check/],
      [{ call: "a/look", check: { a: { enum: Array(6000).fill(1) } } }, /over 10000 characters/],
      [{ call: "a/look", wait: "test/tick" }, /step 2: it has call and wait/],
      [echoing({ a: "{{nobody.x}}" }), /no earlier step/],
    ];
    for (const [step, message] of cases) await fails(-32602, message, [writing("has run\n"), step]);
    assert.deepEqual((await peer.call("host/logs", { pattern: "has run" })).lines, []);
  });

  await t.step("cannot stall the host with a pattern", async () => {
    const [pattern, text] = ["^(a+)+$", `${"a".repeat(200)}!`];
    await fails(-32402, /must be text that matches/, [{ ...echoing({ text }), check: { text: { pattern } } }]);
    await fails(-32403, /no line/, [writing(`${text}\n`), { log: pattern, within: 0 }]);
    await fails(-32402, /got another/, [{ call: "test/fail", args: { message: text }, error: pattern }]);
  });

  await t.step("meets the caller's role in each step, and is audited step by step", async () => {
    const guest = await host.connect("guest-token");
    const add = { call: "test/add", args: { a: 1 } };
    assert.deepEqual(await fails(-32103, /step 2, test\/echo: the role/, [add, echoing({})], guest), [{ sum: 11 }]);
    for (const step of [{ wait: "test/tick" }, { log: "." }, { read: "gabp://game/motd" }]) {
      await fails(-32103, /the role "guest" does not allow it/, [step], guest);
    }
    await fails(-32103, /the role/, [{ call: "host/batch", args: { steps: [echoing({})] } }], guest);
    const calls = await waitFor("the records", () => {
      const records = host.folder.read("audit.jsonl")!.split("\n").slice(0, -1).map((it) => JSON.parse(it));
      const found = records.filter(({ who, what }) => who === "guest" && what === "call");
      return found.length >= 3 && found.slice(0, 3).map(({ name, outcome, within }) => [name, outcome, within]);
    });
    assert.deepEqual(calls, [
      ["test/add", "ok", "host/batch"],
      ["test/echo", "denied", "host/batch"],
      ["host/batch", "denied", undefined],
    ]);
    await fails(-32103, /step 1, a\/careful: it needs the user's confirmation/, [{ call: "a/careful" }]);
  });

  await t.step("keeps to the limits, also by way of batches inside it and of placeholders", async () => {
    const inner = (...steps: object[]) => ({ call: "host/batch", args: { steps } });
    const pauses = (length: number) => Array(length).fill({ sleep: 0 });
    assert.equal((await batch(...pauses(50))).length, 50);
    await fails(-32602, /51 steps .* \(limits.steps\)/, pauses(51));
    await fails(-32602, /step 2, host\/batch: .*limits.steps/, [inner(...pauses(25)), inner(...pauses(25))]);
    await fails(-32602, /limits.step_depth/, [inner(inner(...pauses(1)))]);

    const big = { id: "big", call: "test/big", args: { size: 400_000 } };
    await fails(-32602, /step 2, .*limits.message_size/, [big, echoing({ a: Array(3).fill("{{big}}") })]);
    await fails(
      -32402,
      /step 3, test\/big: it has run, .*limits.message_size/,
      Array(3).fill({ ...big, id: undefined }),
    );
    const deeper = Array.from({ length: 8 }, (_, n) => ({ id: `s${n + 1}`, ...echoing({ a: [[[`{{s${n}}}`]]] }) }));
    await fails(-32602, /limits.json_depth/, [{ id: "s0", ...echoing({}) }, ...deeper]);
  });

  await t.step("is held back by attention from the step at which that opens, but for read-only steps", async () => {
    const steps = [alarming("Out of memory"), { call: "a/look" }, echoing({})];
    assert.equal((await fails(-32401, /step 3, test\/echo: it was not run, .*Out of memory/, steps)).length, 2);
  });
});

Deno.test("a batch's waiting counts against its timeout, which names the step and keeps the results", async () => {
  await using host = await startAdapterHost({ tools: TOOLS, limits: { timeout: "1s" } }, { files });
  const peer = await host.connect();
  for (
    const step of [{ sleep: "1h" }, { log: "never", within: "1h" }, { call: "host/wait", args: { pattern: "no" } }]
  ) {
    const error: any = await peer.callError("host/batch", { steps: [{ sleep: 0 }, step] });
    assert.match(error.message, /timed out after 1s waiting for step 2, /);
    assert.deepEqual([error.code, error.data], [-32403, { results: [{}] }]);
  }
});

for (const way of WAYS) {
  Deno.test(`over MCP (${way}), a batch takes MCP's names and slips, asks the user, and shows earlier results`, async () => {
    const options = { capabilities: { elicitation: {} } };
    await using agent = await Agent.by(way, { manifest: { game: GAME, tools: TOOLS }, files }, options);
    const steps = [
      { id: "a", call: "test_add", args: { a: "1", b: null }, within: null },
      { call: "test/add", args: JSON.stringify({ a: "{{a.sum}}", b: "2" }) },
      { call: "a_careful" },
    ];
    const { results } = await agent.call("host_batch", { steps: JSON.stringify(steps) });
    assert.deepEqual(results, [{ sum: 11 }, { sum: 13 }, { text: "early" }]);
    assert.equal(agent.questions.length, 1);

    agent.answer = () => ({ action: "decline" });
    const { isError, content } = await agent.result("host_batch", { steps });
    assert.match(content[0].text, /step 3, a\/careful: .*the user did not give it/);
    assert.deepEqual([isError, JSON.parse(content[1].text)], [true, { results: results.slice(0, 2) }]);
  });
}
