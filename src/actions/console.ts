import type { ReplyEnding } from "../host/game_control.ts";
import { type Problem, problem } from "../schema/problem.ts";
import type { Path } from "../schema/violations.ts";
import { compileLinePattern } from "../text/pattern.ts";
import { isPlaceholder, parseTemplate } from "../text/template.ts";
import { type Duration, milliseconds } from "../text/units.ts";
import type { ActionContext, ActionKind, PlacedAction, Producer, SettingsTable } from "./action.ts";
import { oneLineProblems, patternProblems } from "./checks.ts";
import { commandEscape, fill } from "./fill.ts";

/** The keys that say how a reply ends, on the game or on an action. */
interface EndingKeys {
  marker?: string;
  until?: string;
  prompt?: string;
  quiet?: Duration;
  stream?: "stdout" | "stderr" | "both";
  drain?: Duration;
  gap?: Duration;
}

/** `[game.console]`. */
export interface ConsoleTable extends EndingKeys {
  forbid?: string;
}

interface ConsoleEntry extends EndingKeys {
  console?: string;
}

type Tables = { game?: { console?: ConsoleTable } };

const SETTINGS: SettingsTable<ConsoleTable> = {
  path: ["game", "console"],
  schema: {
    description: "How the game's console answers.",
    type: "object",
    properties: {
      marker: { $ref: "#/$defs/action/properties/marker" },
      until: { $ref: "#/$defs/action/properties/until" },
      prompt: { $ref: "#/$defs/action/properties/prompt" },
      quiet: { $ref: "#/$defs/action/properties/quiet" },
      stream: { $ref: "#/$defs/action/properties/stream" },
      drain: { $ref: "#/$defs/action/properties/drain" },
      gap: { $ref: "#/$defs/action/properties/gap" },
      forbid: { description: 'Characters refused in a value. Default ";\\', type: "string" },
    },
    additionalProperties: false,
  },
  problems: (table) => endingProblems(["game", "console"], table),
};

/** Types a line into the game's console, and yields the reply. */
export const CONSOLE: ActionKind<ConsoleEntry, Tables> = {
  key: "console",
  keys: {
    console: { description: "A line to type into the game's console.", type: "string" },
    marker: {
      description: 'A command typed after the real one, such as "echo {{marker}}". Its echo ends the reply.',
      type: "string",
    },
    until: { description: "A pattern. The line that matches is the last of the reply.", type: "string" },
    prompt: {
      description: "The text that the game shows when it wants the next command. With a leading ^, a pattern.",
      type: "string",
    },
    quiet: {
      $ref: "#/$defs/duration",
      description: "Where nothing else ends a reply: how long without output does. Default 200ms.",
    },
    stream: { description: "Where the game answers. Default stdout.", enum: ["stdout", "stderr", "both"] },
    drain: {
      $ref: "#/$defs/duration",
      description: "How long to wait for the end of a reply whose call has timed out. Default 10s.",
    },
    gap: { $ref: "#/$defs/duration", description: "The least time between two typed lines. Default 50ms." },
  },
  settings: SETTINGS,
  templates: ({ console }) => ({ console }),
  problems: ({ path, entry }, { launchesGame }) => [
    ...launchesGame ? [] : [
      problem(
        [...path, "console"],
        `needs a game that the host launches: set game.command, or name the game after "--"`,
      ),
    ],
    ...oneLineProblems([...path, "console"], entry.console),
    ...endingProblems(path, entry),
    ..."encoding" in entry
      ? [problem([...path, "encoding"], "is the same for all that a console says: set game.encoding instead")]
      : [],
  ],
  load: async () => (await import("./output_runner.ts")).outputRunner(consoleProducer),
};

function endingProblems(path: Path, { marker, until, prompt }: EndingKeys): Problem[] {
  const lacksMarker = marker && !parseTemplate(marker).some((part) => isPlaceholder(part) && part.name === "marker");
  return [
    ...lacksMarker ? [problem([...path, "marker"], `must hold {{marker}}, as in "echo {{marker}}"`)] : [],
    ...oneLineProblems([...path, "marker"], marker),
    ...patternProblems([...path, "until"], until),
    ...prompt?.startsWith("^") ? patternProblems([...path, "prompt"], prompt) : [],
  ];
}

function consoleProducer({ entry }: PlacedAction<ConsoleEntry>, { manifest, game }: ActionContext<Tables>): Producer {
  const settings = manifest.game?.console ?? {};
  const template = parseTemplate(entry.console!);
  const escape = commandEscape("game.console.forbid", settings.forbid);
  const ending = replyEnding(settings, entry);
  return (args, call, capacity) => game.type(fill(template, args, escape), ending, capacity, call);
}

/** A tool that says how its reply ends replaces the game's way, or a marker would cut short an `until` for a late line. */
function replyEnding(game: EndingKeys, tool: EndingKeys): ReplyEnding {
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
