// Plays moves on a playground's game, one run after another, and notices what goes wrong.
import { INCIDENT_CHANNELS, latestIn } from "../scenario/incidents.ts";
import type { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import { LOG_CHANNEL, STATUS_CHANNEL } from "../service/names.ts";
import type { AttentionItem, ChannelEvent, LogLine } from "../service/service.ts";
import { traitsFinder } from "../service/traits.ts";
import { Waiters } from "../service/waiters.ts";
import { authorPatterns } from "../steps/patterns.ts";
import { StepRunner } from "../steps/runner.ts";
import type { StepOutcome } from "../steps/step.ts";
import { howItEnded } from "../system/process/program.ts";
import { isObject, type JsonObject } from "../text/json.ts";
import { duration } from "../text/wording.ts";
import { alwaysFault, attentionFault, crashFault, type Fault, hangFault } from "./fault.ts";
import { HANG_SECONDS, isInput, type Move, stepOf } from "./move.ts";
import type { Playground } from "./playground.ts";

/** A call fails a moment before the exit of the game behind it is known. */
const EXIT_LAG_MS = 1500;
const MOST_LINES = 60;
/** A trace may be printed during one input, and the exit be noticed during the next. */
const LAST_WORDS_MS = 1000;

/** What came of a move. */
export interface Played {
  /** False if it could not be done, or a check did not hold. */
  isDone: boolean;
  result?: unknown;
}

export class GameRun {
  readonly playground: Playground;
  readonly call: Call;
  /** The moves of this run so far, which repeat it. */
  trail: Move[] = [];
  /** Whether the game has ended, hangs, or stands at an error. */
  isOver = true;
  endedBy?: Fault;
  hangSeconds: number = HANG_SECONDS;
  /** The steps of `always` that have had an answer to judge, in any run. */
  readonly judged: Set<number> = new Set();
  readonly #traitsOf: ReturnType<typeof traitsFinder>;
  readonly #endings = new Waiters();
  /** What the game prints before any input, such as a sound driver's complaints. It says nothing of a crash. */
  readonly #greetings = new Set<string>();
  #runner!: StepRunner;
  #faults: Fault[] = [];
  #lines: (LogLine & { at: number })[] = [];
  #blockedBy?: string;
  #hasExited = false;
  #isListening = false;
  #beganAt = 0;

  constructor(playground: Playground, call: Call) {
    this.playground = playground;
    this.call = call;
    this.#traitsOf = traitsFinder(playground.service);
  }

  /** How long this run has lasted, in real time. */
  get seconds(): number {
    return Math.ceil((performance.now() - this.#beganAt) / 1000);
  }

  /** Starts a fresh game. Gives the reason if that fails, which may have been a fault too. */
  async begin(seed: number): Promise<HostError | undefined> {
    const { playground, call } = this;
    const { service } = playground;
    await call.race(playground.reset(seed));
    if (!this.#isListening) {
      const listener = (event: ChannelEvent): void => this.#onEvent(event);
      await call.withInner((it) => service.events.subscribe([LOG_CHANNEL, ...INCIDENT_CHANNELS], listener, it));
      this.#isListening = true;
    }
    await this.#clearAttention();
    [this.trail, this.#faults, this.#lines, this.isOver, this.#hasExited] = [[], [], [], false, false];
    [this.endedBy, this.#beganAt] = [undefined, performance.now()];
    this.#runner = this.#newRunner(call);
    try {
      // An engine that stands at an error may never get ready.
      await this.#untilOver(playground.start);
    } catch (error) {
      call.throwIfCancelled();
      if (!(error instanceof HostError)) throw error;
      this.isOver = true;
      return error;
    }
  }

  async play(move: Move): Promise<Played> {
    if (isInput(move) && !this.trail.some(isInput)) {
      this.#lines.forEach(({ text }) => this.#greetings.add(withoutNumbers(text)));
    }
    const step = stepOf(move, this.playground, this.hangSeconds);
    // A sleep would go on in real time after the game has ended.
    const outcome =
      await (move.kind === "pause"
        ? this.#untilOver((inner) => this.#newRunner(inner).run(step))
        : this.#runner.run(step));
    this.call.throwIfCancelled();
    const { failure, result } = outcome;
    if (failure !== undefined && !this.isOver) await this.#onFailure(move, outcome);
    if (move.kind === "check" && failure === undefined) this.judged.add(move.index);
    const isDone = failure === undefined || (this.isOver && move.kind !== "check");
    if (move.kind === "check" ? this.isOver : isDone) this.trail.push(move);
    await this.#clearAttention();
    return { isDone, result };
  }

  /** Does the steps of `always`. */
  async check(): Promise<void> {
    for (const index of this.playground.always.keys()) if (!this.isOver) await this.play({ kind: "check", index });
  }

  /** Waits for a fault that is on its way. */
  async linger(milliseconds: number): Promise<void> {
    if (!this.isOver) await this.call.withInner((it) => this.#endings.wait(it, milliseconds));
  }

  /** Ends the run, and a pause that it is in. */
  abandon(): void {
    this.#end();
  }

  /** Those since the last time, in their order. */
  takeFaults(): Fault[] {
    const { hide } = this.playground;
    return this.#faults.splice(0).map((it) => ({ ...it, summary: hide(it.summary), details: it.details.map(hide) }));
  }

  #newRunner(call: Call): StepRunner {
    const { service, limits, folder, variable, hide } = this.playground;
    const context = { service, limits, folder, variable, compile: authorPatterns, traitsOf: this.#traitsOf };
    return new StepRunner({ ...context, redact: hide }, call);
  }

  /** Cancels `work` when the run is over. */
  #untilOver<T>(work: (call: Call) => Promise<T>): Promise<T> {
    return this.call.withInner((inner) => {
      this.#endings.wait(inner).then(() => inner.cancel(new HostError("failed", "the game has ended")), () => {});
      return work(inner);
    });
  }

  async #onFailure(move: Move, { failure, result, label }: StepOutcome): Promise<void> {
    const { kind, message } = failure!;
    if (kind === "unavailable" || kind === "no-tool") {
      await this.linger(EXIT_LAG_MS);
      // A window that has gone leaves nothing to play with.
      if (move.kind !== "check") return this.#end();
    }
    if (this.isOver) return;
    if (move.kind === "check" && kind !== "timeout") {
      // What does not exist yet, as the player on a title screen, has broken nothing.
      if (kind === "failed" && label === "engine/get") return;
      this.judged.add(move.index);
      this.#faults.push(alwaysFault(move.index, label, message));
    } else if (kind === "timeout") {
      this.#end(hangFault(`${label} has no answer within ${duration(this.playground.limits.timeout)}`, label));
    } else if (isObject(result) && result.matched === false && move.kind !== "pause") {
      // A terminal's game has read the key at which it hangs.
      const isLate = this.playground.screen === "terminal";
      this.#end({ ...hangFault(`it has not read its input for ${duration(1000 * HANG_SECONDS)}`), isLate });
    }
  }

  #onEvent({ channel, payload }: ChannelEvent): void {
    if (channel === LOG_CHANNEL) {
      const line = { ...payload as LogLine, at: performance.now() };
      if (line.stream !== "host" && this.#lines.push(line) > MOST_LINES) this.#lines.shift();
    } else if (channel === STATUS_CHANNEL) {
      const { state, exitCode, signal = null } = payload as JsonObject;
      if (state === "exited") this.#onExit(exitCode as number | undefined, signal as Deno.Signal | null);
    } else if (!this.#hasExited) this.#onAttention(payload as AttentionItem);
  }

  #onExit(code: number | undefined, signal: Deno.Signal | null): void {
    this.#hasExited = true;
    // After a fatal error, the exit is the same fault.
    if (this.isOver || (!code && signal === null)) return this.#end();
    const lines = this.#lines.filter(({ at, text }) =>
      at >= performance.now() - LAST_WORDS_MS && !this.#greetings.has(withoutNumbers(text))
    );
    this.#end(crashFault(howItEnded({ code: code ?? 0, signal }), lines));
  }

  #onAttention(item: AttentionItem): void {
    if (!item.blocking) return;
    const isFirst = this.#blockedBy !== item.attentionId;
    this.#blockedBy = item.attentionId;
    const { level = item.severity, message = item.summary } = latestIn(item).at(-1) ?? {};
    if (this.isOver || !(isFirst || level === "error" || level === "fatal")) return;
    const fault = attentionFault(message);
    if (level === "fatal" || fault.kind === "hang") this.#end(fault);
    else this.#faults.push(fault);
  }

  #end(fault?: Fault): void {
    if (fault !== undefined) this.#faults.push(fault);
    [this.isOver, this.endedBy] = [true, fault];
    this.#endings.wakeAll();
  }

  async #clearAttention(): Promise<void> {
    const { attention } = this.playground.service;
    const item = await attention.current();
    if (item !== null) await attention.acknowledge(item.attentionId);
  }
}

function withoutNumbers(text: string): string {
  return text.replace(/\d+/g, "");
}
