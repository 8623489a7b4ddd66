import { Buffer } from "node:buffer";
import { resolve } from "node:path";
import type { ConsoleSettings } from "../console/consoles.ts";
import type { LoginStep } from "../console/login.ts";
import type { ReplyEnding } from "../host/game_control.ts";
import { type Problem, problem } from "../schema/problem.ts";
import type { Path } from "../schema/violations.ts";
import { parseAddress } from "../text/address.ts";
import type { Encoding } from "../text/encoding.ts";
import { compileLinePattern } from "../text/pattern.ts";
import { redactor } from "../text/redactor.ts";
import { isPlaceholder, isVariable, parseTemplate } from "../text/template.ts";
import { type Duration, milliseconds } from "../text/units.ts";
import { quote } from "../text/wording.ts";
import type { ActionContext, ActionKind, ActionRunner, Home, PlacedAction, Producer, SettingsTable } from "./action.ts";
import { clashProblems, filePathProblems, oneLineProblems, patternProblems } from "./checks.ts";
import { bindTemplate, commandEscape, fill } from "./fill.ts";
import { type FileVariables, readVariable, withVariables } from "./variables.ts";

const TABLE = ["game", "console"];
const TRANSPORTS = ["tcp", "udp", "fifo"] as const;
const ENDINGS = ["marker", "until", "prompt", "quiet"] as const;

/** The keys that say how a reply ends, on the game or on an action. */
interface EndingKeys {
  marker?: string;
  until?: string;
  prompt?: string;
  quiet?: Duration;
  stream?: "stdout" | "stderr" | "both" | "log";
  drain?: Duration;
  gap?: Duration;
}

/** `[game.console]`. */
export interface ConsoleTable extends EndingKeys {
  forbid?: string;
  tcp?: string | number;
  udp?: string | number;
  fifo?: string;
  login?: LoginStep[];
  newline?: string;
}

interface ConsoleEntry extends EndingKeys {
  console?: string;
  reply?: boolean;
}

type Tables = { game?: { console?: ConsoleTable; command?: string[]; logs?: string[]; encoding?: Encoding } };

const SETTINGS: SettingsTable<ConsoleTable> = {
  path: TABLE,
  schema: {
    description: "Where the game's console is, and how it answers. By default it is the game's stdin.",
    type: "object",
    properties: {
      tcp: {
        description: 'The console is a TCP or telnet port, such as "127.0.0.1:8303".',
        type: ["string", "integer"],
      },
      udp: { description: 'The console is a UDP port, such as "127.0.0.1:55355".', type: ["string", "integer"] },
      fifo: {
        description: "The console reads this FIFO, and answers in the game's output.",
        type: "string",
        minLength: 1,
      },
      login: {
        description: "What to wait for and what to send after connecting, step by step.",
        type: "array",
        items: {
          type: "object",
          properties: {
            expect: { description: "A text or a pattern to wait for.", type: "string", minLength: 1 },
            send: { description: "A line to send then.", type: "string" },
          },
          additionalProperties: false,
        },
      },
      newline: { description: "What ends a typed line. Default a line feed.", enum: ["\n", "\r\n", "\r", ""] },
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
  templates: ({ tcp, udp, fifo, login }) => ({ tcp, udp, fifo, login: login?.map((step) => ({ send: step?.send })) }),
  secrets: passwordLines,
  problems: (table) => [...placeProblems(table), ...endingProblems(TABLE, table)],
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
    stream: {
      description: "Where a launched game answers: log is game.logs. Default stdout, and both for a FIFO.",
      enum: ["stdout", "stderr", "both", "log"],
    },
    drain: {
      $ref: "#/$defs/duration",
      description: "How long to wait for the end of a reply whose call has timed out. Default 10s.",
    },
    gap: {
      $ref: "#/$defs/duration",
      description: "The least time between two typed lines. Default 50ms, and 0 over a network.",
    },
    reply: { description: "With false, the line is sent and nothing is waited for.", type: "boolean" },
  },
  settings: SETTINGS,
  templates: ({ console }) => ({ console }),
  problems: ({ path, entry }, { launchesGame, game }) => [
    ...launchesGame || TRANSPORTS.some((key) => key in (game?.console ?? {})) ? [] : [
      problem(
        [...path, "console"],
        `needs a game that the host launches: set game.command, or name the game after "--". ` +
          "For one that runs already, set game.console.tcp, udp or fifo",
      ),
    ],
    ...entry.reply === false
      ? [...ENDINGS, "match", "match_all", "fail"].flatMap((key) => clashProblems(path, entry, "reply", key))
      : [],
    ...oneLineProblems([...path, "console"], entry.console),
    ...endingProblems(path, entry),
    ..."encoding" in entry
      ? [problem([...path, "encoding"], "is the same for all that a console says: set game.encoding instead")]
      : [],
  ],
  async load(): Promise<ActionRunner<ConsoleEntry, Tables>> {
    const { outputRunner } = await import("./output_runner.ts");
    const [local, remote] = [false, true].map((isReply) => outputRunner(consoleProducer, { isReply }));
    const of = ({ manifest }: ActionContext<Tables>): typeof local =>
      isNetwork(manifest.game?.console) ? remote : local;
    return {
      tool: (name, action, context) => of(context).tool(name, action, context),
      resource: (uri, action, context) => of(context).resource(uri, action, context),
      state: (name, side, action, context) => of(context).state(name, side, action, context),
    };
  },
};

/** What a manifest says of its console, with the variables filled in. */
export function consoleSettings({ game = {}, folder, variables }: Tables & Home): ConsoleSettings {
  const table = game.console ?? {};
  const settings = { launchesGame: game.command !== undefined, hasLogs: !!game.logs?.length, gap: gapOf(table) };
  const kind = TRANSPORTS.find((key) => table[key] !== undefined);
  if (kind === undefined) return settings;
  const written = String(table[kind]);
  const target = withVariables(written, variables);
  const place = {
    kind,
    target: kind === "fifo" ? resolve(folder, target) : target,
    // As the manifest writes it, so that a message never holds the value of a variable.
    name: kind === "fifo" ? `the FIFO ${quote(written)}` : `the console at ${written}`,
    login: (table.login ?? []).map(({ expect, send }) => ({ expect, send: send && withVariables(send, variables) })),
    newline: table.newline ?? "\n",
    prompt: table.prompt,
    encoding: game.encoding,
  };
  return { ...settings, place };
}

function placeProblems(table: ConsoleTable): Problem[] {
  const [first, ...others] = TRANSPORTS.filter((key) => key in table);
  const isWrong = (address = "{{"): boolean => !address.includes("{{") && parseAddress(address) === undefined;
  return [
    ...others.flatMap((key) => clashProblems(TABLE, table, first, key)),
    ...(["tcp", "udp"] as const).filter((key) => isWrong(table[key]?.toString())).map((key) =>
      problem([...TABLE, key], `cannot be ${quote(table[key])}: write a host and a port, as in "127.0.0.1:8303"`)
    ),
    ...filePathProblems([...TABLE, "fifo"], table.fifo),
    ..."login" in table && (first === undefined || first === "fifo")
      ? [problem([...TABLE, "login"], "is for a console over a network: add tcp or udp")]
      : [],
    ...table.newline === "" && first !== "udp" ? [problem([...TABLE, "newline"], "can be empty only with udp")] : [],
    ...(table.login ?? []).flatMap((step, position) =>
      step !== undefined && Object.keys(step).length === 0
        ? problem([...TABLE, "login", position], "does nothing: add expect, send or both")
        : oneLineProblems([...TABLE, "login", position, "send"], step?.send)
    ),
  ];
}

/** Lines that come together are a trouble of pipes alone. */
function gapOf(table: ConsoleTable): number {
  return milliseconds(table.gap ?? (isNetwork(table) ? 0 : "50ms"));
}

/** Whether the console is reached over TCP or UDP. */
export function isNetwork({ tcp, udp }: ConsoleTable = {}): boolean {
  return tcp !== undefined || udp !== undefined;
}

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
  const template = bindTemplate(entry.console!, manifest.variables);
  const escape = commandEscape("game.console.forbid", settings.forbid);
  const ending = replyEnding(settings, entry);
  const type: Producer = (args, call, capacity) => game.type(fill(template, args, escape), ending, capacity, call);
  if (settings.login === undefined) return type;
  // Many consoles have a command that shows their settings, and so their password.
  let hide: ((text: string) => string) | undefined;
  return async (args, call, capacity) => {
    const reply = await type(args, call, capacity);
    hide ??= redactor(passwordLines(settings).flatMap((line) => secretsIn(line, manifest.variables)));
    return { ...reply, bytes: Buffer.from(hide(Buffer.from(reply.bytes).toString())) };
  };
}

function secretsIn(line: string, variables: FileVariables): string[] {
  const values = parseTemplate(line).filter(isVariable).map(({ variable }) => readVariable(variable, variables));
  return [withVariables(line, variables), ...values];
}

/** The lines of the login that hold a password, as they are written. A name that is sent before it is no secret. */
function passwordLines({ login = [] }: ConsoleTable): string[] {
  const sending = login.filter(({ send }) => send !== undefined);
  const asked = sending.filter(({ expect = "", send }) => /pass|token|secret|key|auth/i.test(`${expect} ${send}`));
  return (asked.length > 0 ? asked : sending.slice(-1)).map(({ send }) => send!);
}

/** A tool that says how its reply ends replaces the game's way, or a marker would cut short an `until` for a late line. */
function replyEnding(game: ConsoleTable, tool: ConsoleEntry): ReplyEnding {
  const overrides = ENDINGS.some((key) => tool[key] !== undefined);
  const { marker, until, prompt } = overrides || tool.reply === false ? tool : game;
  return {
    marker: marker || undefined,
    until: until ? compileLinePattern(until) : undefined,
    prompt: prompt || undefined,
    quiet: milliseconds(tool.quiet ?? game.quiet ?? "200ms"),
    stream: tool.stream ?? game.stream ?? (game.fifo === undefined ? "stdout" : "both"),
    drain: milliseconds(tool.drain ?? game.drain ?? "10s"),
    gap: gapOf({ ...game, gap: tool.gap ?? game.gap }),
    expectsNone: tool.reply === false,
  };
}
