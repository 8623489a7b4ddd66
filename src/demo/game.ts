import { Adapter } from "../../adapters/gabp.ts";
import { messageOf } from "../text/wording.ts";
import { Crypt, type Direction, DIRECTIONS, type Happening } from "./crypt.ts";
import { screenOf } from "./screen.ts";

const NEWS: Record<Happening, string> = {
  key: "You pick up a key.",
  trap: "Spikes! You lose 1 health.",
  door: "The key turns, and the door opens.",
  treasure: "You have the treasure. You win!",
};
const ARROWS: Record<string, Direction> = {
  ArrowUp: "north",
  ArrowRight: "east",
  ArrowDown: "south",
  ArrowLeft: "west",
};

/** Runs Crypt until its input ends. A person plays it by typing, and an agent through the adapter. */
export async function runGame(hasScreen: boolean): Promise<number> {
  const crypt = new Crypt();
  const isPlayedByHand = Deno.stdin.isTerminal();
  const adapter = new Adapter("crypt", { output: isPlayedByHand ? () => {} : undefined });
  let news = "Reach the treasure ($).";

  function walk(direction: Direction, steps: number): unknown {
    for (let step = 0; step < steps; step++) {
      const happening = crypt.step(direction);
      adapter.publish({ player: crypt.player });
      if (happening === undefined) continue;
      console.log(news = NEWS[happening]);
      if (happening === "trap") {
        adapter.attention("The player stepped on spikes", { severity: "warning", blocking: false });
      } else adapter.emit("player/found", { what: happening });
    }
    return crypt.player;
  }

  adapter.channel("player/found");
  adapter.tool("world/look", {
    description: "See the map: @ you, k key, ^ trap, D door, $ treasure.",
    tags: ["read-only"],
  }, () => ({
    map: crypt.look(),
  }));
  adapter.tool<{ direction: Direction; steps: number }>("player/move", {
    description: "Walk in a straight line.",
    params: {
      direction: { type: "string", enum: Object.keys(DIRECTIONS) },
      steps: { type: "integer", minimum: 1, default: 1 },
    },
  }, ({ direction, steps }) => walk(direction, steps));
  if (hasScreen) {
    adapter.tool("screen/look", { description: "See the screen.", tags: ["read-only"] }, () => screenOf(crypt, news));
    adapter.tool<{ keys: string[] }>("screen/press", {
      description: "Press keys. The arrows walk.",
      params: { keys: { type: "array", items: { type: "string" } } },
    }, ({ keys }) => {
      try {
        for (const key of keys) if (Object.hasOwn(ARROWS, key)) walk(ARROWS[key], 1);
      } catch (error) {
        news = `No: ${messageOf(error)}.`;
      }
      return crypt.player;
    });
  }
  adapter.publish({ player: crypt.player });
  adapter.onLine = (line) => {
    const direction = Object.keys(DIRECTIONS).find((name) => name[0] === line.trim().toLowerCase()[0]);
    try {
      if (direction !== undefined) walk(direction as Direction, 1);
    } catch (error) {
      console.log(`No: ${messageOf(error)}.`);
    }
    console.log(crypt.look().join("\n"));
  };

  console.log("Crypt: reach the treasure ($). Type n, e, s or w to walk.");
  if (isPlayedByHand) console.log(crypt.look().join("\n"));
  await adapter.run();
  return 0;
}
