import assert from "node:assert/strict";
import { join } from "node:path";
import { assertError, FAILED } from "../actions/errors.ts";
import { startRconHost } from "../actions/rcon/rcon_host.ts";
import { Folder } from "../support/folder.ts";
import { startHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { ROOT } from "../support/paths.ts";
import { freePort } from "../support/wait.ts";

testNeeding([program("openarena-server")], "an unmodified OpenArena server is run through Quake's RCON", async (t) => {
  using folder = Folder.copyOf(join(ROOT, "examples", "openarena"));
  const port = freePort();
  const manifest = folder.read("gabp.toml")!.replaceAll("27960", String(port));
  await using host = await startHost({ folder, manifest, env: { RCON_PASSWORD: "tr0ub4dor^3" } });
  const peer = await host.connect();
  await peer.subscribe("player/item", "system/status");

  await t.step("a reply of ten datagrams comes whole, without the password", async () => {
    const { matches } = await peer.call("setting/list");
    const settings = new Map(matches.map(({ name, value }: Record<string, string>) => [name, value]));
    assert.ok(settings.size > 270, `${settings.size} settings`);
    assert.deepEqual(["rconpassword", "mapname", "sv_cheats"].map((it) => settings.get(it)), [
      "[hidden]",
      "oa_dm1",
      "0",
    ]);
  });

  await t.step("a host that did not launch the server is told of its wrong password", async () => {
    await using other = await startRconHost("quake", port, { password: "swordfish" });
    await assertError(other.fail("status"), FAILED, /\("Bad rconpassword."\): rcon.password is probably wrong/);
  });

  await t.step("a bot joins, plays on another map, and is kicked", async () => {
    assert.deepEqual(await peer.call("map/change", { map: "oa_dm2" }), { map: "oa_dm2" });
    assert.deepEqual(await peer.call("bot/add", { name: "Sarge" }), { slot: 0 });
    assert.deepEqual((await peer.call("player/list")).matches.map((it: { name: string }) => it.name), ["Sarge"]);
    assert.equal((await peer.nextEvent("player/item")).slot, "0");
    assert.deepEqual(await peer.call("player/kick", { slot: 0 }), { name: "Sarge" });
  });

  await t.step("more calls than the server's ration are all answered", async () => {
    const texts = Array.from({ length: 11 }, (_, at) => `see http://${at}`);
    const replies = await Promise.all(texts.map((text) => peer.call("chat/say", { text })));
    assert.deepEqual(replies, texts.map((text) => ({ text: `console: ${text}` })));
  });

  await host.stop();
  const stopped = await peer.nextEvent("system/status", (it) => it.state === "stopped");
  assert.deepEqual([stopped.exitCode, stopped.killed], [0, undefined]);
  assert.doesNotMatch(host.stderr + host.stdout, /tr0ub4dor/);
});
