import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { Folder } from "../support/folder.ts";
import { startHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { ROOT } from "../support/paths.ts";

const NEEDS = { python: ["python3"], lua: ["lua"], csharp: ["mcs", "mono"], typescript: [] };

for (const [example, programs] of Object.entries(NEEDS)) {
  testNeeding(programs.map(program), `the ${example} example's duel is won, restarted and lost`, async () => {
    using folder = Folder.copyOf(join(ROOT, "examples", example));
    await using host = await startHost({
      folder,
      env: { PATH: `${dirname(Deno.execPath())}:${Deno.env.get("PATH")}` },
    });
    const peer = await host.connect();
    assert.deepEqual((await peer.toolNames()).sort(), ["player/attack", "player/heal"]);
    await peer.subscribe("duel/won", "attention/opened");
    await host.said(/A troll blocks the bridge/);

    assert.match((await peer.callError("player/heal", { amount: "ten" })).message, /"amount" must be an integer/);
    assert.deepEqual(await peer.call("player/heal", { amount: 40 }), { health: 90 });
    for (let blow = 0; blow < 4; blow++) await peer.call("player/attack");
    assert.deepEqual(await peer.nextEvent("duel/won"), { player: 10, troll: 0 });
    assert.deepEqual((await peer.result("state/get", {})).state, { health: { player: 10, troll: 0 } });
    assert.match((await peer.callError("player/attack")).message, /the duel is over/);

    await peer.call("host/game", { action: "restart" });
    for (let blow = 0; blow < 3; blow++) await peer.call("player/attack");
    assert.equal((await peer.nextEvent("attention/opened")).summary, "The player has died");
  });
}
