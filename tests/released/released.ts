// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { join } from "node:path";
import { ROOT } from "../support/paths.ts";
import type { Peer } from "../support/peer.ts";

export function fixture(...names: string[]) {
  return join(ROOT, "tests", "released", "fixtures", ...names);
}

export function fixtureText(name: string) {
  return Deno.readTextFileSync(fixture(name));
}

/** Asserts that all which was released is still there. An object may have gained keys; a list must be as long. */
export function assertKeeps(actual: any, released: any, path = "the value") {
  if (typeof released !== "object" || released === null) {
    return assert.equal(actual, released, `${path} is ${JSON.stringify(actual)}, and was ${JSON.stringify(released)}`);
  }
  assert.ok(typeof actual === "object" && actual !== null, `${path} is ${actual}, and was ${JSON.stringify(released)}`);
  if (Array.isArray(released)) assert.equal(actual.length, released.length, `${path} is ${JSON.stringify(actual)}`);
  for (const [key, value] of Object.entries(released)) assertKeeps(actual[key], value, `${path}.${key}`);
}

/** What a host offers, by name, so that it may offer more. */
async function offerOf(peer: Peer) {
  const byName = (items: any[], name: (item: any) => string) => Object.fromEntries(items.map((it) => [name(it), it]));
  const { tools } = await peer.result("tools/list");
  for (const tool of tools) {
    tool.tags = byName(tool.tags ?? [], String);
    // A newly required argument is a break, although it is an addition.
    tool.inputSchema.required ??= [];
  }
  return {
    tools: byName(tools, (tool) => tool.name),
    resources: byName((await peer.result("resources/list", {})).resources, (resource) => resource.uri),
    events: byName(peer.welcome.capabilities.events, String),
  };
}

/** Holds a host to what the release offered for the same manifest. */
export async function assertOffers(peer: Peer, name: string, folder = "offers") {
  assertKeeps(await offerOf(peer), JSON.parse(fixtureText(`${folder}/${name}.json`)), name);
}
