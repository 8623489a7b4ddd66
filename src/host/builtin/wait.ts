import { breather } from "../../service/breather.ts";
import { waitOnGame } from "../../service/game_wait.ts";
import { HostError } from "../../service/host_error.ts";
import { LOG_CHANNEL } from "../../service/names.ts";
import type { LogLine } from "../../service/service.ts";
import { typedTool } from "../../service/tool.ts";
import { Waiters } from "../../service/waiters.ts";
import { quote } from "../../text/wording.ts";
import type { HostEvent } from "../event_bus.ts";
import { agentPattern, type BuiltinTool, CURSOR_PARAM, PATTERN_PARAM } from "./builtin_tool.ts";

export const WAIT_TOOL: BuiltinTool = typedTool({
  name: "host/wait",
  description: "Wait for an event on a channel, or for a line of game output that matches a pattern. Pass a cursor " +
    "from before you acted (host/status, host/logs, host/game or the last wait gives one), so that something which " +
    "has already happened is found too.",
  tags: ["read-only", "observation"],
  traits: { needsGame: false, recordAs: "event", success: { key: "matched" } },
  params: {
    channel: { type: "string", optional: true, description: "An event channel. Without it, the game's output." },
    pattern: {
      ...PATTERN_PARAM,
      description: "A regular expression for the line, or for the event's payload as JSON.",
    },
    cursor: { ...CURSOR_PARAM, description: "Look from here on. Without it, from now on." },
    timeout: { type: "number", minimum: 0, maximum: 3600, default: 20, description: "Seconds to wait." },
  },
  outputSchema: {
    type: "object",
    properties: {
      matched: { type: "boolean", description: "False when the time ran out." },
      channel: { type: "string" },
      payload: {},
      cursor: { type: "integer", description: "Pass this to wait for the next one." },
      missed: { type: "boolean", description: "Events after the given cursor had already left the buffer." },
    },
    required: ["matched", "cursor"],
  },
  async run(args, call, caller, host): Promise<unknown> {
    const { events, catalog } = host;
    const { channel = LOG_CHANNEL, pattern, cursor = events.cursor, timeout } = args;
    if (args.channel === undefined && pattern === undefined) {
      throw new HostError("bad-arguments", `give "channel", "pattern" or both`);
    }
    if (!catalog.channels.has(channel)) await host.awaitAnnouncement(call);
    if (!catalog.channels.has(channel)) {
      const { kind, message } = caller.unknownName("bad-arguments", "channel", channel, catalog.channels.keys());
      throw new HostError(kind, `for ${quote(channel)}, ${message}`);
    }
    caller.requireDuring(call, channel);
    const compiled = pattern === undefined ? undefined : await agentPattern(pattern);
    const isWanted = (event: HostEvent): boolean => compiled?.test(textOf(event)) !== false;

    const breathe = breather(call);
    let found: HostEvent | undefined;
    let missed: { missed: true } | undefined;
    // More may come while the past is searched.
    for (let searched = cursor; found === undefined && searched !== events.cursor;) {
      const history = events.since(channel, searched);
      searched = events.cursor;
      if (history.missed) missed = { missed: true };
      for (const event of history.events) {
        if (isWanted(event)) found = event;
        if (found !== undefined) break;
        await breathe();
      }
    }
    if (found === undefined) {
      const arrival = new Waiters();
      const unsubscribe = events.subscribe(channel, (event) => {
        if (found !== undefined || !isWanted(event)) return;
        found = event;
        arrival.wakeAll();
      });
      call.clearExpiry();
      await waitOnGame(host.game, arrival, timeout * 1000, call).finally(unsubscribe);
    }
    if (found === undefined) return { matched: false, cursor: events.cursor, ...missed };
    return { matched: true, channel, payload: found.payload, cursor: found.cursor, ...missed };
  },
});

function textOf({ channel, payload }: HostEvent): string {
  return channel === LOG_CHANNEL ? (payload as LogLine).text : JSON.stringify(payload);
}
