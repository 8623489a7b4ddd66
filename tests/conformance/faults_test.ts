import assert from "node:assert/strict";
import { CHECKS } from "../../src/conformance/run.ts";
import { FixtureServer } from "../fixtures/gabp_server/server.ts";
import { detailOf, EVERYTHING, examine, those } from "./examine.ts";

/** A fault, the cause that its first finding gives, and all the findings that it leads to. */
const CASES: [string, RegExp, ...string[]][] = [
  ["never-welcomes", /-32101.*is the token right/, "fail handshake/hello"],
  ["no-app-version", /"app.version" is missing/, "fail handshake/welcome"],
  ["schema-version", /"schemaVersion" must/, "fail handshake/welcome"],
  ["extra-welcome-field", /"mood"/, "warn handshake/welcome"],
  ["hides-method", /attention\/current is served/, "fail handshake/capabilities"],
  ["no-title", /"tools\[0\].title" is missing/, "fail descriptors/tools"],
  ["dotted-name", /"world.wipe"/, "fail descriptors/tools"],
  ["twin-names", /two tools are named "world\/echo"/, "fail descriptors/tools"],
  ["dangling-ref", /inputSchema of "world\/echo"/, "warn descriptors/tools"],
  ["extra-tool-field", /has "tools\[\].requiresAuth", which/, "warn descriptors/tools"],
  ["bad-uri", /"resources\[0\].uri"/, "fail descriptors/resources"],
  ["attention-shape", /"attention.blocking" is missing/, "fail descriptors/attention"],
  ["text-timestamp", /"timestamp" must be/, "fail reads/state"],
  ["no-content", /"content" is missing/, "fail reads/resource"],
  ["subscribe-shape", /"subscribed" is missing/, "fail events/subscribe"],
  ["subscribes-nothing", /did not confirm/, "warn events/subscribe"],
  ["odd-channel", /"World.Tock"/, "warn events/subscribe"],
  ["unsubscribe-shape", /"unsubscribed" is missing/, "fail events/unsubscribe"],
  ["ignores-unsubscribe", /events still come/, "fail events/unsubscribe"],
  ["lists-absent-tool", /-32400/, "fail tools/call"],
  ["wrong-result", /"text" must be a string/, "warn tools/call"],
  ["any-tool", /got a result/, "fail tools/unknown"],
  ["no-code-32400", /expected error -32400/, "warn tools/unknown"],
  ["no-hello-needed", /got a result/, "fail auth/required", "fail auth/wrong-token", "fail auth/no-token"],
  ["no-code-32100", /expected error -32100/, "warn auth/required"],
  ["token-prefix", /wrong token got a result/, "fail auth/wrong-token"],
  ["open-after-refusal", /tools\/list was served/, "fail auth/wrong-token"],
  ["leaks-token", /gives the right token away/, "fail auth/wrong-token"],
  ["no-code-32101", /expected error -32101/, "warn auth/wrong-token", "warn auth/no-token"],
  ["token-optional", /no token got a result/, "fail auth/no-token"],
  ["shared-session", /another connection/, "fail auth/isolation"],
  ["needs-whole-header", /in pieces/, "fail frames/split"],
  ["one-frame-per-read", /two requests in one write/, "fail frames/joined"],
  ["small-buffer", /1000000 bytes/, "warn frames/large"],
  ["reads-characters", /count characters/, "fail text/received"],
  ["decodes-each-read", /split inside its characters/, "fail text/split"],
  ["writes-characters", /must count the bytes/, "fail tools/call", "fail text/sent", "fail messages/frames"],
  ["writes-latin1", /not valid UTF-8/, "fail tools/call", "fail text/sent", "fail messages/frames"],
  ["mojibake", /came back as "GrÃ¼/, "warn text/sent"],
  ["any-method", /got a result: expected error -32601/, "fail errors/method"],
  ["no-code-32601", /got error -31000/, "fail errors/method"],
  ["no-code-32602", /expected error -32602/, "fail errors/params"],
  ["no-code-32600", /expected error -32600/, "fail errors/request"],
  ["any-version", /gabp\/99.* got a result/, "fail errors/version"],
  ["hangs-up-on-bad-json", /closed the connection/, "warn errors/json"],
  ["any-resource", /got a result/, "fail errors/resource"],
  ["no-code-32300", /expected error -32300/, "warn errors/resource"],
  ["crosses-ids", /by itself it got/, "fail connections/overlap"],
  ["seq-repeats", /seq 0 came after seq 0/, "fail events/order"],
  ["seq-swapped", /seq 0 came after seq 1/, "fail events/order"],
  ["seq-gaps", /lost events/, "warn events/order"],
  ["unasked-events", /"world\/gossip"/, "warn events/unasked"],
  ["bare-line-feeds", /bare line feed/, "fail messages/frames"],
  ["wrong-content-type", /"text\/plain"/, "fail messages/frames"],
  ["no-content-type", /no Content-Type/, "warn messages/frames"],
  ["both-fields", /exactly one of "result" and "error"/, "fail messages/envelopes"],
  ["no-version", /"v" is missing/, "fail messages/envelopes"],
  ["no-payload", /"payload" is missing/, "fail messages/envelopes"],
  ["text-codes", /"error.code" must be an integer/, "fail messages/envelopes"],
  ["extra-envelope-field", /"took"/, "warn messages/envelopes"],
  ["answers-twice", /answered twice/, "fail messages/ids"],
  ["stray-response", /the id of no request/, "fail messages/ids"],
];

/** These end the server, which the checker tries again for the whole of its timeout. */
const FATAL_CASES: typeof CASES = [
  ["one-session-ever", /no longer opens a session.*Used up/, "fail handshake/capabilities"],
  ["dies-on-bad-json", /no longer opens a session/, "fail errors/json"],
  ["dies-on-half-frame", /no longer opens a session/, "fail connections/dropped"],
];

async function examineBroken(fault: string, timeout: number) {
  await using server = await FixtureServer.start(fault);
  const outcomes = await examine(server, { ...EVERYTHING, timeout });
  assert.ok(!JSON.stringify(outcomes).includes(server.token.slice(0, 8)), "the report shows the token");
  return outcomes;
}

async function expectFindings(t: Deno.TestContext, cases: typeof CASES, timeout: number) {
  // A run mostly waits, so they overlap.
  const runs = await Promise.all(cases.map(([fault]) => examineBroken(fault, timeout)));
  for (const [at, [fault, cause, ...findings]] of cases.entries()) {
    await t.step(`${fault}: ${findings.join(", ")}`, () => {
      assert.deepEqual(
        those(runs[at], "fail", "warn"),
        findings,
        JSON.stringify(runs[at].filter((it) => it.status !== "pass")),
      );
      assert.match(detailOf(runs[at], findings[0].slice(5)), cause);
    });
  }
}

Deno.test("a server broken in one way is caught by the check for it, and by no unrelated one", (t) =>
  expectFindings(t, CASES, 30_000));

Deno.test("a server that goes down is caught by the check that brought it down", (t) =>
  expectFindings(t, FATAL_CASES, 4000));

Deno.test("every check is shown to find something", () => {
  const caught = new Set([...CASES, ...FATAL_CASES].flatMap(([, , ...findings]) => findings.map((it) => it.slice(5))));
  assert.deepEqual(CHECKS.map(({ id }) => id).filter((id) => !caught.has(id)), []);
});
