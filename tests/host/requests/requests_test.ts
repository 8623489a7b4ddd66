import assert from "node:assert/strict";
import { RemoteService } from "../../../src/client/remote_service.ts";
import { OWNER } from "../../../src/host/access.ts";
import type { AuditRecord } from "../../../src/host/requests/audit_trail.ts";
import { needsGame } from "../../../src/host/requests/requests.ts";
import { Tools } from "../../../src/mcp/tools.ts";
import { Call } from "../../../src/service/call.ts";
import { hostWith } from "../../scenario/recording/recorded_host.ts";

Deno.test("a call that MCP holds back reaches the audit trail, the live page and a recording, once each", async () => {
  let runs = 0;
  await using it = await hostWith({ "a/move": () => ++runs });
  const audited: AuditRecord[] = [];
  it.host.audit.sink = (record) => audited.push(record);
  it.host.attention.report({ severity: "error", summary: "The map is broken" });
  const mcp = new Tools(it.service, it.host.limits, () => {});
  const { text, steps } = await it.recorded(() => mcp.call("a_move", { to: "north" }, new Call()));

  assert.equal(runs, 0);
  assert.deepEqual(audited.filter(({ name }) => name === "a/move").map(({ outcome }) => outcome), ["withheld"]);
  const rows = it.running.gateway.overview(OWNER).calls().calls.filter(({ name }) => name === "a/move");
  assert.deepEqual(rows.map(({ args, error }) => [args, error?.kind]), [[{ to: "north" }, "withheld"]]);
  assert.match(rows[0].error!.message, /was not run.*The map is broken/);
  assert.equal(steps, 0);
  assert.equal(text.match(/^# Left out: "a_move" was not run/gm)?.length, 1);
});

Deno.test("an attached client tells of a held-back call, without its arguments where those are too large", async () => {
  await using it = await hostWith({}, { limits: { message_size: "64KiB" } });
  const { address } = await it.running.serveGabp({ type: "tcp", address: "0" }) as { address: string };
  const remote = await RemoteService.connect({ port: Number(address), token: it.running.token });
  for (const text of ["x".repeat(100_000), "short"]) await remote.tools.withhold("a/say", { text }, "held back");
  remote.close();
  const { calls } = it.running.gateway.overview(OWNER).calls();
  assert.deepEqual(calls.map(({ args, error }) => [args, error?.message]), [[{}, "held back"], [
    { text: "short" },
    "held back",
  ]]);
});

Deno.test("the reason for holding a call back is hidden from a recording where it holds a secret", async () => {
  await using it = await hostWith({}, { roles: { guest: { token: "s3cret", allow: [] } } });
  const { text } = await it.recorded(() => it.service.tools.withhold("a/b", { key: "s3cret" }, "no s3cret here"));
  assert.match(text, /Left out: no \[hidden\] here/);
  assert.doesNotMatch(text, /s3cret/);
});

Deno.test("only a request that may ask something of the game lets a held game run", async () => {
  await using it = await hostWith({ "a/adapters": () => 1 }, {
    tools: {
      "a/file": { file: "deno.json" },
      "a/file_of_game": { file: "deno.json", needs_game: true },
      "a/steps": { steps: [{ sleep: 0 }] },
    },
    resources: { "gabp://game/file": { file: "deno.json" } },
  });
  const needing: string[] = [];
  it.host.requests.listen((request) => void (needsGame(request, it.host.catalog) && needing.push(request.name)));
  for (const name of ["a/adapters", "a/file", "a/file_of_game", "a/steps", "host/status", "host/logs"]) {
    await it.call(name);
  }
  await it.call("host/wait", { pattern: "x", timeout: 0 });
  await it.call("host/batch", { steps: [{ call: "a/adapters" }] });
  await it.service.resources.read("gabp://game/file", new Call());
  await it.service.tools.list(new Call());
  await it.service.tools.withhold("a/adapters", {}, "held back");
  assert.deepEqual(needing, ["a/adapters", "a/file_of_game", "a/adapters"]);
});
