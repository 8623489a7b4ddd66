// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { checkManifest } from "../../src/manifest/check.ts";
import { manifestWarnings } from "../../src/manifest/warnings.ts";
import { echoing } from "../steps/stand_in.ts";

Deno.test("credentials and certificates that cannot work are errors of the manifest", () => {
  const faults = (http: object) =>
    checkManifest({ tools: { "a/b": { params: { x: "string" }, http } } }).map(({ message }) => message).join();
  const url = "https://127.0.0.1/";
  assert.match(faults({ url: "https://a:b@127.0.0.1/", auth: { user: "a" } }), /auth cannot be used with a user/);
  assert.match(faults({ url, auth: { user: "a" }, headers: { Authorization: "x" } }), /an Authorization header/);
  assert.match(faults({ url, auth: { user: "a:b" } }), /user must not hold ":"/);
  assert.match(faults({ url: "https://a:{{x}}@127.0.0.1/" }), /lets an argument choose/);
  assert.match(faults({ url, certificate: "{{x}}.pem" }), /whom to trust/);
  assert.match(faults({ url: "http://127.0.0.1/", certificate: "a.pem" }), /starts with https/);
});

Deno.test("a websocket action that cannot work is an error of the manifest", () => {
  const url = "ws://127.0.0.1:1/";
  const faults: [object, RegExp][] = [
    [{ url }, /nothing to send/],
    [{ url, text: "a", json: {} }, /together with "json"/],
    [{ url, text: "a", id_key: "id" }, /needs json to be a table/],
    [{ url: "http://127.0.0.1/", text: "a" }, /write it as in "ws:/],
    [{ url: "ws://{{t}}/", text: "a" }, /choose the host/],
    [{ url, text: "{{nothing}}" }, /not a parameter/],
  ];
  for (const [websocket, cause] of faults) {
    assert.match(checkManifest({ tools: { "a/b": { params: { t: "string" }, websocket } } })[0].message, cause);
  }
});

Deno.test("what is wrong with a tool's steps is found when the manifest loads", () => {
  const params = { at: { type: "object", properties: { x: { type: "integer" } } } };
  const cases: [object, RegExp][] = [
    [{ steps: [] }, /one or more steps/],
    [{ steps: [{ cal: "a/b" }] }, /Unknown key "cal" .*did you mean "call"/],
    [{ steps: [{ call: "a/act", looks_like: "a.png" }] }, /Unknown key "looks_like"/],
    [{ steps: [{ id: "today", call: "a/act" }, { log: "{{todya.date}}" }] }, /step 2: .*did you mean "today"/],
    [{ params, steps: [{ log: "{{at.y}}" }] }, /not a property of at/],
    [{ params, steps: [{ id: "at", call: "a/act" }] }, /the id "at" is a parameter's/],
    [{ steps: [{ call: "a/act", within: 1 }] }, /a\/act needs the tag "read-only"/],
    [{ steps: [{ call: "a/act" }], match: "x" }, /does not apply to a steps action/],
  ];
  for (const [tool, message] of cases) {
    const problems = checkManifest({ tools: { "a/act": { file: "x" }, "a/b": tool } });
    assert.deepEqual(problems.map((it) => message.test(it.message) || it.message), [true]);
  }
  assert.match(checkManifest({ resources: { "gabp://a/b": { steps: [{ sleep: 1 }] } } })[0].message, /only in a tool/);
  const tools = { "a/b": { description: "B.", steps: [echoing({ a: "{{env.GABP_NEVER_SET}}" })] } };
  assert.deepEqual(manifestWarnings({ folder: ".", tools } as any).map(({ path }) => path.join(".")), [
    "tools.a/b.steps.0.args.a",
  ]);
});

Deno.test("a path to pick in another notation is an error of the manifest", () => {
  for (const pick of ["$.players", "players[0]", ".players", ""]) {
    assert.match(checkManifest({ tools: { "a/b": { file: "players.json", pick } } })[0].message, /"players\.0\.name"/);
  }
});
