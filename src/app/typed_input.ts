import { readKeyboard } from "../system/keyboard.ts";
import { LineSplitter } from "../text/line_splitter.ts";
import { messageOf } from "../text/wording.ts";
import type { Reporter } from "./reporter.ts";
import type { RunningHost } from "./running_host.ts";

/** In a terminal, passes what a person types on to the game's console. Says whether it does. */
export function passTypedLines(running: RunningHost, reporter: Reporter): boolean {
  if (!Deno.stdin.isTerminal()) return false;
  const { game, host } = running;
  const splitter = new LineSplitter(() => host.limits.line_length, (line) => {
    game.typeForPerson(new TextDecoder().decode(line))
      .catch((error) => reporter.say(`gabp-host: Cannot pass the line on: ${messageOf(error)}`));
  });
  running.onStop(readKeyboard((chunk) => splitter.push(chunk)), "early");
  return true;
}
