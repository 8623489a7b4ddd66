import { type JsonSchema, typesOf } from "../../schema/json_schema.ts";
import { schemaFor } from "../../schema/parameters.ts";
import { typedValue } from "../../schema/typed_text.ts";
import { isObject, type JsonObject, parseExactJson } from "../../text/json.ts";
import { messageOf, quote } from "../../text/wording.ts";
import { UsageError } from "../command.ts";

/** A call's arguments as they were typed, before the tool's schema is known. */
export interface ArgumentWords {
  /** The JSON object among the words. */
  json?: JsonObject;
  /** Whether `-` asks for the JSON on stdin. */
  readsStdin: boolean;
  /** The values of each key, in order. */
  pairs: Map<string, string[]>;
}

/** Takes the words after a tool's name apart. Throws a `UsageError`. */
export function parseArgumentWords(words: string[]): ArgumentWords {
  const parsed: ArgumentWords = { readsStdin: false, pairs: new Map() };
  for (const word of words) {
    const isJson = /^\s*[{[]/.test(word);
    if ((isJson || word === "-") && (parsed.json !== undefined || parsed.readsStdin)) {
      throw new UsageError("The arguments are given as JSON twice: keep one object");
    }
    const [, key, value] = /^([^=]+)=(.*)$/s.exec(word) ?? [];
    if (isJson) parsed.json = jsonArguments(word, "on the command line");
    else if (word === "-") parsed.readsStdin = true;
    else if (key !== undefined) parsed.pairs.set(key, [...parsed.pairs.get(key) ?? [], value]);
    else {
      const fix = parsed.pairs.size > 0
        ? `put a value with spaces in quotes, as in text="two words"`
        : "write its name first";
      throw new UsageError(`${quote(word)} is neither key=value nor a JSON object: ${fix}`);
    }
  }
  return parsed;
}

/** Parses a JSON object of arguments. Throws a `UsageError`. */
export function jsonArguments(text: string, where: string): JsonObject {
  let value: unknown;
  try {
    value = parseExactJson(text);
  } catch (error) {
    const hint = text.includes('"') ? "" : ". If the shell has removed its double quotes, key=value needs none";
    throw new UsageError(`The arguments ${where} are not valid JSON: ${messageOf(error)}${hint}`);
  }
  if (isObject(value)) return value;
  throw new UsageError(`The arguments ${where} must be a JSON object, got ${quote(value, 60)}`);
}

/** Gives each value the type that the tool declares. Text that does not fit stays text, for the check to name. */
export function typedArguments(pairs: Map<string, string[]>, inputSchema: JsonSchema): JsonObject {
  return Object.fromEntries([...pairs].map(([key, texts]) => {
    const schema = schemaFor(key, inputSchema);
    if (texts.length === 1) return [key, typedValue(texts[0], schema)];
    if (typesOf(schema).includes("array")) return [key, texts.map((text) => typedValue(text, schema.items ?? {}))];
    throw new UsageError(`${quote(key)} is given ${texts.length} times, and is not an array: give it once`);
  }));
}
