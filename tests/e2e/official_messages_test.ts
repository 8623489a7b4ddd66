import assert from "node:assert/strict";
import { join } from "node:path";
import { startAdapterHost } from "../support/adapter_host.ts";
import { officialFiles, testNeeding } from "../support/needs.ts";
import { officialFaults } from "../support/official_schemas.ts";
import { OFFICIAL } from "../support/paths.ts";
import { NO_ID, request } from "../support/peer.ts";

function messages(kind: "valid" | "invalid") {
  const folder = join(OFFICIAL, "CONFORMANCE", "1.0", kind);
  return [...Deno.readDirSync(folder)].map(({ name }) => name).filter((name) => name.endsWith(".json")).sort()
    .map((name) => ({ name, message: JSON.parse(Deno.readTextFileSync(join(folder, name))) }));
}

testNeeding([officialFiles()], "the tests' judge agrees with the official verdicts", () => {
  assert.ok(messages("valid").length > 0);
  for (const { name, message } of messages("valid")) assert.deepEqual(officialFaults(message), [], name);
  for (const { name, message } of messages("invalid")) assert.notDeepEqual(officialFaults(message), [], name);
  assert.notDeepEqual(officialFaults({ v: "gabp/1", id: NO_ID, type: "response", result: {} }, "tools/list"), []);
});

testNeeding([officialFiles()], "each official invalid message is refused, and the session lives on", async () => {
  await using host = await startAdapterHost();
  const peer = await host.connect();
  const codes = [];
  for (const { message } of messages("invalid")) {
    codes.push((await peer.send(message)).error.code);
    assert.deepEqual(await peer.call("test/add", { a: 1, b: 2 }), { sum: 3 });
  }
  assert.deepEqual(codes, [-32600, -32600, -32600, -32600, -32200, -32400, -32602, -32600]);
});

/** What GABS 1.1.0 asks during a start and two calls. It puts arguments under `parameters`, and polls for attention. */
function requestsOfGabs(token: string) {
  const clientInfo = { name: "gabs", version: "1.1.0" };
  const poll = () => request("attention/current", {});
  const say = (parameters: object) => request("tools/call", { name: "chat/say", parameters });
  return [
    request("session/hello", {
      token,
      bridgeVersion: "1.1.0",
      platform: "linux",
      launchId: crypto.randomUUID(),
      clientInfo,
    }),
    request("tools/list", {}),
    poll(),
    request("events/subscribe", { channels: ["opened", "updated", "cleared"].map((it) => `attention/${it}`) }),
    poll(),
    say({ text: "Grüße" }),
    poll(),
    say({}),
  ];
}

Deno.test("the requests that GABS makes are all answered, in the environment that GABS gives", async () => {
  const token = "0123456789abcdef".repeat(4);
  const tools = { "chat/say": { params: { text: "string" }, game: true } };
  await using host = await startAdapterHost({ tools }, {
    env: { GABP_TOKEN: token, GABP_SERVER_PORT: "0", GABS_GAME_ID: "lobby" },
  });
  const peer = await host.connect(null);
  const responses = [];
  for (const message of requestsOfGabs(token)) responses.push(await peer.send(message));
  const [welcome, list, attention, subscribe, , said, , unsaid] = responses;
  assert.equal(welcome.result.agentId, "gabp-host-lobby");
  assert.ok(list.result.tools.some((tool: { name: string }) => tool.name === "test/echo"));
  assert.deepEqual(attention.result, { attention: null });
  assert.equal(subscribe.result.subscribed.length, 3);
  assert.deepEqual(said.result, { text: "Grüße" });
  assert.deepEqual(unsaid.error, {
    code: -32602,
    message: 'Cannot call "chat/say": argument "text" is missing: give a string',
  });
  assert.equal(responses.filter((response) => "result" in response).length, 7);
});
