import { NAME_PATTERN } from "../../service/names.ts";
import { delay } from "../../system/delay.ts";
import { count, quote } from "../../text/wording.ts";
import type { Check } from "../check.ts";
import { fail, skip, warn } from "../finding.ts";
import type { Probe } from "../probe.ts";
import { type Reply, resultOf } from "../reply.ts";
import { DEFAULT_LISTEN_MS, type ServerUnderTest } from "../server_under_test.ts";
import { resultFinding } from "../shapes.ts";

export const EVENT_CHECKS: Check[] = [{
  id: "events/subscribe",
  title: "The advertised channels can be subscribed to",
  spec: "gabp.md 4.3, registry.md 1.4",
  async run(server): Promise<string> {
    const channels = channelsOf(server);
    const probe = await server.session();
    const reply = await subscribeToAll(server, probe);
    await listen(server, probe);
    expectAllOf(channels, "subscribe", reply);
    const odd = channels.find((channel) => !NAME_PATTERN.test(channel));
    if (odd !== undefined) warn(`the channel ${quote(odd, 60)} should be named like "player/move"`);
    return count(channels.length, "channel");
  },
}, {
  id: "events/unsubscribe",
  title: "Unsubscribing is confirmed, and ends the events",
  spec: "gabp.md 4.3",
  needs: ["events/subscribe"],
  async run(server): Promise<void> {
    const channels = channelsOf(server);
    server.require("events/unsubscribe");
    const probe = await server.session();
    await subscribeToAll(server, probe);
    expectAllOf(channels, "unsubscribe", await server.ask(probe, "events/unsubscribe", { channels }));
    if (server.observer.events === 0) return;
    // Events that were on their way already get the first half of the time.
    await listen(server, probe, 0.5);
    const before = probe.events;
    await listen(server, probe, 0.5);
    if (probe.events > before) fail("events still come after events/unsubscribe has been answered");
  },
}];

/** Asks for every advertised channel. The observer judges the events that follow. */
export function subscribeToAll(server: ServerUnderTest, probe: Probe): Promise<Reply> {
  const channels = server.advertised("events");
  channels.forEach((channel) => probe.channels.add(channel));
  return probe.ask("events/subscribe", { channels }, server.patience);
}

/** Gives events time to come. Once a request after them is answered, they have all been read. */
export async function listen(server: ServerUnderTest, probe: Probe, share = 1): Promise<void> {
  await delay((server.options.listen ?? DEFAULT_LISTEN_MS) * share);
  await probe.ask(server.idleMethod);
}

function channelsOf(server: ServerUnderTest): string[] {
  server.require("events/subscribe");
  const channels = server.advertised("events");
  return channels.length > 0 ? channels : skip("the server advertises no channel");
}

function expectAllOf(channels: string[], verb: "subscribe" | "unsubscribe", reply: Reply): void {
  const method = `events/${verb}` as const;
  const result = resultOf(reply, method);
  const finding = resultFinding(method, result);
  if (finding?.status === "fail") throw finding;
  const confirmed = (result as Record<string, string[]>)[`${verb}d`];
  const unasked = confirmed.find((channel) => !channels.includes(channel));
  if (unasked !== undefined) fail(`${method} confirmed ${quote(unasked, 60)}, which it was not asked for`);
  const missing = channels.find((channel) => !confirmed.includes(channel));
  if (missing !== undefined) warn(`${method} did not confirm the advertised channel ${quote(missing, 60)}`);
  if (finding !== undefined) throw finding;
}
