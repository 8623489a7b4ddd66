import { readToEnd, stdioStream } from "../system/byte_stream.ts";
import { isInForeground } from "../system/process_table.ts";
import { LineSplitter } from "../text/line_splitter.ts";
import { messageOf } from "../text/wording.ts";
import type { Reporter } from "./reporter.ts";
import type { RunningHost } from "./running_host.ts";

/** In a terminal, passes what a person types on to the game's console. Says whether it does. */
export function passTypedLines({ game, host }: RunningHost, reporter: Reporter): boolean {
  // A background job that reads its terminal is suspended.
  if (!Deno.stdin.isTerminal() || !isInForeground()) return false;
  const splitter = new LineSplitter(() => host.limits.line_length, (line) => {
    game.typeForPerson(new TextDecoder().decode(line))
      .catch((error) => reporter.say(`gabp-host: Cannot pass the line on: ${messageOf(error)}`));
  });
  readToEnd(stdioStream(), (chunk) => splitter.push(chunk));
  return true;
}
