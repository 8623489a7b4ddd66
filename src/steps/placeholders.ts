// Placeholders in steps. They are those of a manifest, and besides any plain JSON value: `{{null}}`, `{{"{{"}}`.
import type { Path } from "../schema/violations.ts";
import { HostError } from "../service/host_error.ts";
import { isObject, parseExactJson, partAt, unquoted } from "../text/json.ts";
import { whereLost } from "../text/suggest.ts";
import { isVariable, parseTemplate, type Placeholder, type Variable } from "../text/template.ts";
import { quote } from "../text/wording.ts";

type Part = string | Variable | Placeholder | { literal: unknown };

const LITERAL =
  /\{\{\s*("(?:[ !#-[\]-\uffff]|\\["\\/bfnrt]|\\u[\da-fA-F]{4}){0,1000}"|null|true|false|-?(?:0|[1-9]\d{0,99}))\s*\}\}/;

export function partsOf(text: string): Part[] {
  if (!text.includes("{{")) return [text];
  return text.split(LITERAL).flatMap((piece, position): readonly Part[] =>
    position % 2 === 0 ? parseTemplate(piece) : [{ literal: parseExactJson(piece) }]
  );
}

/** Visits the variables and placeholders in a value's strings. `path` holds only during the visit. */
export function visitPlaceholders(
  value: unknown,
  visit: (part: Variable | Placeholder, path: Path) => void,
  path: (string | number)[] = [],
): void {
  if (typeof value === "string") {
    for (const part of partsOf(value)) if (typeof part === "object" && !("literal" in part)) visit(part, path);
  } else if (Array.isArray(value) || isObject(value)) {
    for (const [key, inner] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
      path.push(key);
      visitPlaceholders(inner, visit, path);
      path.pop();
    }
  }
}

/** Text as a step must hold it, to mean itself. */
export function escapeBraces(text: string): string {
  return text.replaceAll("{{", '{{"{{"}}');
}

/** Whether a value is one placeholder, whose type is known only once it is filled in. */
export function isLonePlaceholder(value: unknown): boolean {
  const parts = typeof value === "string" ? partsOf(value) : [];
  return parts.length === 1 && typeof parts[0] === "object";
}

/** What placeholders stand for. */
export interface Scope {
  /** By the `id` of their step. */
  results: ReadonlyMap<string, unknown>;
  /** Those of a `steps` tool. One that was left out is no error. */
  args?: unknown;
  variable?(name: string): string;
}

/** Fills in the placeholders of one step. Values are never read for placeholders of their own. */
export class Filler {
  readonly #scope: Scope;
  readonly #most: number;
  /** Characters of JSON that have been put in. A step that repeats the last one's result twice doubles them each time. */
  filled = 0;

  constructor(scope: Scope, most: number) {
    this.#scope = scope;
    this.#most = most;
  }

  /** A string that is one placeholder takes its value's type. A key whose value was left out is dropped. */
  value(given: unknown): unknown {
    if (Array.isArray(given)) return given.map((item) => this.value(item)).filter((item) => item !== undefined);
    if (isObject(given)) {
      const entries = Object.entries(given).map(([key, inner]) => [key, this.value(inner)]);
      return Object.fromEntries(entries.filter(([, inner]) => inner !== undefined));
    }
    if (typeof given !== "string") return given;
    const parts = partsOf(given);
    return parts.length === 1 ? this.#valueOf(parts[0]) : this.text(given);
  }

  /** `escape` keeps a value text where it is put. */
  text(given: string, escape: (text: string) => string = (text) => text): string {
    return partsOf(given).map((part) => {
      if (typeof part === "string") return part;
      const value = this.#valueOf(part);
      return escape(value === undefined ? "" : unquoted(value));
    }).join("");
  }

  #valueOf(part: Part): unknown {
    if (typeof part === "string") return part;
    if ("literal" in part) return part.literal;
    const value = isVariable(part) ? this.#scope.variable!(part.variable) : this.#lookUp(part);
    this.filled += JSON.stringify(value)?.length ?? 0;
    if (this.filled <= this.#most) return value;
    const limit = `${this.#most} characters (limits.message_size)`;
    throw new HostError("bad-arguments", `its placeholders come to more than ${limit}: name smaller parts`);
  }

  #lookUp({ name, path }: Placeholder): unknown {
    const [id, ...inside] = path;
    const { results, args } = this.#scope;
    if (!results.has(id)) return partAt(args, path);
    const value = partAt(results.get(id), inside);
    if (value !== undefined) return value;
    if (results.get(id) === undefined) {
      throw new HostError("failed", `{{${name}}} has no value: "until" held at once, so ${quote(id)} was never run`);
    }
    const lost = whereLost(results.get(id), inside);
    throw new HostError("failed", `{{${name}}} has no value: the result of ${quote(id)} has no ${lost}`);
  }
}
