import type { OutputUnit, Schema } from "@cfworker/json-schema";
import { advice } from "../text/suggest.ts";
import { quote } from "../text/wording.ts";
import { expectation } from "./expectation.ts";
import { type JsonSchema, oncePerSchema } from "./json_schema.ts";

/** The way to a value inside another: keys and array positions. */
export type Path = readonly (string | number)[];

/** One thing that is wrong with a value, in words that follow the value's name. */
export interface Violation {
  /** `unknown` and `bad-name` are about the last key of the path, the others about its value. */
  kind: "invalid" | "missing" | "unknown" | "bad-name";
  path: Path;
  /** `must be an integer, got "ten"`; for an unknown key, the advice alone. */
  complaint: string;
  /** For an unknown key, the keys that are known there. */
  known?: string[];
}

/** Every part of a schema document by its absolute address, as the validator builds it. */
export type SchemaIndex = Record<string, Schema | boolean>;

// These only announce that the errors after them exist.
const ANNOUNCERS = new Set([
  ...["$ref", "$recursiveRef", "allOf", "if", "dependentSchemas", "properties", "patternProperties", "propertyNames"],
  ...["additionalProperties", "unevaluatedProperties", "items", "prefixItems", "additionalItems", "unevaluatedItems"],
]);
// The errors inside these are about alternatives that the value need not meet.
const ALTERNATIVES = new Set(["anyOf", "oneOf", "contains"]);

const knownKeys = oncePerSchema(({ properties }) => Object.keys(properties ?? {}));

/** Turns the validator's flattened error tree into one violation for each value at fault. */
export function explain(errors: OutputUnit[], root: unknown, schema: JsonSchema, index: SchemaIndex): Violation[] {
  const found = new Map<string, Violation>();
  const add = (violation: Violation): void => {
    const key = JSON.stringify([violation.kind, violation.path]);
    if (!found.has(key)) found.set(key, violation);
  };
  let skipped: string | undefined;
  let names: string | undefined;
  errors.forEach((error, position) => {
    const location = error.keyword === "false" ? errors[position - 1]?.keywordLocation ?? "#/" : error.keywordLocation;
    if (skipped !== undefined && location.startsWith(`${skipped}/`)) return;
    skipped = ALTERNATIVES.has(error.keyword) ? location : undefined;
    if (error.keyword === "propertyNames") names = location;
    if (ANNOUNCERS.has(error.keyword)) return;

    const node = schemaAt(location, schema, index);
    const { path, value } = valueAt(error.instanceLocation, root);
    if (names !== undefined && location.startsWith(`${names}/`)) {
      add({ kind: "bad-name", path, complaint: `must be ${expectation(node, error.keyword)}` });
    } else if (error.keyword === "false") {
      add(forbidden(path, node, location));
    } else if (error.keyword === "required") {
      // The validator gives an error for each missing key, and the first of them tells of all.
      const isRepeat = errors[position - 1]?.keywordLocation === location &&
        errors[position - 1].instanceLocation === error.instanceLocation;
      if (!isRepeat) missingKeys(path, value as object, node).forEach(add);
    } else {
      add(worded({ kind: "invalid", path }, () => complaintAbout(value, node, error)));
    }
  });
  return [...found.values()];
}

/** `position.x`, `items[2]`, `tools."a/b".shell`. */
export function pathText(path: Path): string {
  return path.map((step, position) => {
    if (typeof step === "number") return `[${step}]`;
    return (position > 0 ? "." : "") + (/^[\w$-]+$/.test(step) ? step : quote(step));
  }).join("");
}

/** Violations as one sentence, which calls each value a `noun`: `argument "amount" must be an integer, got "ten"`. */
export function describeViolations(violations: readonly Violation[], noun: string): string {
  const sentences = violations.slice(0, 5).map(({ kind, path, complaint }) => {
    if (path.length === 0) return `the ${noun}s ${complaint}`;
    const name = `${noun} ${quote(path.length === 1 ? String(path[0]) : pathText(path))}`;
    if (kind === "unknown") return `unknown ${name}: ${complaint}`;
    return kind === "bad-name" ? `the name of ${name} ${complaint}` : `${name} ${complaint}`;
  });
  if (violations.length > 5) sentences.push(`and ${violations.length - 5} more`);
  return sentences.join("; ");
}

function forbidden(path: Path, parent: JsonSchema, location: string): Violation {
  const key = path.at(-1);
  if (typeof key !== "string" || !/\/(additional|unevaluated)Properties$/.test(location)) {
    return { kind: "invalid", path, complaint: "is not allowed" };
  }
  const known = knownKeys(parent);
  return worded({ kind: "unknown", path, known }, () => advice(key, known, "remove it", 1));
}

/** Looking for the nearest name is costly, and of many violations only the first few are shown. */
function worded(violation: Omit<Violation, "complaint">, word: () => string): Violation {
  return {
    ...violation,
    get complaint(): string {
      return word();
    },
  };
}

function missingKeys(path: Path, value: object, node: JsonSchema): Violation[] {
  return (node.required ?? []).filter((key) => !Object.hasOwn(value, key)).map((key) => {
    const wanted = node.properties?.[key] && expectation(node.properties[key], "type");
    return { kind: "missing", path: [...path, key], complaint: `is missing${wanted ? `: give ${wanted}` : ""}` };
  });
}

function complaintAbout(value: unknown, node: JsonSchema, error: OutputUnit): string {
  const wanted = expectation(node, error.keyword);
  if (wanted === undefined) return `is not valid: ${error.error}`;
  const choices = error.keyword === "enum" ? node.enum!.filter((choice) => typeof choice === "string") : [];
  const hint = typeof value === "string" ? advice(value, choices, "", 1) : "";
  return `must be ${wanted}, got ${quote(value, 80)}${hint.startsWith("did") ? `: ${hint}` : ""}`;
}

function steps(pointer: string): string[] {
  return pointer.split("/").slice(1).map((step) =>
    decodeURIComponent(step).replaceAll("~1", "/").replaceAll("~0", "~")
  );
}

/** The schema that holds the keyword at `location`. */
function schemaAt(location: string, root: JsonSchema, index: SchemaIndex): JsonSchema {
  let node = root as Schema;
  for (const step of steps(location).slice(0, -1)) {
    node = (step === "$ref" && typeof node.$ref === "string" ? index[node.__absolute_ref__!] : node[step]) ?? {};
  }
  return node as JsonSchema;
}

function valueAt(location: string, root: unknown): { path: Path; value: unknown } {
  let value = root;
  const path = steps(location).map((step) => {
    const key = Array.isArray(value) ? Number(step) : step;
    value = (value as Record<string, unknown>)[key];
    return key;
  });
  return { path, value };
}
