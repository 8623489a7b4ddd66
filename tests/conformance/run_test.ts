import assert from "node:assert/strict";
import { join } from "node:path";
import { CHECKS } from "../../src/conformance/run.ts";
import { FixtureServer } from "../fixtures/gabp_server/server.ts";
import { ROOT } from "../support/paths.ts";
import { waitFor } from "../support/wait.ts";
import { detailOf, EVERYTHING, examine, those } from "./examine.ts";

Deno.test("a correct server of another make passes every check, and is left with no connection", async () => {
  await using server = await FixtureServer.start();
  assert.deepEqual(those(await examine(server, EVERYTHING), "pass"), CHECKS.map(({ id }) => `pass ${id}`));
  await waitFor("the connections to close", () => server.sockets.size === 0);
});

Deno.test("unasked, no tool is called, no listed resource is read, and nothing is changed", async () => {
  await using server = await FixtureServer.start();
  const outcomes = await examine(server);
  assert.deepEqual(those(outcomes, "fail", "warn", "skip"), [
    "skip reads/resource",
    "skip tools/call",
    "skip tools/unknown",
  ]);
  const methods = new Set(server.requests.map(({ method }) => method).filter((it) => it && !/^conformance\//.test(it)));
  assert.deepEqual([...methods].sort(), [
    "attention/current",
    "events/subscribe",
    "events/unsubscribe",
    "resources/list",
    "resources/read",
    "session/hello",
    "state/get",
    "tools/list",
  ]);
  assert.ok(!server.requests.some(({ params }) => params.uri === EVERYTHING.read));
});

Deno.test("the named tool is called once, with its arguments, and its events are judged", async () => {
  await using server = await FixtureServer.start("events-on-call");
  assert.ok(those(await examine(server), "skip").includes("skip events/order"));
  assert.ok(those(await examine(server, EVERYTHING), "pass").includes("pass events/order"));
  const calls = server.requests.filter(({ method }) => method === "tools/call").map(({ params }) => params);
  assert.deepEqual(calls.filter(({ name }) => !String(name).startsWith("conformance/absent-")), [EVERYTHING.call]);
});

Deno.test("a mistyped tool gets a suggestion, and neither it nor the guess is called", async () => {
  await using server = await FixtureServer.start();
  const outcomes = await examine(server, { call: { name: "world/wip", arguments: {} } });
  assert.match(detailOf(outcomes, "tools/call"), /lists no tool "world\/wip": did you mean "world\/wipe"/);
  assert.ok(!server.requests.some(({ params }) => String(params.name).startsWith("world/")));
});

Deno.test("a server that offers only the handshake is warned, and fails nothing", async () => {
  await using server = await FixtureServer.start("hello-only");
  const outcomes = await examine(server);
  assert.deepEqual(those(outcomes, "fail", "warn"), ["warn handshake/capabilities"]);
  assert.equal(detailOf(outcomes, "descriptors/tools"), "the server does not offer tools/list");
  assert.ok(those(outcomes, "pass").includes("pass frames/split"));
});

Deno.test("a server may take one bridge at a time, have no attention open, or flood a subscriber", async () => {
  await Promise.all(["one-connection", "no-attention", "floods"].map(async (trait) => {
    await using server = await FixtureServer.start(trait);
    const expected = trait === "one-connection" ? ["skip auth/isolation"] : [];
    assert.deepEqual(those(await examine(server, EVERYTHING), "fail", "warn", "skip"), expected, trait);
  }));
});

Deno.test("a server that says nothing fails the handshake, and the rest is skipped", async () => {
  await using server = await FixtureServer.start("silent");
  const outcomes = await examine(server, { timeout: 1000 });
  assert.deepEqual(those(outcomes, "pass", "warn", "fail"), ["fail handshake/hello"]);
  assert.match(detailOf(outcomes, "handshake/hello"), /no response within 1s: is this a GABP server/);
});

Deno.test("a server of another protocol is named as such", async () => {
  await using server = await FixtureServer.start("speaks-http");
  const outcomes = await examine(server);
  assert.deepEqual(those(outcomes, "pass", "warn", "fail"), ["fail handshake/hello", "fail messages/frames"]);
  assert.match(detailOf(outcomes, "handshake/hello"), /HTTP\/1.1.*is this a GABP server/);
});

Deno.test("the manual lists every check", () => {
  const manual = Deno.readTextFileSync(join(ROOT, "docs", "conformance.md"));
  assert.deepEqual([...manual.matchAll(/^\| `([a-z]+\/[a-z-]+)`/gm)].map(([, id]) => id), CHECKS.map(({ id }) => id));
});
