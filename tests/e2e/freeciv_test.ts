import assert from "node:assert/strict";
import { join } from "node:path";
import { Folder } from "../support/folder.ts";
import { asUser } from "../support/freeciv.ts";
import { startHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { ROOT } from "../support/paths.ts";
import { freePort } from "../support/wait.ts";

testNeeding(
  [program("freeciv-server")],
  "an unmodified Freeciv server is set up, started and saved by its prompt",
  async () => {
    using folder = Folder.copyOf(join(ROOT, "examples", "freeciv"));
    const manifest = asUser(folder.read("gabp.toml")!.replace("5556", String(freePort())), folder);
    await using host = await startHost({ folder, manifest });
    const peer = await host.connect();
    await peer.subscribe("player/nation", "system/status");

    assert.deepEqual(await peer.call("option/set", { name: "aifill", value: 0 }), { name: "aifill", value: "0" });
    assert.doesNotMatch((await peer.call("player/create", { name: "Alpha" })).text, /create|>/);
    await peer.call("player/create", { name: "Beta" });
    assert.match((await peer.callError("player/create", { name: "Beta" })).message, /already/);
    assert.deepEqual(await peer.call("player/list"), {
      matches: [{ name: "Alpha", team: 1 }, { name: "Beta", team: 2 }],
    });
    assert.match((await peer.callError("option/set", { name: "nonsense", value: 1 })).message, /not recognized/);

    await peer.call("option/set", { name: "minplayers", value: 0 });
    const { cursor } = await peer.call("host/status");
    await peer.call("game/start");
    assert.ok((await peer.nextEvent("player/nation", (it) => it.player === "Alpha")).nation);
    assert.equal((await peer.call("host/wait", { pattern: "^Game saved as .*auto", cursor })).matched, true);
    const { file } = await peer.call("game/save", { slot: "first" });
    assert.match(file, /^first\.sav/);
    assert.ok(Deno.statSync(folder.file(file)).size > 0);

    await host.stop();
    assert.equal((await peer.nextEvent("system/status", (it) => it.state === "stopped")).exitCode, 0);
  },
);
