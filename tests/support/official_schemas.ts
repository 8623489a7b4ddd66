import { dereference, type Schema, validate } from "@cfworker/json-schema";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { OFFICIAL } from "./paths.ts";

const FOLDER = join(OFFICIAL, "SCHEMA", "1.0");
const schemas = new Map<string, Schema>();
const lookup = {};
for (const name of existsSync(FOLDER) ? readdirSync(FOLDER, { recursive: true }).map(String) : []) {
  if (!name.endsWith(".json")) continue;
  schemas.set(name, JSON.parse(Deno.readTextFileSync(join(FOLDER, name))));
  dereference(schemas.get(name)!, lookup);
}

function faults(value: unknown, name: string) {
  const schema = schemas.get(name);
  return schema === undefined
    ? []
    : validate(value, schema, "7", lookup, false).errors.map((it) => `${name}: ${it.error}`);
}

/**
 * What the official schemas find wrong with a message. `method` is that of the request which a response answers.
 * Without the official files it finds nothing, and the tests in `e2e/official_messages_test.ts` say that they are missing.
 */
// deno-lint-ignore no-explicit-any
export function officialFaults(message: any, method?: string): string[] {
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
