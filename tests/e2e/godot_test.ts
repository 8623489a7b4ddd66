import assert from "node:assert/strict";
import { join } from "node:path";
import { Folder } from "../support/folder.ts";
import { GODOT_3, GODOT_4 } from "../support/godot.ts";
import { startHost } from "../support/host_process.ts";
import { testNeeding } from "../support/needs.ts";
import { ROOT } from "../support/paths.ts";
import { waitFor } from "../support/wait.ts";

for (const [example, { lack }] of Object.entries({ godot: GODOT_3, godot4: GODOT_4 })) {
  testNeeding([lack], `the ${example} example's lander is landed, restarted and crashed`, async () => {
    using folder = Folder.copyOf(join(ROOT, "examples", example));
    await using host = await startHost({ folder });
    const peer = await host.connect();
    const burn = (fuel: number) => peer.call("lander/burn", { fuel });
    assert.deepEqual(await peer.toolNames(), ["lander/burn"]);
    await peer.subscribe("lander/landed", "attention/opened");

    assert.deepEqual(await burn(1), { height: 15, speed: 5, fuel: 11 });
    for (let second = 0; second < 3; second++) await burn(2);
    assert.deepEqual(await peer.nextEvent("lander/landed"), { speed: 5 });
    assert.deepEqual((await peer.result("state/get", {})).state, { lander: { height: 0, speed: 5, fuel: 5 } });
    assert.match((await peer.callError("lander/burn", { fuel: 0 })).message, /the flight is over/);

    await peer.call("host/game", { action: "restart" });
    for (let second = 0; second < 3; second++) await burn(0);
    assert.equal((await peer.nextEvent("attention/opened")).summary, "The lander crashed at 10 m/s");
    assert.doesNotMatch(host.stderr, /SCRIPT ERROR/);
  });

  testNeeding([lack], `a script error in the ${example} example opens attention`, async () => {
    using folder = Folder.copyOf(join(ROOT, "examples", example));
    folder.write(
      "main.gd",
      `${folder.read("main.gd")}\n\nfunc _enter_tree():\n\tvar nothing = null\n\tnothing.explode()\n`,
    );
    await using host = await startHost({ folder });
    const peer = await host.connect();
    const attention = async () => (await peer.result("attention/current")).attention;
    await waitFor("attention", attention);
    assert.match((await attention()).summary, /explode/);
  });
}
