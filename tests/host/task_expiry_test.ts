// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { RunningHost } from "../../src/app/running_host.ts";
import { loadManifest } from "../../src/manifest/load.ts";
import { Call } from "../../src/service/call.ts";
import { FakeClock } from "../support/clock.ts";
import { Folder } from "../support/folder.ts";

Deno.test("a finished task expires", async () => {
  const tools = { "a/b": { file: "notes", background: true } };
  using folder = new Folder({ notes: "", "gabp.json": JSON.stringify({ tools, limits: { task_expiry: "50ms" } }) });
  const running = await RunningHost.create((await loadManifest(folder.file("gabp.json"))).manifest);
  await using _stop = { [Symbol.asyncDispose]: () => running.stop() };
  const service = await running.gateway.admit(running.gateway.identify(running.token)!, { via: "gabp", peer: "test" });
  const call = async (name: string, args = {}): Promise<any> => await service.tools.call(name, args, new Call());

  using clock = new FakeClock("Date");
  const task = await call("a/b");
  assert.equal((await call("host/task", { ...task, wait: 30 })).status, "completed");
  clock.advance(50);
  assert.equal((await call("host/status")).tasks.length, 1);
  clock.advance(1);
  assert.equal((await call("host/status")).tasks.length, 0);
  await assert.rejects(call("host/task", task), /kept for 50ms/);
});
