import type { Action, Call } from "../../service/call.ts";
import { HostError } from "../../service/host_error.ts";
import type { StateChange, StateService } from "../../service/service.ts";
import { defined, type JsonObject } from "../../text/json.ts";
import { quote } from "../../text/wording.ts";
import type { Client } from "./client.ts";

/** State for one client: the manifest's components, and those that adapters publish. */
export function stateService(client: Client): StateService {
  return {
    list: (call) => client.look("", call, () => client.allowed(readable(client))),
    get: (names, playerId, call) =>
      client.perform(
        "state/get",
        names?.join(", ") ?? "",
        undefined,
        call,
        () => get(client, names, playerId, call),
        defined({ components: names, playerId }),
      ),
    set: (updates, playerId, call) =>
      client.perform(
        "state/set",
        Object.keys(updates).join(", "),
        updates,
        call,
        () => set(client, updates, playerId, call),
        defined({ updates, playerId }),
      ),
  };
}

/** The manifest's action that reads a component, if it has one. */
function getterOf({ host }: Client, name: string): Action | undefined {
  const get = host.catalog.components.get(name)?.get;
  return get === "published" ? undefined : get;
}

function readable(client: Client): Set<string> {
  const { catalog, published } = client.host;
  return new Set([...[...catalog.components.keys()].filter((name) => getterOf(client, name)), ...published.names()]);
}

function startClock({ host }: Client, names: string[], call: Call, spent: number): void {
  const timeouts = names.map((name) => host.catalog.components.get(name)?.timeout ?? host.limits.timeout);
  call.expireAfter(timeouts.reduce((longest, each) => Math.max(longest, each), 1), undefined, spent);
}

/** The components to read, once a game that is starting has had its time to publish them. */
async function chosen(client: Client, asked: string[] | undefined, call: Call): Promise<string[]> {
  const { host } = client;
  const { catalog: { components }, published } = host;
  const isPromised = (name: string): boolean => components.get(name)?.get === "published";
  const isMissing = (name: string): boolean => getterOf(client, name) === undefined && !published.has(name);
  if (asked === undefined || asked.some(isMissing)) {
    await host.awaitAnnouncement(call);
    const awaited = asked ?? [...components.keys()].filter(isPromised);
    await published.awaitAll(client.allowed(awaited).filter(isMissing), call);
  }
  if (asked === undefined) return client.allowed(readable(client));
  const names = [...new Set(asked)];
  for (const name of names) {
    if (isMissing(name)) await host.game.whenReady(call);
    if (isMissing(name) && !isPromised(name)) {
      throw client.unknownName("bad-arguments", "component", name, readable(client));
    }
    client.require(name);
  }
  return names;
}

async function get(
  client: Client,
  asked: string[] | undefined,
  playerId: string | undefined,
  call: Call,
): Promise<JsonObject> {
  const began = performance.now();
  const all = await chosen(client, asked, call);
  // Published state is the same for everyone, so it answers no question about one player.
  const perPlayer = all.filter((name) => getterOf(client, name) !== undefined);
  const names = asked === undefined && playerId !== undefined && perPlayer.length > 0 ? perPlayer : all;
  if (names.length === 0) return {};
  for (const name of names) client.requireDuring(call, name);
  startClock(client, names, call, performance.now() - began);
  // Every action gets to end before a failure is reported, so that none is left running without its timeout.
  const outcomes = await Promise.allSettled(names.map(async (name) => {
    const getter = getterOf(client, name);
    if (getter !== undefined) return await getter(defined({ playerId }), call);
    if (playerId === undefined) return client.host.published.get(name);
    throw new HostError(
      "bad-arguments",
      `it is not per player, since the game publishes one value: leave "playerId" out`,
    );
  }));
  return Object.fromEntries(outcomes.map((outcome, at) => {
    if (outcome.status === "fulfilled") return [names[at], outcome.value];
    const { reason } = outcome;
    if (!(reason instanceof HostError) || asked?.length === 1) throw reason;
    throw new HostError(reason.kind, `for ${quote(names[at])}, ${reason.message}`, reason.gameOutput);
  }));
}

async function set(
  client: Client,
  updates: JsonObject,
  playerId: string | undefined,
  call: Call,
): Promise<StateChange> {
  const { catalog: { components }, game } = client.host;
  const names = Object.keys(updates);
  names.forEach((name) => client.requireDuring(call, name));
  if (names.length === 0) return { applied: {} };
  startClock(client, names, call, 0);
  const applied: [string, unknown][] = [];
  const errors: NonNullable<StateChange["errors"]> = [];
  const attempt = (fields: string[], work: () => Promise<void>): Promise<void> =>
    work().catch((error) => {
      call.throwIfCancelled();
      const { message } = client.explain(error);
      for (const field of fields) errors.push({ field, message });
    });

  for (const name of names.filter((name) => components.has(name))) {
    await attempt([name], async () => {
      const action = components.get(name)!.set;
      if (action === undefined) throw new HostError("failed", "it is read-only: the manifest gives it no `set`");
      await action(defined({ value: updates[name], playerId }), call);
      applied.push([name, updates[name]]);
    });
  }
  const forGame = names.filter((name) => !components.has(name));
  if (forGame.length > 0) {
    await attempt(forGame, async () => {
      const change = await game.setState(
        Object.fromEntries(forGame.map((name) => [name, updates[name]])),
        playerId,
        call,
      );
      applied.push(...Object.entries(change.applied).filter(([name]) => client.may(name)));
      errors.push(...change.errors ?? []);
    });
  }
  return { applied: Object.fromEntries(applied), ...(errors.length > 0 && { errors }) };
}
