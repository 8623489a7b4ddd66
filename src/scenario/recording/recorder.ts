import type { ObservedCall } from "../../service/gateway.ts";
import type { FailureKind } from "../../service/host_error.ts";
import { ATTENTION_CHANNELS, isReservedChannel, LOG_CHANNEL, STATUS_CHANNEL } from "../../service/names.ts";
import type { Acknowledgement, AttentionItem, ChannelEvent, StatusEvent, TaskReport } from "../../service/service.ts";
import type { Witness } from "../../service/witness.ts";
import { isObject, type JsonObject } from "../../text/json.ts";
import { quote } from "../../text/wording.ts";
import { SteadyChannels } from "./steady_channels.ts";
import { comment, type StepWriter } from "./step_writer.ts";
import type { Secrets } from "./templates.ts";

/** For each call, of one channel and of all. */
const MOST_EVENTS = { ofChannel: 3, ofAll: 20 };
/** An event that comes later than this after a call is not taken to follow from it. */
const FOLLOWS_WITHIN_MS = 5000;

/** A replay, which is the owner's and which nobody cancels, would not meet these again. */
const UNREPEATABLE: FailureKind[] = ["denied", "withheld", "cancelled", "no-tool"];

/** A call that is a step, and the events that have followed it. */
interface Turn {
  request: ObservedCall;
  /** Absent while the call is open. */
  endedAt?: number;
  /** The first events of each channel. */
  events?: Map<string, unknown[]>;
  eventCount: number;
  hasAttention?: boolean;
  hasCrashed?: boolean;
  /** What is to be written once the call has been. */
  held?: (() => string)[];
}

/** One step or one comment. */
export interface Entry {
  text: string;
  /** With a witness: the call that it is the step of, and whether that has had a result. */
  request?: ObservedCall;
  isPlain?: boolean;
}

/** Decides which requests and events become steps, and in which order: each call as it ends, and then its events. */
export class Recorder {
  readonly #writer: StepWriter;
  readonly #secrets: Secrets;
  readonly #onEntry: (entry: Entry) => void;
  readonly #witness?: Witness;
  readonly #open = new Map<number, Turn>();
  /** The open batches whose steps are recorded one by one. */
  readonly #unfolded = new Set<number>();
  readonly #steady = new SteadyChannels();
  readonly #startedAt = Date.now();
  #newestOpen?: Turn;
  #lastWritten?: Turn;
  #lastAwaited?: unknown;
  #hasAttention = false;

  constructor(writer: StepWriter, secrets: Secrets, onEntry: (entry: Entry) => void, witness?: Witness) {
    this.#writer = writer;
    this.#secrets = secrets;
    this.#onEntry = onEntry;
    this.#witness = witness;
  }

  /** Whether `onEvent` has any use for a channel. */
  static hears(channel: string): boolean {
    return !isReservedChannel(channel) || channel === STATUS_CHANNEL || channel === ATTENTION_CHANNELS[0] ||
      channel === ATTENTION_CHANNELS[1];
  }

  onRequest(request: ObservedCall): void {
    const { id, what, traits: { recordAs, takesSteps }, end } = request;
    if (end !== undefined && this.#open.has(id)) return this.#end(request);
    if (this.#unfolded.delete(id) || what === "task" || what === "prompt") return;
    if (request.isInner && !this.#unfolded.has(request.outer!)) return;
    if (recordAs === "nothing") return;
    if (recordAs === "event" || recordAs === "task") return isObject(end?.result) ? this.#awaited(request) : undefined;
    if (takesSteps && end === undefined && isPlainBatch(request.args, this.#witness !== undefined)) {
      return void this.#unfolded.add(id);
    }
    if (end !== undefined || (what === "attention/ack" && !this.#hasAttention)) return;
    this.#open.set(id, this.#newestOpen = { request, eventCount: 0 });
    this.#witness?.onRequest(request);
  }

  onEvent(event: ChannelEvent): void {
    const turn = this.#newestOpen ?? this.#lastWritten;
    const { channel } = event;
    if (!isReservedChannel(channel)) return this.#steady.has(channel) ? undefined : this.#onGameEvent(event, turn);
    if (turn === undefined) return;
    if (channel === STATUS_CHANNEL) this.#onStatus(event.payload as StatusEvent, turn);
    else this.#onAttention(channel, event.payload as AttentionItem, turn);
  }

  /** Writes the calls that are still open. One that hangs may be the very bug. */
  finish(): void {
    for (const { request } of this.#open.values()) this.#end(request);
  }

  #write(text: string): void {
    this.#onEntry({ text });
  }

  #onGameEvent(event: ChannelEvent, turn: Turn | undefined): void {
    const { channel } = event;
    const earlier = turn?.events?.get(channel) ?? [];
    const isFull = earlier.length === MOST_EVENTS.ofChannel || turn?.eventCount === MOST_EVENTS.ofAll;
    if (turn === undefined || isFull || sinceEnd(turn) > FOLLOWS_WITHIN_MS) {
      if (!this.#steady.noteSpare(channel)) return;
      return this.#write(`\n${comment(`${channel} comes all the time, so it is left out from here on.`)}`);
    }
    const { payload } = event;
    (turn.events ??= new Map()).set(channel, [...earlier, payload]);
    turn.eventCount++;
    this.#after(turn, () => this.#writer.event(channel, payload, sinceEnd(turn)));
  }

  #onStatus(status: StatusEvent, turn: Turn): void {
    if (status.event !== "game" || status.state !== "exited") return;
    const { state, signal, exitCode } = status;
    turn.hasAttention = this.#hasAttention = true;
    if (signal === undefined && !exitCode) {
      return this.#after(turn, () => this.#writer.event(STATUS_CHANNEL, { state, exitCode }, sinceEnd(turn)));
    }
    // A step that waited for the crash would make a test that passes for as long as the bug lives.
    turn.hasCrashed = true;
    const crash = `The game crashed here (${signal ?? `code ${exitCode}`}). A replay fails for as long as it does.`;
    this.#after(turn, () => `\n${comment(crash)}`);
  }

  #onAttention(channel: string, { blocking, severity, summary, sample }: AttentionItem, turn: Turn): void {
    if (!blocking || turn.hasAttention) return;
    turn.hasAttention = this.#hasAttention = true;
    const newest = sample?.toSorted((a, b) => b.latestSequence - a.latestSequence)[0]?.message ?? summary;
    const remark = `The game reported ${quote(this.#secrets.redact(newest))}. To fail on that, take this step out.`;
    this.#after(turn, () => this.#writer.event(channel, { severity }, sinceEnd(turn)) + comment(remark));
  }

  #after(turn: Turn, text: () => string): void {
    if (turn.endedAt === undefined) (turn.held ??= []).push(text);
    else this.#write(text());
  }

  #end(request: ObservedCall): void {
    const turn = this.#open.get(request.id)!;
    this.#open.delete(request.id);
    if (turn === this.#newestOpen) this.#newestOpen = this.#open.size > 0 ? [...this.#open.values()].at(-1) : undefined;
    const error = request.end?.error;
    if (request.end !== undefined) this.#witness?.onRequest(request);
    if (error !== undefined && UNREPEATABLE.includes(error.kind)) {
      this.#write(`\n${comment(`Left out: ${error.message}`)}`);
    } else if (request.what !== "attention/ack" || (request.end?.result as Acknowledgement)?.acknowledged) {
      if (request.what === "attention/ack") this.#hasAttention = false;
      turn.endedAt = Date.now();
      this.#lastWritten = turn;
      const isUnanswered = request.end === undefined || (turn.hasCrashed && error !== undefined);
      const text = isUnanswered ? this.#writer.unanswered(request) : this.#writer.request(request);
      // Only a witness has a step told anew, and keeping each call for that costs more than wording it.
      const kept = this.#witness && { ...request, end: undefined };
      this.#onEntry({ text, request: kept, isPlain: !isUnanswered && error === undefined });
    }
    for (const text of turn.held ?? []) this.#write(text());
    turn.held = undefined;
  }

  /** What a client waited for is what its next call counted on, so a replay waits for it too. */
  #awaited(request: ObservedCall): void {
    const args = (request.withSecrets?.() ?? request).args as JsonObject;
    const result = request.end!.result as JsonObject;
    this.#witness?.onAwaited();
    const turn = this.#lastWritten;
    const afterMs = Date.now() - (turn?.endedAt ?? this.#startedAt);
    const isTask = request.traits.recordAs === "task";
    const found = isTask ? args.taskId : result.cursor;
    if (result.matched === false && request.isGamePaused) return this.#write(this.#writer.lapse(request.name, args));
    if (result.status === "working" || result.matched === false || found === this.#lastAwaited) return;
    this.#lastAwaited = found;
    if (isTask) {
      const step = this.#writer.taskEnd(request.name, args, result as unknown as TaskReport, afterMs);
      return step === undefined ? undefined : this.#write(step);
    }
    const { channel, payload, cursor } = result as { channel: unknown; payload: unknown; cursor: number };
    if (typeof channel !== "string") return;
    const isEarlier = turn === undefined || cursor <= turn.request.cursor;
    if (channel === LOG_CHANNEL) {
      return this.#write(this.#writer.line(request.name, String(args.pattern ?? "."), afterMs, isEarlier));
    }
    const json = JSON.stringify(payload);
    const isWritten = turn?.events?.get(channel)?.some((it) => JSON.stringify(it) === json);
    if (isEarlier || isWritten || isReservedChannel(channel)) return;
    this.#write(this.#writer.event(channel, payload, afterMs));
  }
}

function sinceEnd({ endedAt }: Turn): number {
  return endedAt === undefined ? 0 : Date.now() - endedAt;
}

/**
 * Whether a batch is only calls and reads, each made once, and sleeps where a witness keeps the time. Any other is
 * recorded as the one call that it was.
 */
function isPlainBatch(args: unknown, keepsTime: boolean): boolean {
  const kinds = ["call", "read", ...keepsTime ? ["sleep"] : []];
  return isObject(args) && Array.isArray(args.steps) &&
    args.steps.every((step) => isObject(step) && kinds.some((kind) => kind in step) && !("within" in step));
}
