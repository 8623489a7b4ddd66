import { readdirSync } from "node:fs";
import { join } from "node:path";
import { parse } from "smol-toml";
import type { Developer } from "../trust/developer.ts";
import { plant, type Planted, tableOf } from "./games.ts";

/** A scenario that an exploration has left. */
export interface Left {
  text: string;
  steps: number;
  /** The planted fault with which `gabp-host test` fails it. Absent if it passes, or fails otherwise. */
  fault?: Planted;
  passesWhenMended: boolean;
}

/** A developer's whole job: explore a game with these faults, replay each scenario, mend the game, and replay it again. */
export async function exploreAndMend(
  developer: Developer,
  game: string,
  folder: string,
  faults: Planted[],
  flags: string[],
): Promise<Left[]> {
  plant(game, folder, faults);
  const { hasPassed } = await developer.run(folder, "explore", ...tableOf(game).args ?? [], ...flags);
  const files = hasPassed ? [] : readdirSync(join(folder, "found")).map((name) => join(folder, "found", name));
  const left: Left[] = [];
  for (const file of files) {
    const text = Deno.readTextFileSync(file);
    plant(game, folder, faults);
    const today = await developer.test(folder, file);
    const fault = faults.find(({ sign }) => !today.hasPassed && new RegExp(sign).test(today.output));
    plant(game, folder, faults.filter((it) => it !== fault));
    const { hasPassed: passesWhenMended } = await developer.test(folder, file);
    left.push({ text, steps: (parse(text).steps as unknown[]).length, fault, passesWhenMended });
  }
  return left;
}
