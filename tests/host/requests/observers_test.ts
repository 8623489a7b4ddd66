// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { RunningHost } from "../../../src/app/running_host.ts";
import { Call } from "../../../src/service/call.ts";
import { defineTool } from "../../../src/service/tool.ts";

async function watchedHost() {
  const running = await RunningHost.create({
    folder: ".",
    roles: { guest: { token: "guest-token", allow: ["a/*"] }, other: { token: "73920145", allow: ["a/*"] } },
  });
  const tools = [
    { name: "a/echo", run: (args: any, call: Call) => Promise.resolve({ args, asText: call.takesJsonText }) },
    { name: "b/closed", run: () => Promise.resolve("done") },
    {
      name: "a/outer",
      run: (_: any, call: Call, caller: any) => caller.openService("author").tools.call("b/closed", {}, call.inner()),
    },
  ];
  running.host.catalog.set("test", { tools: tools.map(defineTool) });
  const { gateway } = running;
  const enter = async (token: string) => {
    const identity = gateway.identify(token)!;
    const seen: any[] = [];
    const stop = gateway.observe(identity, (call) => seen.push(call));
    const { tools } = await gateway.admit(identity, { via: "mcp", peer: "test" });
    return { seen, stop, call: (name: string, args = {}, call = new Call()) => tools.call(name, args, call) };
  };
  const [owner, guest] = [await enter(running.token), await enter("guest-token")];
  return { owner, guest, [Symbol.asyncDispose]: () => running.stop() };
}

const forGabp = () => Object.assign(new Call(), { takesJsonText: true });

Deno.test("an observer hears a call begin and end, with a plain result or the error", async () => {
  await using it = await watchedHost();
  await it.guest.call("a/echo", { n: 1 }, forGabp());
  await assert.rejects(it.guest.call("b/closed"));
  const [began, ended, , failed] = it.owner.seen;
  assert.deepEqual([began.identity.name, began.origin.via, began.name, began.args, began.end], [
    "guest",
    "mcp",
    "a/echo",
    { n: 1 },
    undefined,
  ]);
  assert.deepEqual([ended.id, ended.end.result], [began.id, { args: { n: 1 }, asText: false }]);
  assert.equal(failed.end.error.kind, "denied");
});

Deno.test("a role observes only its own calls, and not those that the author made for it", async () => {
  await using it = await watchedHost();
  await it.owner.call("a/echo");
  await it.guest.call("a/outer");
  assert.deepEqual(it.guest.seen.map(({ name }) => name), ["a/outer", "a/outer"]);
  const [outer, inner] = it.owner.seen.slice(2);
  assert.deepEqual([inner.name, inner.outer, inner.isInner], ["b/closed", outer.id, true]);
});

Deno.test("secrets are hidden from observers in keys, strings and numbers, and the caller's result stays whole", async () => {
  await using it = await watchedHost();
  const args = { list: ["is guest-token"], "guest-token": 73920145 };
  assert.deepEqual((await it.owner.call("a/echo", args) as any).args, args);
  assert.deepEqual(it.owner.seen[1].args, { list: ["is [hidden]"], "[hidden]": "[hidden]" });
  assert.doesNotMatch(JSON.stringify(it.owner.seen[1].end), /guest-token|73920145/);
});

Deno.test("once nobody observes, a result may stay text again", async () => {
  await using it = await watchedHost();
  [it.owner, it.guest].forEach(({ stop }) => stop());
  assert.deepEqual(await it.owner.call("a/echo", {}, forGabp()), { args: {}, asText: true });
  assert.deepEqual(it.owner.seen, []);
});
