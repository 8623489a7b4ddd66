import { defined, type JsonObject } from "../text/json.ts";
import { quote } from "../text/wording.ts";
import type { Call } from "./call.ts";
import type { Client } from "./client.ts";
import { HostError } from "./host_error.ts";
import type { StateChange, StateService } from "./service.ts";

/** State for one client: the manifest's components, and those that adapters publish. */
export function stateService(client: Client): StateService {
  return {
    list: (call) => client.look("", call, () => client.allowed(readable(client))),
    get: (names, playerId, call) =>
      client.perform("state/get", names?.join(", ") ?? "", undefined, call, () => get(client, names, playerId, call)),
    set: (updates, playerId, call) =>
      client.perform(
        "state/set",
        Object.keys(updates).join(", "),
        updates,
        call,
        () => set(client, updates, playerId, call),
      ),
  };
}

function readable({ host }: Client): Set<string> {
  const withGetter = [...host.catalog.components.values()].filter((component) => component.get !== undefined);
  return new Set([...withGetter.map((component) => component.name), ...host.published.keys()]);
}

function startClock({ host }: Client, names: string[], call: Call, spent: number): void {
  const timeouts = names.map((name) => host.catalog.components.get(name)?.timeout ?? host.limits.timeout);
  call.expireAfter(timeouts.reduce((longest, each) => Math.max(longest, each), 1), undefined, spent);
}

async function get(
  client: Client,
  asked: string[] | undefined,
  playerId: string | undefined,
  call: Call,
): Promise<JsonObject> {
  const { catalog, published, game } = client.host;
  const isKnown = asked?.every((name) => readable(client).has(name));
  const spent = isKnown ? 0 : await client.host.awaitAnnouncement(call);
  const known = readable(client);
  const names = asked === undefined ? client.allowed(known) : [...new Set(asked)];
  for (const name of names) {
    if (!known.has(name)) {
      await game.whenReady(call);
      throw client.unknownName("bad-arguments", "component", name, known);
    }
    client.require(name);
  }
  if (names.length === 0) return {};
  startClock(client, names, call, spent);
  // Every action gets to end before a failure is reported, so that none is left running without its timeout.
  const outcomes = await Promise.allSettled(
    names.map((name) => catalog.components.get(name)?.get?.(defined({ playerId }), call) ?? published.get(name)),
  );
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
  names.forEach((name) => client.require(name));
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
