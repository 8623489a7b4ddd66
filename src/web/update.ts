// The answer to a page that asks what is new. However much has happened, it has a bounded size.
import type { Arguments } from "../service/call.ts";
import type { ClientOrigin, Identity, Overview, RecentCall } from "../service/gateway.ts";
import { HostError } from "../service/host_error.ts";
import { LOG_CHANNEL } from "../service/names.ts";
import type { ChannelEvent, LogLine } from "../service/service.ts";
import { printable, printableLine } from "../text/printable.ts";
import { shorten } from "../text/wording.ts";
import { toolForm } from "./forms.ts";
import type { AttentionView, CallRow, ClientView, Found, GameView, Part, Position, Update } from "./messages.ts";
import { RECORD_TOOL, whyNotFresh } from "./recordings.ts";
import { Search } from "./search.ts";
import type { Tab } from "./tab.ts";
import { type Hide, shortJson, summaryOf } from "./values.ts";
import { watching } from "./watching.ts";

const HOST_ID = crypto.randomUUID();
const START = { toolsVersion: undefined, logCursor: 0, eventCursor: 0, lastCallId: 0, openCallIds: [] };
const MOST_LINES = 1000;
const MOST_EVENTS = 300;
const LONGEST_LINE = 2000;
/** About as much of a call's arguments or outcome as its row has room for. */
const SHOWN_OF_CALL = 40;
/** Characters in the lines of one update, and again in its events. */
const MOST_TEXT = 200_000;
/** What a page gets of a list that grows faster than it asks: one screenful, since nobody could read more. */
const GLIMPSE = 25;

type RecordingStatus = { recording: boolean; steps?: number; warning?: string };

export async function updateFor(tab: Tab, given: Position): Promise<Update> {
  const { service, overview } = tab;
  const hide = overview.withoutSecrets;
  const position = given.hostId === HOST_ID ? given : { ...given, ...START };
  const status = await ask<{ game: GameView; manifestError?: string }>(tab, "host/status", {});
  const recording = await ask<RecordingStatus>(tab, RECORD_TOOL, { action: "status" });
  const attention = await attentionOf(tab);
  const hasNewTools = position.toolsVersion !== tab.toolsVersion;
  return {
    hostId: HOST_ID,
    app: { name: hide(service.app.name), version: hide(service.app.version) },
    role: service.identity.roles?.join(", "),
    game: status?.game && { ...status.game, adapters: hide(status.game.adapters) },
    manifestError: status?.manifestError,
    recording: recording &&
      {
        isOn: recording.recording,
        steps: recording.steps ?? 0,
        warning: recording.warning,
        notFresh: whyNotFresh(tab),
      },
    attention,
    clients: overview.clients()?.map((client) => clientView(client, hide)),
    toolsVersion: tab.toolsVersion,
    tools: hasNewTools ? overview.tools().map((tool) => toolForm(tool, hide)) : undefined,
    stateVersion: overview.stateVersion,
    changedState: hide(tab.takeChangedState()),
    questions: tab.runs.questions,
    log: overview.may(LOG_CHANNEL) ? logPart(overview, position) : undefined,
    events: eventsPart(overview, position),
    calls: callsPart(overview, position, given.hostId !== HOST_ID),
  };
}

/** The result of a built-in tool, unless the role may not call it. It fails while the host is stopping. */
async function ask<T>({ service, overview }: Tab, tool: string, args: Arguments): Promise<T | undefined> {
  try {
    return overview.may(tool) ? await service.tools.call(tool, args, watching()) as T : undefined;
  } catch (error) {
    if (error instanceof HostError && error.kind === "denied") return undefined;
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
  const wanted = new Search(search);
  const lineOf = (event: ChannelEvent): LogLine => event.payload as LogLine;
  const find = (event: ChannelEvent): Found | undefined => wanted.inTexts([lineOf(event).text], LONGEST_LINE);
  return newest(overview.log(logCursor), logCursor, overview, MOST_LINES, find, (event) => {
    const { stream, text } = lineOf(event);
    return { stream: overview.withoutSecrets(stream), text: shorten(printable(text), LONGEST_LINE) };
  });
}

function eventsPart(overview: Overview, { eventCursor, eventSearch }: Position): Update["events"] {
  const [wanted, hide] = [new Search(eventSearch), overview.withoutSecrets];
  const find = (event: ChannelEvent): Found | undefined =>
    wanted.isEmpty ? {} : wanted.inTexts([event.channel, ...wanted.textsOf(event.payload, hide)], LONGEST_LINE);
  return newest(overview.events(eventCursor), eventCursor, overview, MOST_EVENTS, find, (event) => ({
    channel: event.channel,
    text: shortJson(event.payload, hide, LONGEST_LINE),
  }));
}

function newest<T extends { text: string }>(
  { events, missed }: { events: ChannelEvent[]; missed: boolean },
  after: number,
  { cursor }: Overview,
  most: number,
  find: (event: ChannelEvent) => Found | undefined,
  view: (event: ChannelEvent) => T,
): Part<T & Found> {
  const items: (T & Found)[] = [];
  let room = MOST_TEXT;
  for (const event of events.toReversed()) {
    const found = find(event);
    if (found === undefined) continue;
    if (room <= 0 || items.length === most) return { items: items.reverse(), cursor, missed: true };
    items.push({ ...view(event), ...found });
    room -= items.at(-1)!.text.length;
  }
  return { items: items.reverse(), cursor, missed: missed && after > 0 };
}

function callsPart(overview: Overview, position: Position, isFirst: boolean): Update["calls"] {
  const { lastCallId, openCallIds, callSearch } = position;
  const [wanted, hide] = [new Search(callSearch), overview.withoutSecrets];
  const { calls, forgottenId, lastId } = overview.calls();
  const missed = !isFirst && lastCallId >= 0 && forgottenId > lastCallId;
  const open = new Set(openCallIds);
  const rowsOf = (call: RecentCall): CallRow[] => {
    const found = findInCall(call, wanted, hide);
    if (found !== undefined) return [{ ...callRow(call, hide), ...found }];
    return call.ended === undefined || open.has(call.id) ? [{ ...callRow(call, hide), isHidden: true }] : [];
  };
  const fresh = calls.filter(({ id }) => id > lastCallId).slice(missed && wanted.isEmpty ? -GLIMPSE : 0);
  const ended = calls.filter(({ id, ended }) => open.has(id) && ended !== undefined);
  return {
    items: [...ended, ...fresh].flatMap(rowsOf),
    cursor: lastId,
    missed,
    forgottenIds: openCallIds.filter((id) => id <= forgottenId),
  };
}

function findInCall(call: RecentCall, wanted: Search, hide: Hide): Found | undefined {
  if (wanted.isEmpty) return {};
  const { what, name, within, args, result, error } = call;
  const { who, client } = clientView(call, hide);
  const names = [what === "call" ? name : `${what} ${name}`, within, client, call.identity.roles && who];
  const values = [...wanted.textsOf(args, hide), ...wanted.textsOf(result, hide), error && hide(error.message)];
  return wanted.inTexts([...hide(names), error?.kind === "withheld" ? "held back" : undefined], Infinity) ??
    wanted.inTexts(values, SHOWN_OF_CALL);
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
    end: ended === undefined ? undefined : {
      durationMs: ended - began,
      isError: error !== undefined,
      isWithheld: error?.kind === "withheld",
      ...outcome(),
    },
  };
}

function clientView({ identity, origin }: { identity: Identity; origin: ClientOrigin }, hide: Hide): ClientView {
  const { client, via, peer } = origin;
  return { who: label(identity.name, hide), client: client && label(client, hide), via, peer };
}

function label(text: string, hide: Hide, longest = 200): string {
  return shorten(printableLine(hide(text)), longest);
}
