import { isOurHost, listIn } from "../../client/descriptors.ts";
import type { EventStream } from "../../client/event_stream.ts";
import { STATUS_CHANNEL } from "../../service/names.ts";
import type { ChannelDescriptor, StatusEvent } from "../../service/service.ts";
import { globMatcher } from "../../text/glob.ts";
import { printableLine } from "../../text/printable.ts";
import { advice } from "../../text/suggest.ts";
import { quote } from "../../text/wording.ts";
import { note } from "../output/print.ts";
import { noteStyle } from "../output/style.ts";
import type { Session } from "./session.ts";

/** Subscribes to the channels that the words name or match, and to those that appear later. No words mean all. */
export async function watchChannels(session: Session, words: string[]): Promise<EventStream> {
  const { client, signal } = session;
  const patterns = words.length === 0 ? ["*"] : words.filter(isPattern);
  const matchers = patterns.map(globMatcher);
  const matching = (channels: string[]): string[] => channels.filter((it) => matchers.some((matches) => matches(it)));

  // The welcome's channels come first, as a host holds its full list back until its game has started.
  const stream = await client.events([...words.filter((it) => !isPattern(it)), ...matching(welcomed(session))], {
    signal,
  });
  const catchUp = async (): Promise<void> => {
    const fresh = matching(await channelsOf(session)).filter((channel) => !stream.channels.includes(channel));
    await stream.add(fresh, { signal });
  };
  if (patterns.length > 0) await onCatalogChange(session, () => catchUp().catch(() => {}));
  if (patterns.length > 0 && stream.subscribed.length === 0) await catchUp();

  const unknown = words.filter((word) => !stream.subscribed.some(globMatcher(word)));
  const known = unknown.length > 0 ? await channelsOf(session) : [];
  const faults = unknown.map((word) =>
    printableLine(`There is no channel ${quote(word)}: ${advice(word, known, `"status" lists the channels`)}`)
  );
  if (stream.subscribed.length === 0) throw new Error(faults.join("\n") || "The server offers no event channels");
  for (const fault of faults) note(noteStyle.yellow(fault));
  return stream;
}

function isPattern(word: string): boolean {
  return /[*?{]/.test(word);
}

function welcomed({ client }: Session): string[] {
  return listIn(client.welcome.capabilities, "events").map(String);
}

async function channelsOf(session: Session): Promise<string[]> {
  const { client, signal } = session;
  if (!isOurHost(client)) return welcomed(session);
  const { channels } = await client.request<{ channels: ChannelDescriptor[] }>("events/list", {}, { signal });
  return channels.map(({ name }) => name);
}

/** Calls `listener` now, and whenever the server may have new channels. */
async function onCatalogChange(session: Session, listener: () => void): Promise<void> {
  const { client, signal } = session;
  client.onConnection(({ state }) => state === "connected" && listener());
  if (!isOurHost(client) || !welcomed(session).includes(STATUS_CHANNEL)) return;
  const changes = await client.events([STATUS_CHANNEL], { signal });
  listener();
  (async () => {
    for await (const { payload } of changes) if ((payload as StatusEvent).event === "catalog") listener();
  })().catch(() => {
    // The watched stream ends for the same cause, and reports it.
  });
}
