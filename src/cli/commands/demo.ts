import { playDemo } from "../../demo/playthrough.ts";
import { GabpClient } from "../../client/client.ts";
import { describeTransport } from "../../gabp/transport.ts";
import { impliedManifest } from "../../manifest/load.ts";
import { selfCommand } from "../../system/runtime.ts";
import type { Command } from "../command.ts";
import { runThenStop } from "../../app/lifetime.ts";
import { Reporter } from "../../app/reporter.ts";
import { RunningHost } from "../../app/running_host.ts";

export const command: Command = {
  usage: "[--game]",
  flags: { game: { help: "Be the game itself: play it by typing, or serve it as in the second example" } },
  words: { least: 0, most: 0 },
  examples: ["gabp-host demo", "gabp-host -- gabp-host demo --game"],

  async run(invocation): Promise<number> {
    if (invocation.has("game")) return await (await import("../../demo/game.ts")).runGame();
    const running = await RunningHost.create({
      ...impliedManifest([...selfCommand(), "demo", "--game"]),
      app: { name: "Crypt" },
    });
    const reporter = new Reporter();
    reporter.follow(running.host, true);
    return await runThenStop(running, reporter, async () => {
      const transport = await running.serveGabp({ type: "tcp", address: "0" });
      running.launch();
      console.log(`The host has launched the game Crypt, and listens on ${describeTransport(transport)}.`);
      const port = Number((transport as { address: string }).address);
      const client = await GabpClient.connect({ port, token: running.token, reconnect: false });
      try {
        await playDemo(client, console.log);
      } finally {
        await client.close();
      }
      console.log(`\nNext: "gabp-host init" writes a manifest for your own game.`);
      return 0;
    }, 130);
  },
};
