import assert from "node:assert/strict";
import { join } from "node:path";
import { Folder } from "../support/folder.ts";
import { startHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { ROOT } from "../support/paths.ts";

testNeeding(
  [program("wesnothd-1.16"), program("unshare")],
  "an unmodified Wesnoth server is driven, heard and restarted through its FIFO",
  async () => {
    using folder = Folder.copyOf(join(ROOT, "examples", "wesnoth"));
    await using host = await startHost({ folder });
    const peer = await host.connect();
    await peer.subscribe("chat/announced", "system/status");

    assert.deepEqual(await peer.call("server/stats"), { games: 0, players: 0 });
    const text = 'Grüße; "shut_down now"';
    assert.deepEqual(await peer.call("chat/say", { text }), { text });
    assert.deepEqual(await peer.nextEvent("chat/announced"), { text });
    assert.equal((await peer.callError("chat/say", { text: "hi\nshut_down now" })).code, -32602);

    const [ban, list] = await Promise.all([
      peer.call("ban/add", { address: "192.0.2.7", reason: "rude words" }),
      peer.call("ban/list"),
    ]);
    assert.match(ban.until, /^\d{8} \d\d:/);
    assert.deepEqual(list, { matches: [{ address: "192.0.2.7", reason: "rude words" }] });

    await peer.call("host/game", { action: "restart" });
    await host.said(/Server has been shut down: shut down by admin command/);
    assert.deepEqual(await peer.call("server/stats"), { games: 0, players: 0 });
  },
);
