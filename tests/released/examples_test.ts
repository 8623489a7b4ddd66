import assert from "node:assert/strict";
import { delimiter, dirname, join } from "node:path";
import { Folder } from "../support/folder.ts";
import { startHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { ROOT } from "../support/paths.ts";
import { assertOffers, fixture, fixtureText } from "./released.ts";

// In place of either server: it says that it is ready, and ends at the command to stop.
const IDLE_GAME = ["--", "sh", "-c", "echo Map generated; echo Now accepting new client connections; read -r line"];

for (const example of ["openttd", "freeciv", "minecraft"]) {
  Deno.test(`the released ${example} manifest offers what it did`, async () => {
    using rcon = Deno.listen({ hostname: "127.0.0.1", port: 0 });
    using folder = Folder.copyOf(fixture("examples", example));
    folder.write("gabp.toml", folder.read("gabp.toml")!.replace("port = 25575", `port = ${rcon.addr.port}`));
    const args = example === "minecraft" ? [] : IDLE_GAME;
    await using host = await startHost({ folder, args, env: { RCON_PASSWORD: "secret" } });
    await assertOffers(await host.connect(), example);
  });
}

const HEAL = { tool: "player/heal", args: { amount: 40 }, result: { health: 90 }, component: "health" };
const GAMES = {
  python: { adapter: "gabp.py", needs: ["python3"], ...HEAL },
  lua: { adapter: "gabp.lua", needs: ["lua"], ...HEAL },
  csharp: { adapter: "Gabp.cs", needs: ["mcs", "mono"], ...HEAL },
  typescript: { adapter: "gabp.ts", needs: [], ...HEAL },
  love: {
    adapter: "gabp.lua",
    needs: ["love"],
    tool: "player/move",
    args: { direction: "right" },
    result: { x: 1, y: 0, score: 0 },
    component: "coins",
  },
  godot: {
    adapter: "gabp.gd",
    needs: ["godot3-server"],
    tool: "lander/burn",
    args: { fuel: 1 },
    result: { height: 15, speed: 5, fuel: 11 },
    component: "lander",
  },
};

for (const [example, { adapter, needs, tool, args, result, component }] of Object.entries(GAMES)) {
  const copies = {
    "the released": fixtureText(`adapters/${adapter}`),
    "today's": Deno.readTextFileSync(join(ROOT, "adapters", adapter)),
  };
  for (const [which, text] of Object.entries(copies)) {
    testNeeding(needs.map(program), `the released ${example} example plays with ${which} ${adapter}`, async () => {
      using folder = Folder.copyOf(fixture("examples", example));
      folder.write(adapter, text);
      const PATH = dirname(Deno.execPath()) + delimiter + Deno.env.get("PATH");
      await using host = await startHost({ folder, env: { PATH, DISPLAY: "", WAYLAND_DISPLAY: "" } });
      const peer = await host.connect();
      assert.deepEqual(await peer.call(tool, args), result);
      assert.ok(component in (await peer.result("state/get", {})).state);
      // The welcome of a client that comes after the adapter's hello has its channels.
      await assertOffers(await host.connect(), example);
    });
  }
}
