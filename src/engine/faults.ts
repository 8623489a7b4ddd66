import type { Host } from "../host/host.ts";
import { HostError } from "../service/host_error.ts";
import { duration, shorten } from "../text/wording.ts";

const LONGEST_MESSAGE = 400;
const LONGEST_TRACE = 3000;

/** A script error, or where a frame is stuck, as a probe tells it. */
export interface Fault {
  message?: string;
  file?: string;
  line?: number;
  trace?: string;
  isFatal?: boolean;
}

/** Words what goes wrong in one run of the game, and opens attention for it. */
export class Faults {
  /** The error that the game has not survived. */
  fatal?: string;
  stuckAt?: Fault;
  readonly #host: Host;
  readonly #redact: (text: string) => string;
  #hasErred = false;

  constructor(host: Host, redact: (text: string) => string) {
    this.#host = host;
    this.#redact = redact;
  }

  error(fault: Fault): void {
    const message = shorten(
      this.#redact(String(fault.message).replace(`${fault.file}:${fault.line}: `, "")),
      LONGEST_MESSAGE,
    );
    const summary = this.#redact(`Script error${placeOf(fault)}: ${message}${traceOf(fault)}`);
    if (fault.isFatal) this.fatal ??= summary;
    // One error mostly brings on the next, so the first is the one to show.
    const { attention } = this.#host;
    const isConsequence = this.#hasErred && attention.current?.summary.startsWith("Script error");
    this.#hasErred = true;
    attention.report({ severity: fault.isFatal ? "fatal" : "error", summary, isConsequence });
  }

  /** Gives the error for the calls that wait for that frame. */
  hang(afterMs: number): HostError {
    const fault = this.stuckAt ?? {};
    const what = `hangs${placeOf(fault)}: a frame has not ended after ${duration(afterMs)}`;
    const cause = this.#redact(
      `${what}. Restart it with host/game, or if it is only slow, raise engine.hang${traceOf(fault)}`,
    );
    this.#host.attention.report({ severity: "error", summary: `The game ${cause}` });
    return new HostError("unavailable", `the game ${cause}`);
  }

  /** The error for a game that runs no more frames. */
  get standstill(): HostError {
    const cause = this.fatal === undefined ? "" : ` ${this.fatal}`;
    return new HostError("failed", `the game has stopped at an error, and must be restarted with host/game.${cause}`);
  }
}

function placeOf({ file, line }: Fault): string {
  return file ? ` at ${file}${line ? `:${line}` : ""}` : "";
}

function traceOf({ trace }: Fault): string {
  return trace ? `\n${shorten(trace.trimEnd(), LONGEST_TRACE)}` : "";
}
