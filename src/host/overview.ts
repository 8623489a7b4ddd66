import { type Identity, mayObserve, type Overview } from "../service/gateway.ts";
import { LOG_CHANNEL, STATUS_CHANNEL } from "../service/names.ts";
import type { Host } from "./host.ts";
import { withoutSecrets } from "./requests/observers.ts";

/** What one viewer may see of what the host remembers. Its role is asked each time, so a reload applies at once. */
export function overviewOf(host: Host, viewer: Identity): Overview {
  const { events } = host;
  const arrival = events.cursor;
  const may = (name: string): boolean => host.access.allows(viewer, name);
  // A channel alone gives a role what happens from now on. The past takes one of the tools that read it.
  const since = (channel: string, cursor: number): ReturnType<typeof events.since> => {
    if (!may(channel)) return { events: [], missed: false };
    const seesPast = may("host/wait") || (channel === LOG_CHANNEL && may("host/logs"));
    return events.since(channel, seesPast ? cursor : Math.max(cursor, arrival));
  };
  return {
    get cursor(): number {
      return events.cursor;
    },
    get stateVersion(): number {
      return events.since(STATUS_CHANNEL, 0).events.at(-1)?.seq ?? -1;
    },
    may,
    get glance(): Overview["glance"] {
      return may("screen/look") ? host.glancer?.() : undefined;
    },
    movesGame: (name) => host.game.pauses && host.catalog.components.get(name)?.needsGame === true,
    clients: () => viewer.roles === undefined ? [...host.clients] : undefined,
    tools: () => [...host.catalog.tools.values()].map((tool) => tool.descriptor).filter(({ name }) => may(name)),
    calls(): ReturnType<Overview["calls"]> {
      const all = host.recentCalls.all();
      const calls = all.filter((call) => mayObserve(viewer, call));
      return { calls, forgottenId: host.recentCalls.forgottenId(viewer), lastId: all.at(-1)?.id ?? 0 };
    },
    log: (cursor) => since(LOG_CHANNEL, cursor),
    events(cursor): ReturnType<Overview["events"]> {
      const all = events.channels().filter((channel) => channel !== LOG_CHANNEL).map((it) => since(it, cursor));
      return {
        events: all.flatMap((each) => each.events).sort((a, b) => a.cursor - b.cursor),
        missed: all.some((each) => each.missed),
      };
    },
    withoutSecrets: <T>(value: T): T => withoutSecrets(value, host.redact) as T,
  };
}
