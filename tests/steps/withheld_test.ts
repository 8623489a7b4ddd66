// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { Call } from "../../src/service/call.ts";
import { HostError } from "../../src/service/host_error.ts";
import { hostWith } from "../scenario/recording/recorded_host.ts";

const PIN = "pin4711";
const PEEK = { id: "it", call: "vault/peek" };
const FAIL = { call: "open/echo", expect: { never: true } };
const soon = { within: "10ms" };

/** Steps that fail, each with `PIN` within its reach. */
const FAILING: Record<string, object[]> = {
  expect: [{ ...PEEK, expect: { pin: "0000" } }],
  list: [{ ...PEEK, expect: { list: [] } }],
  key: [{ ...PEEK, expect: { pin471: 1 } }],
  check: [{ ...PEEK, check: { pin: { maxLength: 1 } } }],
  more_keys: [{ ...PEEK, check: { ".": { additionalProperties: false } } }],
  event: [{ call: "vault/tell" }, { wait: "a/news", expect: { pin: "0000" }, ...soon }],
  line: [{ call: "vault/tell" }, { log: "^pin", check: { text: { maxLength: 1 } }, ...soon }],
  earlier_line: [{ call: "vault/tell" }, { log: "^pin" }, FAIL],
  error: [{ call: "vault/fail" }],
  other_error: [{ call: "vault/fail", error: "^no$" }],
  expected_error: [{ call: "vault/fail", error: "." }, FAIL],
  placeholder: [PEEK, { call: "open/echo", args: { a: "{{it.pin471}}" } }],
  argument: [PEEK, { call: "host/logs", args: { limit: "{{it.pin}}" } }],
  expectation: [PEEK, { call: "open/echo", expect: { a: "{{it.pin}}" } }],
  echo: [
    PEEK,
    { id: "b", call: "open/echo", args: { a: "{{it.pin}}" } },
    { call: "open/echo", args: { a: "{{b.a}}" } },
    FAIL,
  ],
  repeated: [{ repeat: [{ call: "vault/fail" }], until: FAIL }],
  until: [{ repeat: [{ sleep: 0 }], until: { ...PEEK, expect: { pin: "0000" } }, ...soon }],
  repeated_result: [{ repeat: [PEEK], until: { ...FAIL, args: { never: "{{it.pin}}" } }, ...soon }],
  after_repeat: [{ id: "r", repeat: [{ sleep: 0 }], until: PEEK }, { ...FAIL, args: { a: "{{r.pin}}" } }],
  nested: [{ call: "s/expect" }],
  batch: [{ call: "host/batch", args: { steps: [PEEK] } }, FAIL],
  logs: [{ call: "vault/tell" }, { call: "host/logs" }, FAIL],
  wait: [{ call: "vault/tell" }, { call: "host/wait", args: { channel: "a/news", cursor: 0 } }, FAIL],
  attention: [{ call: "vault/tell" }, { call: "host/status" }, FAIL],
  task: [{ id: "t", call: "vault/later" }, { call: "host/task", args: { taskId: "{{t.taskId}}", wait: 20 } }, FAIL],
};

async function vaultHost() {
  const peek = () => ({ pin: PIN, [PIN]: 1, list: [PIN] });
  const it: Awaited<ReturnType<typeof hostWith>> = await hostWith({
    "vault/peek": peek,
    "vault/later": peek,
    "vault/fail": () => Promise.reject(new HostError("failed", `the output says "${PIN}"`)),
    "vault/down": () => Promise.reject(new HostError("unavailable", "the game has been stopped")),
    "vault/tell": () => {
      it.host.log("stdout", PIN);
      it.host.events.emit("a/news", { pin: PIN });
      it.host.attention.report({ severity: "info", summary: PIN });
    },
    "open/echo": (args) => args,
  }, {
    roles: { guest: { token: "guest-token", allow: ["s/*", "open/*", "host/*"] } },
    tools: {
      ...Object.fromEntries(Object.entries(FAILING).map(([name, steps]) => [`s/${name}`, { steps }])),
      "s/pick": { steps: [PEEK], pick: "name" },
      "s/shown": { steps: [PEEK], pick: "pin" },
      "s/down": { steps: [{ call: "vault/down" }] },
      "s/open": { steps: [PEEK, { call: "s/shown" }, { call: "open/echo", args: { n: 1 }, expect: { n: 2 } }] },
    },
  });
  return { ...it, guest: await it.enter("guest-token") };
}

/** All that a client gets of a call that fails. */
async function allOf({ service }: any, name: string) {
  const progress: unknown[] = [];
  const call = Object.assign(new Call(), { onProgress: (it: unknown) => progress.push(it) });
  const { message, data } = await service.tools.call(name, {}, call).then(() => assert.fail(name), (it: any) => it);
  return { message, data, progress };
}

Deno.test("a steps tool that fails tells a role nothing that its steps got by the author's rights", async () => {
  await using it = await vaultHost();
  for (const name of [...Object.keys(FAILING), "pick"]) {
    assert.match(JSON.stringify(await allOf(it, `s/${name}`)), /4711/, `the owner's ${name}`);
    assert.doesNotMatch(JSON.stringify(await allOf(it.guest, `s/${name}`)), /4711/, name);
  }
  assert.deepEqual((await it.guest.call("host/status")).tasks, []);
});

Deno.test("the question before a step that needs confirmation shows no secret", async () => {
  await using it = await hostWith({}, {
    roles: { other: { token: PIN, allow: [] } },
    tools: {
      "s/careful": { confirm: true, steps: [{ sleep: 0 }], params: { pin: "string" } },
      "s/login": { steps: [{ call: "s/careful", args: { pin: PIN } }] },
    },
  });
  const [call, questions] = [new Call(), [] as unknown[]];
  call.ask = ({ params }) => (questions.push(params.message), Promise.resolve({ action: "accept" }));
  await it.service.tools.call("s/login", {}, call);
  assert.match(String(questions), /with \{"pin":"\[hidden\]"\}/);
});

Deno.test("a role still learns which step failed, and all that it could have found out itself", async () => {
  await using it = await vaultHost();
  assert.match(
    (await allOf(it.guest, "s/expect")).message,
    /step 1, vault\/peek: expected "pin" to be "0000".*withheld/,
  );
  assert.match((await allOf(it.guest, "s/down")).message, /step 1, vault\/down: the game has been stopped$/);
  const { message, data } = await allOf(it.guest, "s/open");
  assert.match(message, /step 3, open\/echo: expected "n" to be 2, got 1$/);
  assert.deepEqual(data.results, [null, PIN]);
});
