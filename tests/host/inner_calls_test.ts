// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { RunningHost } from "../../src/app/running_host.ts";
import { Call } from "../../src/service/call.ts";
import { defineTool } from "../../src/service/tool.ts";

/** A host in this process whose tool "a/outer" calls the tool that its argument names, with `rights`. */
async function hostWith(tools: object[]) {
  const running = await RunningHost.create({
    folder: ".",
    roles: { guest: { token: "guest-token", allow: ["a/*", "attention/*"] } },
  });
  const outer = {
    name: "a/outer",
    async run({ name, args = {}, rights = "caller" }: any, call: Call, caller: any) {
      const service = caller.openService(rights);
      try {
        return await service.tools.call(name, args, call.inner());
      } finally {
        service.close();
      }
    },
  };
  const specs = tools.map((it: any) => ({
    run: () => Promise.resolve("done"),
    ...it.run === "outer" ? { ...it, run: outer.run } : it,
  }));
  running.host.catalog.set("test", { tools: [outer, ...specs].map(defineTool) });
  const records: any[] = [];
  running.host.audit.sink = (record) => records.push(record);
  const service = await running.gateway.admit(running.gateway.identify("guest-token")!, { via: "gabp", peer: "test" });
  return { host: running.host, service, records, [Symbol.asyncDispose]: () => running.stop() };
}

/** A tool that waits until it is cancelled, and tells why. */
function waitingTool() {
  const [started, cancelled] = [Promise.withResolvers<void>(), Promise.withResolvers<any>()];
  const run = (_args: unknown, call: Call) => {
    call.onCancel(cancelled.resolve);
    started.resolve();
    return new Promise(() => {});
  };
  return { spec: { name: "a/wait", run }, started: started.promise, cancelled: cancelled.promise };
}

Deno.test("an inner call meets the caller's role, unless the manifest's author wrote it", async () => {
  await using it = await hostWith([{ name: "a/open" }, { name: "b/closed" }]);
  assert.equal(await it.service.tools.call("a/outer", { name: "a/open" }, new Call()), "done");
  await assert.rejects(it.service.tools.call("a/outer", { name: "b/closed" }, new Call()), { kind: "denied" });
  assert.equal(await it.service.tools.call("a/outer", { name: "b/closed", rights: "author" }, new Call()), "done");
});

Deno.test("an inner call is audited as the caller's, with the call that it is part of", async () => {
  await using it = await hostWith([{ name: "b/closed" }]);
  await it.service.tools.call("a/outer", { name: "b/closed", rights: "author" }, new Call());
  const calls = it.records.filter(({ what }) => what === "call").map(({ who, name, within }) => [who, name, within]);
  assert.deepEqual(calls, [["guest", "b/closed", "a/outer"], ["guest", "a/outer", undefined]]);
});

Deno.test("an inner call is cancelled with its outer one", async () => {
  const waiting = waitingTool();
  await using it = await hostWith([waiting.spec]);
  const call = new Call();
  const outcome = assert.rejects(it.service.tools.call("a/outer", { name: "a/wait" }, call), { kind: "cancelled" });
  await waiting.started;
  call.cancel();
  assert.equal((await waiting.cancelled).kind, "cancelled");
  await outcome;
});

Deno.test("an inner call ends at its outer one's deadline, however long its own is", async () => {
  const waiting = waitingTool();
  await using it = await hostWith([{ ...waiting.spec, timeout: 3_600_000 }, {
    name: "a/brief",
    timeout: 20,
    run: "outer",
  }]);
  await assert.rejects(it.service.tools.call("a/brief", { name: "a/wait" }, new Call()), /"a\/brief".*after 20ms/);
  assert.equal((await waiting.cancelled).kind, "timeout");
});

Deno.test("an inner call does not wait for the turn that its outer one holds, and other calls still do", async () => {
  const waiting = waitingTool();
  await using it = await hostWith([waiting.spec, { name: "a/open" }, {
    name: "a/alone",
    concurrency: 1,
    run: "outer",
  }]);
  const twice = (name: string) => ({ name: "a/alone", args: { name: "a/alone", args: { name } } });
  assert.equal(await it.service.tools.call("a/alone", twice("a/open"), new Call()), "done");

  const [first, second] = [new Call(), new Call()];
  const outcomes = [first, second].map((call) => it.service.tools.call("a/alone", twice("a/wait"), call));
  await waiting.started;
  assert.equal(second.waitingFor, "earlier calls to finish");
  [second, first].forEach((call) => call.cancel());
  await Promise.allSettled(outcomes);
});

Deno.test("blocking attention holds an inner call back only for a front end that asks", async () => {
  await using it = await hostWith([
    { name: "a/act" },
    { name: "a/see", tags: ["read-only"] },
    { name: "a/safe", tags: ["attention-bypass"], run: "outer" },
  ]);
  it.host.attention.report({ severity: "error", summary: "Out of memory" });
  const heeding = () => Object.assign(new Call(), { heedsAttention: true });
  assert.equal(await it.service.tools.call("a/safe", { name: "a/act" }, new Call()), "done");
  assert.equal(await it.service.tools.call("a/safe", { name: "a/see" }, heeding()), "done");
  await assert.rejects(it.service.tools.call("a/safe", { name: "a/act" }, heeding()), {
    kind: "withheld",
    message: /"a\/act": it was not run, because the game needs attention \(error\): "Out of memory"/,
  });
});
