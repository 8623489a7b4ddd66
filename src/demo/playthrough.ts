import type { GabpClient } from "../client/client.ts";
import { GabpError } from "../gabp/error_codes.ts";
import { delay } from "../system/delay.ts";
import type { JsonObject } from "../text/json.ts";
import { type Direction, DIRECTIONS } from "./crypt.ts";

/** Plays Crypt as an agent would, knowing only what the tools return, and shows each step. Throws unless it wins. */
export async function playDemo(client: GabpClient, show: (line: string) => void, pauseMs = 0): Promise<void> {
  const events = await client.events(["player/found", "attention/opened"]);
  const watching = (async () => {
    for await (const { channel, payload } of events) {
      const { summary } = payload as { summary?: string };
      show(`  event   ${channel} ${JSON.stringify(summary ?? payload)}`);
    }
  })();
  // If the connection is lost, a call fails before this is awaited.
  watching.catch(() => {});
  async function call(name: string, args: JsonObject = {}): Promise<JsonObject> {
    await delay(pauseMs);
    show(`\n  call    ${name} ${JSON.stringify(args)}`);
    const result = await client.callTool<JsonObject>(name, args);
    // The events of a call come before its result, and are shown so.
    await delay(0);
    show(`  result  ${Array.isArray(result.map) ? result.map.join("\n          ") : JSON.stringify(result)}`);
    return result;
  }

  show("\nA client connects over TCP, and finds the tools that the game has announced:\n");
  for (const { name, description } of await client.listTools()) {
    if (!name.startsWith("host/")) show(`  ${name.padEnd(12)} ${description}`);
  }

  show("\nA wrong argument never reaches the game:");
  await call("player/move", { direction: "up" }).catch((error) => {
    if (!(error instanceof GabpError)) throw error;
    show(`  error   ${error.message}`);
  });

  for (
    const [goal, plan] of [["k", "It looks around, and fetches the key:"], ["$", "Then it heads for the treasure:"]]
  ) {
    show(`\n${plan}`);
    const { map } = await call("world/look");
    for (const [direction, steps] of route(map as string[], goal)) await call("player/move", { direction, steps });
  }

  const { player } = await client.getState(["player"]) as { player: { hasWon: boolean } };
  show(`\n  state   player ${JSON.stringify(player)}`);
  events.close();
  await watching;
  if (!player.hasWon) throw new Error("The demo did not win its game");
  show("\nThe game is won.");
}

/** The shortest way from `@` to a tile, as straight stretches. */
function route(map: string[], goal: string): [Direction, number][] {
  const startY = map.findIndex((row) => row.includes("@"));
  const frontier = [{ x: map[startY].indexOf("@"), y: startY, way: [] as [Direction, number][] }];
  const seen = new Set<string>();
  for (const { x, y, way } of frontier) {
    if (map[y][x] === goal) return way;
    if (map[y][x] === "#" || seen.has(`${x},${y}`)) continue;
    seen.add(`${x},${y}`);
    for (const direction of Object.keys(DIRECTIONS) as Direction[]) {
      const [dx, dy] = DIRECTIONS[direction];
      const [last, steps] = way.at(-1) ?? [];
      const longer: typeof way = last === direction
        ? [...way.slice(0, -1), [direction, steps! + 1]]
        : [...way, [direction, 1]];
      frontier.push({ x: x + dx, y: y + dy, way: longer });
    }
  }
  throw new Error(`The demo found no way to ${goal}`);
}
