import { LOG_CHANNEL } from "../../service/names.ts";
import type { ChannelEvent } from "../../service/service.ts";
import { isObject } from "../../text/json.ts";
import { printableJson, printableLine } from "../../text/printable.ts";
import { listOf, quote } from "../../text/wording.ts";
import { CLIENT_FLAGS, inSession } from "../client/session.ts";
import { watchChannels } from "../client/watched_channels.ts";
import { type Command, type Invocation, UsageError } from "../command.ts";
import { wrap } from "../output/layout.ts";
import { LinePrinter } from "../output/line_printer.ts";
import { note } from "../output/print.ts";
import { noteStyle, style } from "../output/style.ts";
import { colouredJson } from "../output/value_text.ts";

const { timeout: _, ...FLAGS } = CLIENT_FLAGS;

export const command: Command = {
  usage: "[CHANNEL…]",
  details: "A channel may be a pattern such as 'player/*'. Without one, shows every channel, the game's output too.\n" +
    "It lasts through a restart of the server, until Ctrl-C.",
  flags: {
    count: { value: "N", help: "Exit after this many events" },
    ...FLAGS,
    json: { help: "Print each event as one line of JSON: {channel, seq, payload}" },
  },
  words: { least: 0, most: Infinity },
  examples: [
    "gabp-host watch",
    "gabp-host watch 'player/*' system/log",
    "gabp-host watch chat/message --json --count 1",
  ],

  run(invocation): Promise<number> {
    let left = countOf(invocation);
    return inSession(invocation, { reconnect: true }, async (session) => {
      const stream = await watchChannels(session, invocation.words);
      note(noteStyle.dim(wrap(printableLine(`Watching ${listOf(stream.subscribed, "and")}. Ctrl-C stops.`))));
      session.client.onConnection((change) => {
        if (change.state === "connected") note(noteStyle.green("The server is back. Events in between were missed."));
        if (change.state !== "reconnecting") return;
        note(noteStyle.yellow(printableLine(`Waiting for the server to come back: ${change.cause}.`)));
      });

      let width = Math.max(...stream.subscribed.map((channel) => channel.length));
      const printer = new LinePrinter((error) => stream.close(error));
      try {
        for await (const event of stream) {
          if (session.signal.aborted) break;
          width = Math.max(width, event.channel.length);
          await printer.add(invocation.has("json") ? printableJson(event) : eventText(event, width));
          if (--left === 0) return;
        }
      } finally {
        await printer.flush();
      }
      // Ctrl-C is how an endless watch ends. One that was to count has fallen short.
      if (left !== Infinity) session.signal.throwIfAborted();
    });
  },
};

/** One event on one line: the time of its arrival, its channel padded to `width`, and its payload. */
function eventText({ channel, payload }: ChannelEvent, width: number): string {
  const time = new Date().toTimeString().slice(0, 8);
  const paint = channel.startsWith("attention/") ? style.red : channel.startsWith("system/") ? style.dim : style.cyan;
  const isLogLine = channel === LOG_CHANNEL && isObject(payload) && typeof payload.text === "string";
  const text = isLogLine ? printableLine(payload.text) : colouredJson(payload);
  return `${style.dim(time)}  ${paint(printableLine(channel).padEnd(width))}  ${text}`;
}

function countOf(invocation: Invocation): number {
  const text = invocation.text("count");
  if (text === undefined) return Infinity;
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new UsageError(`--count must be a whole number from 1, got ${quote(text)}`);
}
