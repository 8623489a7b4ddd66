import type { Call } from "../service/call.ts";
import type { ChannelEvent } from "../service/service.ts";
import { isObject, type JsonObject } from "../text/json.ts";
import { count, duration } from "../text/wording.ts";
import type { ChannelTally, StepEvents } from "./events.ts";
import type { Judge } from "./judge.ts";
import type { GroupReader } from "./patterns.ts";
import type { StepVerdict } from "./step.ts";

/** Waits for an event that meets a step, or with `line` for such a line of the log. */
export async function awaitEvent(
  channel: string,
  within: number,
  line: GroupReader | undefined,
  judge: Judge,
  events: StepEvents,
  call: Call,
): Promise<StepVerdict> {
  let last: StepVerdict | undefined;
  let tried = 0;
  let nearest: { event: ChannelEvent; result: unknown; distance: number } | undefined;
  const fits = (event: ChannelEvent): boolean => {
    const { payload } = event;
    const result = line === undefined ? payload ?? null : lineResult(payload, line);
    if (result === undefined) return false;
    tried++;
    last = { result, failure: judge(result, false) };
    const distance = last.failure?.differences?.length ?? Infinity;
    if (distance < (nearest?.distance ?? Infinity)) nearest = { event, result, distance };
    return last.failure === undefined;
  };
  if (await events.take(channel, fits, within, call) !== undefined) return last!;
  // A judge may forgive at the last try. That is then for the event which differs least.
  if (nearest !== undefined && judge(nearest.result, true) === undefined) {
    await events.take(channel, (event) => event === nearest!.event, 0, call);
    return { result: nearest.result };
  }

  const noun = line === undefined ? "event" : "line that matches";
  const candidate = line === undefined ? "event" : "matching line";
  const which = tried === 1 ? `only ${candidate}` : `last of ${count(tried, candidate)}`;
  const cause = last === undefined
    ? `no ${noun} came within ${duration(within)}${hintFrom(events.tally(channel), line !== undefined)}`
    : `${last.failure!.message} (in the ${which} that came within ${duration(within)})`;
  return { ...last, failure: { ...last?.failure, kind: "timeout", message: cause } };
}

/** Another server's log may be plain text, or call its text `message`. */
export function logLineOf(payload: unknown): JsonObject {
  return isObject(payload) ? { ...payload, text: payload.text ?? payload.message } : { text: payload };
}

function lineResult(payload: unknown, line: GroupReader): unknown {
  const fields = logLineOf(payload);
  const groups = typeof fields.text === "string" ? line(fields.text) : undefined;
  return groups && { ...fields, ...groups };
}

function hintFrom({ earlier, taken, dropped }: ChannelTally, isLog: boolean): string {
  if (dropped > 0) return ` (so much came during the call that the last ${dropped} were not kept)`;
  if (taken > 0) return ` (earlier steps have taken ${count(taken, isLog ? "line" : "event")}, and each counts once)`;
  return earlier > 0 && !isLog ? ` (${earlier} came before the last call began, which is too early to count)` : "";
}
