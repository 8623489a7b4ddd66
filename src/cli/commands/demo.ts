import { selfCommand } from "../../system/runtime.ts";
import { type Command, INTERRUPTED } from "../command.ts";

export const command: Command = {
  usage: "[FLAGS]",
  flags: {
    "ui-port": {
      value: "N",
      help: "Show it on the live page, on this loopback port, until Ctrl-C; 0 takes a free one",
    },
    "game": { help: "Be the game itself: play it by typing, or serve it as in the last example" },
    "screen": { help: "With --game: offer screen/look and screen/press too" },
  },
  words: { least: 0, most: 0 },
  examples: ["gabp-host demo", "gabp-host demo --ui-port 0", "gabp-host -- gabp-host demo --game"],

  async run(invocation): Promise<number> {
    invocation.atMostOne("game", "ui-port");
    if (invocation.has("game")) return await (await import("../../demo/game.ts")).runGame(invocation.has("screen"));
    const { runDemo, showDemo } = await import("../../app/demo.ts");
    const [game, uiPort] = [[...selfCommand(), "demo", "--game"], invocation.port("ui-port")];
    const code = uiPort === undefined
      ? await runDemo(game, console.log, INTERRUPTED)
      : await showDemo([...game, "--screen"], console.log, uiPort);
    if (code === 0) console.log(`\nNext: "gabp-host init" writes a manifest for your own game.`);
    return code;
  },
};
