import { dereference, type Schema, validate } from "@cfworker/json-schema";
import { readdirSync } from "node:fs";
import { join, sep } from "node:path";
import { officialFiles } from "./needs.ts";
import { OFFICIAL } from "./paths.ts";

const lack = officialFiles();
const FOLDER = join(OFFICIAL, "SCHEMA", "1.0");
const schemas = new Map<string, Schema>();
const lookup = {};
for (const name of lack === undefined ? readdirSync(FOLDER, { recursive: true }).map(String) : []) {
  if (!name.endsWith(".json")) continue;
  const schema = JSON.parse(Deno.readTextFileSync(join(FOLDER, name)));
  schemas.set(name.replaceAll(sep, "/"), schema);
  dereference(schema, lookup);
}

function faults(value: unknown, name: string) {
  const schema = schemas.get(name);
  return schema === undefined
    ? []
    : validate(value, schema, "7", lookup, false).errors.map((it) => `${name}: ${it.error}`);
}

/** What the official schemas find wrong with a message. `method` is that of the request which a response answers. */
// deno-lint-ignore no-explicit-any
export function officialFaults(message: any, method?: string): string[] {
  if (lack !== undefined) throw new Error(`No message can be judged: ${lack}`);
  const found = faults(message, "envelope.schema.json");
  if (message.type === "request") {
    found.push(...faults(message, `methods/${message.method?.replace("/", ".")}.request.json`));
  }
  if (message.type === "event") found.push(...faults(message, "events/event.message.json"));
  if (message.channel?.startsWith("attention/")) {
    found.push(...faults(message.payload, "events/attention.payload.schema.json"));
  }
  if ("result" in message && method !== undefined) {
    const name = method === "session/hello" ? "session.welcome" : method.replace("/", ".");
    found.push(...faults(message, `methods/${name}.response.json`));
  }
  return found;
}
