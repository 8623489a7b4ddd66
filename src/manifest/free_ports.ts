// `{{free_port.NAME}}`. It is filled in before the manifest is checked, so it works wherever a number would.
import type { Path } from "../schema/violations.ts";
import { isObject, partAt } from "../text/json.ts";

/** The ports that one host has taken, by their names. They last through its reloads. */
export type FreePorts = Map<string, number>;

const FREE_PORT = /\{\{\s*free_port\.([\p{L}\p{N}_-]+)\s*\}\}/gu;
/** Under these keys, a text that is one placeholder takes its value's type. */
const KEEP_TYPES = ["args", "json", "expect", "check"];

/** The data with its ports in place. Those that `ports` lacks are added to it. */
export async function withFreePorts(data: unknown, ports: FreePorts): Promise<unknown> {
  const names = new Set<string>();
  filled(data, [], (name) => (names.add(name), 0));
  if (names.size === 0) return data;
  const { freePort } = await import("../system/net/free_port.ts");
  for (const name of names) if (!ports.has(name)) ports.set(name, await freePort());
  return filled(data, [], (name) => ports.get(name)!);
}

function filled(value: unknown, path: Path, portOf: (name: string) => number): unknown {
  if (typeof value === "string") {
    const text = value.replace(FREE_PORT, (_, name) => String(portOf(name)));
    return text !== value && /^\d+$/.test(text) && takesNumber(path) ? Number(text) : text;
  }
  if (Array.isArray(value)) return value.map((item, position) => filled(item, [...path, position], portOf));
  if (!isObject(value) || hasOwnFreePort(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, filled(inner, [...path, key], portOf)]));
}

function takesNumber(path: Path): boolean {
  const isSetting = path.at(-1) === "port" && (path.length === 2 || path.at(-2) === "ready");
  return isSetting || path.slice(2).some((key) => KEEP_TYPES.includes(String(key)));
}

/** In a tool with a parameter or a step of that name, the placeholder is that one's. */
function hasOwnFreePort(entry: Record<string, unknown>): boolean {
  return [["params"], ["input_schema", "properties"]].some((at) => partAt(entry, [...at, "free_port"]) !== undefined) ||
    Array.isArray(entry.steps) && entry.steps.some((step) => partAt(step, ["id"]) === "free_port");
}
