import type { ReplyEnding } from "../host/game_control.ts";
import type { ActionEntry, ConsoleSettings } from "../manifest/manifest.ts";
import { compileLinePattern } from "../text/pattern.ts";
import { parseTemplate } from "../text/template.ts";
import { milliseconds } from "../text/units.ts";
import type { ActionContext, Producer } from "./action.ts";
import { commandEscape, fill } from "./fill.ts";

/** Types a line into the game's console, and yields the reply. */
export function consoleProducer(entry: ActionEntry, { manifest, game }: ActionContext): Producer {
  const settings = manifest.game?.console ?? {};
  const template = parseTemplate(entry.console!);
  const escape = commandEscape("game.console.forbid", settings.forbid);
  const ending = replyEnding(settings, entry);
  return (args, call, capacity) => game.type(fill(template, args, escape), ending, capacity, call);
}

/** A tool that says how its reply ends replaces the game's way, or a marker would cut short an `until` for a late line. */
function replyEnding(game: ConsoleSettings, tool: ConsoleSettings): ReplyEnding {
  const overrides = [tool.marker, tool.until, tool.prompt, tool.quiet].some((value) => value !== undefined);
  const { marker, until, prompt } = overrides ? tool : game;
  return {
    marker: marker || undefined,
    until: until ? compileLinePattern(until) : undefined,
    prompt: prompt || undefined,
    quiet: milliseconds(tool.quiet ?? game.quiet ?? "200ms"),
    stream: tool.stream ?? game.stream ?? "stdout",
    drain: milliseconds(tool.drain ?? game.drain ?? "10s"),
    gap: milliseconds(tool.gap ?? game.gap ?? "50ms"),
  };
}
