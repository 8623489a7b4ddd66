import { Adapter } from "../../adapters/gabp.ts";
import { messageOf } from "../text/wording.ts";
import { Crypt, type Direction, DIRECTIONS, type Happening } from "./crypt.ts";

const NEWS: Record<Happening, string> = {
  key: "You pick up a key.",
  trap: "Spikes! You lose 1 health.",
  door: "The key turns, and the door opens.",
  treasure: "You have the treasure. You win!",
};

/** Runs Crypt until its input ends. A person plays it by typing, and an agent through the adapter. */
export async function runGame(): Promise<number> {
  const crypt = new Crypt();
  const isPlayedByHand = Deno.stdin.isTerminal();
  const adapter = new Adapter("crypt", { output: isPlayedByHand ? () => {} : undefined });

  function walk(direction: Direction, steps: number): unknown {
    for (let step = 0; step < steps; step++) {
      const happening = crypt.step(direction);
      adapter.publish({ player: crypt.player });
      if (happening === undefined) continue;
      console.log(NEWS[happening]);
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
