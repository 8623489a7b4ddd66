import { LOG_CHANNEL } from "../../host/names.ts";
import type { ChannelEvent } from "../../host/service.ts";
import { isObject } from "../../text/json.ts";
import { printableLine } from "./printable.ts";
import { style } from "./style.ts";
import { colouredJson } from "./value_text.ts";

/** One event on one line: the time of its arrival, its channel padded to `width`, and its payload. */
export function eventText({ channel, payload }: ChannelEvent, width: number): string {
  const time = new Date().toTimeString().slice(0, 8);
  const paint = channel.startsWith("attention/") ? style.red : channel.startsWith("system/") ? style.dim : style.cyan;
  const isLogLine = channel === LOG_CHANNEL && isObject(payload) && typeof payload.text === "string";
  const text = isLogLine ? printableLine(payload.text) : colouredJson(payload);
  return `${style.dim(time)}  ${paint(printableLine(channel).padEnd(width))}  ${text}`;
}
