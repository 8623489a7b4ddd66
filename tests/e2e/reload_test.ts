import assert from "node:assert/strict";
import { startHost } from "../support/host_process.ts";
import { fixtureGame } from "../support/paths.ts";
import { waitFor } from "../support/wait.ts";

const GAME = `game = { command = ${JSON.stringify(fixtureGame("adapter_game"))}, adapter = true }\n`;
const withTool = (name: string, more = "") => `${GAME}tools."${name}" = { shell = ["echo", "${name}"] }\n${more}`;

Deno.test("a manifest that is saved", async (t) => {
  const slow = `tools."a/slow" = { shell = "touch began; until [ -e go ]; do sleep 0.02; done; echo done" }`;
  await using host = await startHost({ manifest: withTool("a/first", slow) });
  const { folder } = host;
  const peer = await host.connect();
  await peer.subscribe("system/status", "test/tick");
  const heard = (event: string) => peer.nextEvent("system/status", (it) => it.event === event);
  const own = async () => (await peer.toolNames()).filter((name) => name.startsWith("a/"));

  await t.step("swaps the tools, and keeps the client, its subscriptions, the running calls and the game", async () => {
    const { pid } = await peer.call("test/env");
    const running = Promise.all([peer.call("a/slow"), peer.call("test/hold")]);
    await waitFor("the slow call", () => folder.read("began") !== undefined);
    host.writeManifest(withTool("a/second"));
    await heard("reloaded");
    assert.deepEqual(await own(), ["a/second"]);
    folder.write("go", "");
    await peer.call("test/release");
    assert.deepEqual((await running)[0], { text: "done" });
    await peer.call("test/burst", { count: 1 });
    assert.deepEqual([(await peer.call("test/env")).pid, peer.events("test/tick").length], [pid, 1]);
  });

  await t.step("by rename, or after being missing, is reloaded every time, and the tools stay in between", async () => {
    for (const name of ["a/one", "a/two", "a/six", "a/ten"]) {
      if (name === "a/six") {
        Deno.removeSync(folder.file("gabp.toml"));
        assert.equal((await peer.call("host/wait", { channel: "system/status", timeout: 0.5 })).matched, false);
        assert.deepEqual(await own(), ["a/two"]);
      }
      Deno.renameSync(folder.write("draft", withTool(name)), folder.file("gabp.toml"));
      await heard("reloaded");
      assert.deepEqual(await peer.call(name), { text: name });
    }
  });

  await t.step("broken or empty is reported, and the old one stays until it is mended", async () => {
    for (
      const [broken, cause] of [["", /is empty/], [
        withTool("a/new", "timout = 1"),
        /gabp\.toml:3: Unknown key "timout"/,
      ]] as const
    ) {
      host.writeManifest(broken);
      await heard("reload-failed");
      await host.said(cause);
      assert.match((await peer.call("host/status")).manifestError, cause);
      assert.deepEqual(await own(), ["a/ten"]);
    }
    host.writeManifest(withTool("a/ten"));
    await heard("reloaded");
    assert.equal((await peer.call("host/status")).manifestError, undefined);
  });

  await t.step("gives each call made meanwhile exactly one answer", async () => {
    let isReloaded = false;
    heard("reloaded").then(() => isReloaded = true);
    host.writeManifest(withTool("a/last"));
    for (let n = 0; !isReloaded; n++) assert.deepEqual(await peer.call("test/echo", { n }), { n });
  });

  await t.step("applies new rules at once, and a new game environment from the next start", async () => {
    host.writeManifest(`${GAME.replace("adapter =", 'env.MOD = "v2", adapter =')}events."a/hi".match = "^hi"`);
    await heard("reloaded");
    await host.said(/game\.env will apply when the game next starts/);
    await peer.subscribe("a/hi");
    await peer.call("test/write", { text: "hi\n" });
    assert.deepEqual(await peer.nextEvent("a/hi"), { text: "hi" });
    await peer.call("host/game", { action: "restart" });
    assert.equal((await peer.call("test/env")).env.MOD, "v2");
  });

  await t.step("says that adapter and forks wait for the game's next start", async () => {
    host.writeManifest(GAME.replace("adapter = true", "forks = true"));
    await host.said(/game\.adapter and game\.forks will apply when the game next starts/);
  });
});

Deno.test("a reload narrows a role at once, and a changed token shuts its old holder out", async () => {
  const manifest = (token: string, allow: string[]) => ({ roles: { guest: { token, allow } } });
  await using host = await startHost({ manifest: manifest("first-token", ["host/*"]) });
  const [owner, guest] = [await host.connect(), await host.connect("first-token")];
  await owner.subscribe("system/status");
  const reload = (
    next: object,
  ) => (host.writeManifest(next), owner.nextEvent("system/status", (it) => it.event === "reloaded"));
  await reload(manifest("first-token", ["host/status"]));
  assert.equal((await guest.callError("host/task", { taskId: "x" })).code, -32103);
  await guest.call("host/status");
  await reload(manifest("second-token", ["host/status"]));
  assert.equal((await guest.callError("host/status")).code, -32103);
});
