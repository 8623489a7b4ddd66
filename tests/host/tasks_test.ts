import assert from "node:assert/strict";
import { startAdapterHost } from "../support/adapter_host.ts";
import { startHost } from "../support/host_process.ts";
import { waitFor, waitUntilGone } from "../support/wait.ts";

Deno.test("a background task", async (t) => {
  await using host = await startAdapterHost({
    tools: {
      "test/hold": { game: true, background: true },
      "test/fail": { game: true, background: true, params: { message: "string" } },
      "a/sleep": { shell: "echo $$ > pid; sleep 600", background: true },
      "a/hasty": { shell: ["sleep", "600"], background: true, timeout: "50ms" },
    },
  });
  const peer = await host.connect();
  await peer.toolNames();

  await t.step("returns its id at once, reports progress, outlives its client, and keeps its result", async () => {
    const starter = await host.connect();
    const { taskId } = await starter.call("test/hold");
    await starter.result("session/goodbye");
    await starter.closed();
    await peer.call("test/progress", { progress: 3, total: 10, message: "Carving" });
    const progress = { progress: 3, total: 10, message: "Carving" };
    assert.deepEqual(await peer.call("host/task", { taskId, wait: 0.02 }), { status: "working", progress });
    const waiting = peer.call("host/task", { taskId, wait: 30 });
    await peer.call("test/release");
    assert.deepEqual(await waiting, { status: "completed", progress, result: { id: 1 } });
    assert.equal((await peer.call("host/task", { taskId, cancel: true })).status, "completed");
  });

  await t.step("is validated before it starts, and keeps its failure", async () => {
    assert.equal((await peer.callError("test/fail")).code, -32602);
    assert.deepEqual(
      await peer.call("host/task", { ...await peer.call("test/fail", { message: "No room" }), wait: 30 }),
      {
        status: "failed",
        error: 'Cannot finish "test/fail": No room',
      },
    );
    assert.match(
      (await peer.call("host/task", { ...await peer.call("a/hasty"), wait: 30 })).error,
      /timed out after 50ms/,
    );
  });

  await t.step("that is cancelled has its program ended", async () => {
    const { taskId } = await peer.call("a/sleep");
    const pid = Number(await waitFor("the program", () => host.folder.read("pid")));
    assert.equal((await peer.call("host/task", { taskId, cancel: true })).status, "cancelled");
    await waitUntilGone(pid);
  });
});

Deno.test("tasks are capped: a finished one makes room, and working ones are never dropped", async () => {
  const tools = { "a/sleep": { shell: ["sleep", "600"], background: true } };
  await using host = await startHost({ manifest: { tools, limits: { tasks: 2 } } });
  const peer = await host.connect();
  const [first, second] = [await peer.call("a/sleep"), await peer.call("a/sleep")];
  const { code, message } = await peer.callError("a/sleep");
  assert.deepEqual([code, message.includes("limits.tasks")], [-32401, true]);
  await peer.call("host/task", { ...second, cancel: true });
  await peer.call("a/sleep");
  assert.match((await peer.callError("host/task", second)).message, /there is no task/);
  assert.equal((await peer.call("host/task", first)).status, "working");
});

Deno.test("concurrency lets that many calls work, and the others follow in order", async () => {
  await using host = await startAdapterHost({ tools: { "test/hold": { game: true, concurrency: 2 } } });
  const peer = await host.connect();
  await peer.toolNames();
  const calls = Promise.all(Array.from({ length: 5 }, () => peer.call("test/hold")));
  const batches = [];
  for (let n = 0; n < 3; n++) batches.push((await peer.call("test/release")).released);
  const ids = (await calls).map(({ id }) => id);
  assert.deepEqual([batches, ids], [[2, 2, 1], ids.toSorted((a, b) => a - b)]);
});

Deno.test("a call that times out is cancelled in the game, once, and its error points to background", async () => {
  await using host = await startAdapterHost({ tools: { "test/hold": { game: true, timeout: "100ms" } } });
  const peer = await host.connect();
  await peer.toolNames();
  const { code, message } = await peer.callError("test/hold");
  assert.deepEqual([code, /after 100ms waiting for the game's answer.*background = true/.test(message)], [
    -32403,
    true,
  ]);
  assert.deepEqual(await peer.call("test/release"), { released: 1 });
  assert.equal((await peer.call("host/logs", { pattern: "^cancelled" })).lines.length, 1);
});

Deno.test("over GABP, a tool that needs confirmation is refused with the reason, and does not run", async () => {
  await using host = await startHost({ manifest: { tools: { "a/b": { shell: ["touch", "ran"], confirm: true } } } });
  const { code, message } = await (await host.connect()).callError("a/b");
  assert.deepEqual([code, /confirmation.*cannot ask/.test(message), host.folder.read("ran")], [
    -32103,
    true,
    undefined,
  ]);
});
