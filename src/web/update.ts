// The answer to a page that asks what is new. However much has happened, it has a bounded size.
import type { Arguments } from "../service/call.ts";
import type { ClientOrigin, Identity, Overview, RecentCall } from "../service/gateway.ts";
import { HostError } from "../service/host_error.ts";
import { LOG_CHANNEL } from "../service/names.ts";
import type { ChannelEvent, LogLine } from "../service/service.ts";
import { printable, printableLine } from "../text/printable.ts";
import { shorten } from "../text/wording.ts";
import { toolForm } from "./forms.ts";
import type { AttentionView, CallRow, ClientView, GameView, Part, Position, Update } from "./messages.ts";
import { type Tab, watching } from "./tab.ts";
import { type Hide, shortJson, summaryOf } from "./values.ts";

const HOST_ID = crypto.randomUUID();
const START = { toolsVersion: undefined, logCursor: 0, eventCursor: 0, lastCallId: 0, openCallIds: [] };
const MOST_LINES = 1000;
const MOST_EVENTS = 300;
const LONGEST_LINE = 2000;
/** Characters in the lines of one update, and again in its events. */
const MOST_TEXT = 200_000;
/** What a page gets of a list that grows faster than it asks: one screenful, since nobody could read more. */
const GLIMPSE = 25;

export async function updateFor(tab: Tab, given: Position): Promise<Update> {
  const { service, overview } = tab;
  const hide = overview.withoutSecrets;
  const position = given.hostId === HOST_ID ? given : { ...given, ...START };
  const status = await ask<{ game: GameView; manifestError?: string }>(tab, "host/status", {});
  const recording = await ask<{ recording: boolean; steps?: number }>(tab, "host/record", { action: "status" });
  const attention = await attentionOf(tab);
  const hasNewTools = position.toolsVersion !== tab.toolsVersion;
  return {
    hostId: HOST_ID,
    app: { name: hide(service.app.name), version: hide(service.app.version) },
    role: service.identity.roles?.join(", "),
    game: status?.game && { ...status.game, adapters: hide(status.game.adapters) },
    manifestError: status?.manifestError,
    recording: recording && { isOn: recording.recording, steps: recording.steps ?? 0 },
    attention,
    clients: overview.clients()?.map((client) => clientView(client, hide)),
    toolsVersion: tab.toolsVersion,
    tools: hasNewTools ? overview.tools().map((tool) => toolForm(tool, hide)) : undefined,
    changedState: tab.takeChangedState(),
    questions: tab.runs.questions,
    log: overview.may(LOG_CHANNEL) ? logPart(overview, position) : undefined,
    events: newest(overview.events(position.eventCursor), position.eventCursor, overview, MOST_EVENTS, (event) => ({
      channel: event.channel,
      text: shortJson(event.payload, hide, LONGEST_LINE),
    })),
    calls: callsPart(overview, position, given.hostId !== HOST_ID),
  };
}

/** The result of a built-in tool, unless the role may not call it or the host is stopping. */
async function ask<T>({ service, overview }: Tab, tool: string, args: Arguments): Promise<T | undefined> {
  try {
    return overview.may(tool) ? await service.tools.call(tool, args, watching()) as T : undefined;
  } catch (error) {
    if (error instanceof HostError) return undefined;
    throw error;
  }
}

async function attentionOf({ service: { attention }, overview }: Tab): Promise<AttentionView | undefined> {
  const item = attention.isAllowed ? await attention.current() : null;
  if (item === null) return undefined;
  const { attentionId, severity, blocking, summary, sample = [] } = item;
  const shown = (text: string): string => overview.withoutSecrets(printable(text));
  return {
    attentionId,
    severity,
    blocking,
    summary: shown(summary),
    sample: sample.map(({ message, repeatCount }) => ({ message: shown(message), repeatCount })),
    mayAcknowledge: attention.mayAcknowledge,
  };
}

function logPart(overview: Overview, { logCursor, search }: Position): Update["log"] {
  const { events, missed } = overview.log(logCursor);
  const wanted = search.toLowerCase();
  const lineOf = (event: ChannelEvent): LogLine => event.payload as LogLine;
  const found = wanted === "" ? events : events.filter((event) => lineOf(event).text.toLowerCase().includes(wanted));
  return newest({ events: found, missed }, logCursor, overview, MOST_LINES, (event) => {
    const { stream, text } = lineOf(event);
    return { stream: overview.withoutSecrets(stream), text: shorten(printable(text), LONGEST_LINE) };
  });
}

function newest<T extends { text: string }>(
  { events, missed }: { events: ChannelEvent[]; missed: boolean },
  after: number,
  { cursor }: Overview,
  most: number,
  view: (event: ChannelEvent) => T,
): Part<T> {
  const items: T[] = [];
  let room = MOST_TEXT;
  for (const event of events.slice(-most).reverse()) {
    if (room <= 0) break;
    items.push(view(event));
    room -= items.at(-1)!.text.length;
  }
  return { items: items.reverse(), cursor, missed: (missed && after > 0) || items.length < events.length };
}

function callsPart(overview: Overview, { lastCallId, openCallIds }: Position, isFirst: boolean): Update["calls"] {
  const { calls, firstId, lastId } = overview.calls();
  const missed = !isFirst && firstId > lastCallId + 1;
  const fresh = calls.filter(({ id }) => id > lastCallId).slice(missed ? -GLIMPSE : 0);
  const open = new Set(openCallIds);
  const ended = calls.filter(({ id, ended }) => open.has(id) && ended !== undefined);
  return {
    items: [...ended, ...fresh].map((call) => callRow(call, overview.withoutSecrets)),
    cursor: lastId,
    missed,
    forgottenIds: openCallIds.filter((id) => id < firstId),
  };
}

function callRow(call: RecentCall, hide: Hide): CallRow {
  const { id, what, name, within, began, ended, args, result, error, isCut } = call;
  const outcome = (): { summary: string; hasPicture: boolean } =>
    error === undefined && (result !== undefined || !isCut)
      ? summaryOf(result, hide)
      : { summary: error ? label(error.message, hide, 400) : "(too large to keep)", hasPicture: false };
  return {
    ...clientView(call, hide),
    id,
    what,
    name: label(name, hide),
    within: within && label(within, hide),
    time: Date.now() - (performance.now() - began),
    args: shortJson(args, hide),
    end: ended === undefined ? undefined : { durationMs: ended - began, isError: error !== undefined, ...outcome() },
  };
}

function clientView({ identity, origin }: { identity: Identity; origin: ClientOrigin }, hide: Hide): ClientView {
  const { client, via, peer } = origin;
  return { who: label(identity.name, hide), client: client && label(client, hide), via, peer };
}

function label(text: string, hide: Hide, longest = 200): string {
  return shorten(printableLine(hide(text)), longest);
}
