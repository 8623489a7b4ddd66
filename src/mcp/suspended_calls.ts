import { HostError } from "../service/host_error.ts";
import { quote } from "../text/wording.ts";
import { ANSWER_MS, type InteractiveCall } from "./interactive_call.ts";

const MOST_WAITING = 256;

/** The calls whose client is away with a question. Each is taken up once, by a ticket that cannot be guessed. */
export class SuspendedCalls {
  readonly #waiting = new Map<
    string,
    { tool: string; call: InteractiveCall; timer: ReturnType<typeof setTimeout> }
  >();

  /** Keeps a call, and returns its ticket. When there are too many, the call that has waited longest gives way. */
  suspend(tool: string, call: InteractiveCall): string {
    if (this.#waiting.size >= MOST_WAITING) this.#abandon(this.#waiting.keys().next().value!);
    const ticket = crypto.randomUUID();
    this.#waiting.set(ticket, { tool, call, timer: setTimeout(() => this.#abandon(ticket), ANSWER_MS) });
    return ticket;
  }

  /** The call goes on with the arguments that the user was asked about, whatever the repeated request holds. */
  resume(tool: string, ticket: string): InteractiveCall {
    if (this.#waiting.get(ticket)?.tool === tool) return this.#take(ticket);
    throw new HostError("bad-arguments", `No call of ${quote(tool)} is waiting for this answer: call the tool anew`);
  }

  close(): void {
    for (const ticket of this.#waiting.keys()) this.#abandon(ticket);
  }

  #abandon(ticket: string): void {
    this.#take(ticket).cancel(new HostError("cancelled", "the client did not come back with an answer"));
  }

  #take(ticket: string): InteractiveCall {
    const { call, timer } = this.#waiting.get(ticket)!;
    clearTimeout(timer);
    this.#waiting.delete(ticket);
    return call;
  }
}
