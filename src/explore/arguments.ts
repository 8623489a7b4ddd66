// Arguments for a game's own tool, made from its schema: ordinary ones, and ones at the edges of what it allows.
import { generateSync } from "json-schema-faker";
import { createChecker } from "../schema/checker.ts";
import type { JsonSchema } from "../schema/json_schema.ts";
import { isObject, type JsonObject } from "../text/json.ts";
import type { Chance } from "./chance.ts";

const ORDINARY = 3;
const MOST_FOR_A_TOOL = 40;
/** For a number or a length that has no bound. Far more would only exhaust the machine. */
const LARGE = 1000;
const LONGEST = 10_000;

/** One part at an edge at a time, and then all at once. Each fits the schema. */
export function argumentsFor(schema: JsonSchema, chance: Chance): JsonObject[] {
  const ordinary = Array.from({ length: ORDINARY }, () => ordinaryArguments(schema, chance));
  const parts = Object.entries(schema.properties ?? {}).map(([name, it]) => [name, edgesOf(it, chance)] as const);
  const allAt = (index: number): JsonObject =>
    Object.fromEntries(parts.filter(([, edges]) => edges.length > 0).map(([name, edges]) => [name, edges.at(index)]));
  const all = [...ordinary, ...[0, -1].map((it) => ({ ...ordinary[0], ...allAt(it) })), ...edgesOf(schema, chance)];
  const check = createChecker(schema);
  const fitting = all.filter((args) => isObject(args) && check(args).length === 0) as JsonObject[];
  return [...new Map(fitting.map((args) => [JSON.stringify(args), args])).values()].slice(0, MOST_FOR_A_TOOL);
}

export function ordinaryArguments(schema: JsonSchema, chance: Chance): JsonObject {
  const made = ordinary({ type: "object", additionalProperties: false, ...schema }, chance);
  const args = isObject(made) ? made : {};
  const missing = schema.required?.filter((name) => !(name in args)) ?? [];
  const filled = missing.map((name) => [name, edgesOf(schema.properties?.[name] ?? {}, chance)[0] ?? 0]);
  return { ...args, ...Object.fromEntries(filled) };
}

function ordinary(schema: JsonSchema, chance: Chance): unknown {
  try {
    const made = generateSync(schema as Parameters<typeof generateSync>[0], {
      seed: chance.below(2 ** 31),
      fillProperties: false,
    });
    return writable(made);
  } catch {
    // The generator does not know every schema.
    return undefined;
  }
}

/** TOML has no null, and a person would not write sixteen digits. */
function writable(value: unknown): unknown {
  if (typeof value === "number") return Number.isInteger(value) ? value : Number(value.toPrecision(3));
  if (Array.isArray(value)) return value.filter((item) => item !== null).map(writable);
  if (!isObject(value)) return value ?? undefined;
  return Object.fromEntries(Object.entries(value).flatMap(([key, it]) => it === null ? [] : [[key, writable(it)]]));
}

/** From the least to the most. */
function edgesOf(schema: JsonSchema, chance: Chance): unknown[] {
  if (!isObject(schema)) return [];
  if (schema.enum !== undefined) return schema.enum.filter((value) => value !== null).map(writable);
  const choices = (schema.anyOf ?? schema.oneOf ?? []) as JsonSchema[];
  const number = (key: string): number | undefined => typeof schema[key] === "number" ? schema[key] : undefined;
  const lengths = (least: string, most: string, long: number): number[] => [
    number(least) ?? 0,
    Math.min(number(most) ?? long, LONGEST),
  ];
  const ofType = (type: string | undefined): unknown[] => {
    if (type === "boolean") return [false, true];
    if (type === "integer" || type === "number") {
      const step = number("multipleOf") ?? (type === "integer" ? 1 : 0.001);
      const least = number("minimum") ?? (number("exclusiveMinimum") ?? -LARGE - step) + step;
      const most = number("maximum") ?? (number("exclusiveMaximum") ?? LARGE + step) - step;
      return [least, -1, 0, 1, least + step, most - step, most];
    }
    if (type === "string") {
      const [least, most] = lengths("minLength", "maxLength", LARGE / 4);
      return ["a".repeat(Math.min(least, LONGEST)), " ", "0", "%s {0}", "Zoë 龍 🐉", "a".repeat(most)];
    }
    if (type === "array") {
      const [items = {}, [least, most]] = [schema.items, lengths("minItems", "maxItems", 20)];
      const filled = (length: number): unknown[] => Array.from({ length }, () => ordinary(items, chance) ?? 0);
      return [filled(Math.min(least, LONGEST)), ...edgesOf(items, chance).map((item) => [item]), filled(most)];
    }
    if (schema.properties === undefined) return [];
    const bare = (): JsonObject =>
      Object.fromEntries(
        Object.entries(ordinaryArguments(schema, chance)).filter(([key]) => schema.required?.includes(key)),
      );
    const parts = Object.entries(schema.properties);
    return [bare(), ...parts.flatMap(([name, part]) => edgesOf(part, chance).map((it) => ({ ...bare(), [name]: it })))];
  };
  return [...[schema.type].flat().flatMap(ofType), ...choices.flatMap((choice) => edgesOf(choice, chance))];
}
