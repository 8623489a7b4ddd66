import { problem } from "../../schema/problem.ts";
import type { ActionKind, SettingsTable } from "../action.ts";
import { oneLineProblems } from "../checks.ts";
import { PROTOCOLS, type RconSettings, type RconTables } from "./settings.ts";

const SETTINGS: SettingsTable<RconSettings> = {
  path: ["rcon"],
  schema: {
    description: "The game's RCON server.",
    type: "object",
    properties: {
      protocol: { description: 'Default "source".', enum: Object.keys(PROTOCOLS) },
      host: { description: "Default 127.0.0.1.", type: "string" },
      port: {
        type: ["integer", "string"],
        minimum: 1,
        maximum: 65535,
        pattern: "^(\\d{1,5}|\\{\\{\\s*(env\\.\\w+|free_port\\.[^\\s.}]+)\\s*\\}\\})$",
        "x-expected": 'a port number or "{{env.NAME}}"',
      },
      password: {
        description: 'Best given as "{{env.NAME}}".',
        type: "string",
        "x-expected": 'a string in quotes, such as "{{env.RCON_PASSWORD}}"',
      },
      forbid: { description: 'Characters refused in a value. Default ";\\ and for quake also $', type: "string" },
      gap: { $ref: "#/$defs/duration", description: "The least time between two commands." },
    },
    required: ["port", "password"],
    additionalProperties: false,
  },
  templates: (table) => table,
  secrets: ({ password }) => [password],
};

/** Sends a command to the RCON server, and yields the reply without its colour codes. */
export const RCON: ActionKind<{ rcon?: string }, RconTables> = {
  key: "rcon",
  keys: {
    rcon: { description: "A command for the RCON server.", type: "string" },
  },
  settings: SETTINGS,
  templates: ({ rcon }) => ({ rcon }),
  problems: ({ path, entry }, manifest) => [
    ..."rcon" in manifest ? [] : [problem([...path, "rcon"], "needs an [rcon] table: add one with port and password")],
    ...oneLineProblems([...path, "rcon"], entry.rcon),
  ],
  standBy: (context) => context.manifest.rcon && import("./run.ts").then(({ standBy }) => standBy(context)),
  load: async () => (await import("./run.ts")).RUNNER,
};
