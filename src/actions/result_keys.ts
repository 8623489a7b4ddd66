// The keys that every kind of action has.
import type { JsonSchema } from "../schema/json_schema.ts";
import type { Problem } from "../schema/problem.ts";
import type { Path } from "../schema/violations.ts";
import type { Encoding } from "../text/encoding.ts";
import type { Duration, Size } from "../text/units.ts";
import { clashProblems, encodingProblems, patternProblems, schemaProblems } from "./checks.ts";

export interface ResultKeys {
  output?: "text" | "lines" | "json" | "image";
  match?: string;
  match_all?: string;
  fail?: string;
  pick?: string;
  max_output?: Size;
  encoding?: Encoding;
  output_schema?: JsonSchema;
  timeout?: Duration;
  needs_game?: boolean;
}

export const RESULT_KEYS: Record<keyof ResultKeys, JsonSchema> = {
  output: { description: "What the output becomes. Default text.", enum: ["text", "lines", "json", "image"] },
  match: { description: "A pattern. The result is the named groups of its first match.", type: "string" },
  match_all: {
    description: "A pattern. The result is {matches}, with the named groups of each match.",
    type: "string",
  },
  fail: { description: "A pattern. Output that matches it is an error.", type: "string" },
  pick: {
    description: "Keeps one part of a JSON result.",
    type: "string",
    pattern: "^(?!\\$\\.)[^.[\\]]+(\\.[^.[\\]]+)*$",
    "x-expected": 'keys and indexes joined by dots, such as "players.0.name"',
  },
  max_output: { $ref: "#/$defs/size", description: "Text past this is cut. Default 65536 bytes." },
  encoding: {
    $ref: "#/$defs/encoding",
    description: "The encoding of the output, or a list to try on each line. Default utf-8. A byte-order mark wins.",
  },
  output_schema: {
    $ref: "#/$defs/objectSchema",
    description: "Describes the result, and turns captured text into the numbers and booleans that it declares.",
  },
  timeout: { $ref: "#/$defs/timeout", description: "Default 25s, or 1h in the background." },
  needs_game: { description: "Wait until the game is ready, and launch it on demand.", type: "boolean" },
};

/** Those that turn bytes into a value. */
export const SHAPING_KEYS = ["output", "match", "match_all", "fail", "max_output", "encoding"];

export function resultProblems(path: Path, entry: ResultKeys): Problem[] {
  return [
    ...(["match", "match_all", "fail"] as const).flatMap((key) => patternProblems([...path, key], entry[key])),
    ...clashProblems(path, entry, "match", "match_all"),
    ...entry.output === undefined || entry.output === "text"
      ? []
      : ["match", "match_all"].flatMap((key) => clashProblems(path, entry, "output", key)),
    ...encodingProblems([...path, "encoding"], entry.encoding),
    ...schemaProblems([...path, "output_schema"], entry.output_schema),
  ];
}
