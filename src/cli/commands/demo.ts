import { selfCommand } from "../../system/runtime.ts";
import { type Command, INTERRUPTED } from "../command.ts";

export const command: Command = {
  usage: "[--game]",
  flags: { game: { help: "Be the game itself: play it by typing, or serve it as in the second example" } },
  words: { least: 0, most: 0 },
  examples: ["gabp-host demo", "gabp-host -- gabp-host demo --game"],

  async run(invocation): Promise<number> {
    if (invocation.has("game")) return await (await import("../../demo/game.ts")).runGame();
    const { runDemo } = await import("../../app/demo.ts");
    const code = await runDemo([...selfCommand(), "demo", "--game"], console.log, INTERRUPTED);
    if (code === 0) console.log(`\nNext: "gabp-host init" writes a manifest for your own game.`);
    return code;
  },
};
