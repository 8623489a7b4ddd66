// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { echoing, ticking, writing } from "../steps/stand_in.ts";
import { startAdapterHost } from "../support/adapter_host.ts";
import { runHost } from "../support/host_process.ts";

Deno.test("a steps tool", async (t) => {
  const tools = {
    "a/sum": {
      params: { a: "integer", b: { type: "integer", optional: true } },
      steps: [{ id: "first", call: "test/add", args: { a: "{{a}}", b: "{{b}}" } }, echoing({ total: "{{first.sum}}" })],
    },
    "a/picked": { steps: [ticking(4), { wait: "test/tick" }], pick: "n" },
    "a/quoting": { params: { text: "string" }, steps: [echoing({ text: "<{{text}}>" })] },
    "a/login": {
      steps: [
        { call: "a/sum", args: { a: 1 } },
        echoing({ key: "{{env.SECRET}}" }),
        { ...echoing({ key: "wrong" }), expect: { key: `${"x".repeat(188)}{{env.SECRET}}` } },
      ],
    },
  };
  await using host = await startAdapterHost({
    tools,
    game: {
      stop: { steps: [writing("last words\n"), { log: "^last words" }, { call: "test/exit", args: { code: 7 } }] },
    },
    roles: { guest: { token: "guest-token", allow: ["a/*"] } },
  }, { env: { SECRET: "hunter22" } });
  const guest = await host.connect("guest-token");

  await t.step("gives its last step's result to a role that may use no other tool", async () => {
    assert.deepEqual(await guest.call("a/sum", { a: 1, b: 2 }), { total: 3 });
    assert.deepEqual(await guest.call("a/sum", { a: 1 }), { total: 11 });
    assert.equal(await guest.call("a/picked"), 4);
    assert.equal((await guest.callError("test/add", { a: 1 })).code, -32103);
  });

  await t.step("keeps an argument text", async () => {
    const text = `{{env.SECRET}} {{text}} {{"{{"}}`;
    assert.deepEqual(await guest.call("a/quoting", { text }), { text: `<${text}>` });
  });

  await t.step("fails without a secret, or the result of a tool that the role may not call", async () => {
    const error: any = await guest.callError("a/login");
    assert.match(error.message, /^Cannot call "a\/login": step 3, test\/echo: expected "key" to be "x+\[hid/);
    assert.doesNotMatch(JSON.stringify(error), /hunt/);
    assert.deepEqual([error.code, error.data], [-32402, { results: [{ total: 11 }, null] }]);
  });

  await t.step("can stop the game", async () => {
    assert.equal((await (await host.connect()).call("host/game", { action: "stop" })).exitCode, 7);
  });
});

Deno.test("steps that call each other in a circle are refused when the manifest loads, with their lines", async () => {
  const tool = (name: string, next: string) => `[tools."a/${name}"]\nsteps = [{ call = "a/${next}" }]\n`;
  const manifest = tool("in", "one") + tool("one", "two") + tool("two", "one") + tool("self", "self");
  const { code, stderr } = await runHost({ manifest, args: ["check"] });
  assert.deepEqual([code, stderr.match(/^\S+|\(.*\)/gm)], [2, [
    ...["gabp.toml:4:", "(a/one → a/two → a/one)", "gabp.toml:6:", "(a/two → a/one → a/two)"],
    ...["gabp.toml:8:", "(a/self → a/self)"],
  ]]);
});

Deno.test("a circle through a repeat, and a wrong step inside one, are refused when the manifest loads", async () => {
  const tool = (name: string, step: string) =>
    `[tools."a/${name}"]\nsteps = [{ repeat = [${step}], until.log = "a" }]\n`;
  const manifest = tool("self", `{ call = "a/self" }`) + tool("file", `{ include = "a.steps.toml" }`);
  const { code, stderr } = await runHost({ manifest, args: ["check"] });
  assert.match(`${code} ${stderr}`, /^2 gabp.toml:2: .*a\/self → a\/self.*\ngabp.toml:4: .*"include" is no key/);
});
