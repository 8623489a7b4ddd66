import { Call } from "../../service/call.ts";
import { notesOf } from "../../service/call_notes.ts";
import type { ClientOrigin, Identity } from "../../service/gateway.ts";
import { type FailureKind, HostError, hostIsStopping } from "../../service/host_error.ts";
import { ACKNOWLEDGE, ATTENTION_CHANNELS, LOG_CHANNEL } from "../../service/names.ts";
import { Roster } from "../../service/roster.ts";
import { advice } from "../../text/suggest.ts";
import { quote } from "../../text/wording.ts";
import type { Host } from "../host.ts";
import type { Operation } from "../requests/requests.ts";

const VERBS: Record<Operation, string> = {
  "call": "call",
  "task": "finish",
  "read": "read",
  "prompt": "get the prompt",
  "state/get": "get the state",
  "state/set": "set the state",
  "attention/ack": "acknowledge",
  "look": "look up",
};

/** One admitted client. All that it asks passes through here, to be checked against its role, worded and recorded. */
export class Client {
  readonly host: Host;
  readonly identity: Identity;
  readonly origin: ClientOrigin;
  /** For an author's calls: the client on whose behalf they are made. */
  readonly #principal?: Client;
  readonly #calls = new Roster<Call>();

  constructor(host: Host, identity: Identity, origin: ClientOrigin, principal?: Client) {
    this.host = host;
    this.identity = identity;
    this.origin = origin;
    this.#principal = principal;
  }

  /** A client for inner calls. With the author's rights too, errors tell it only what its own role may know. */
  delegate(rights: "caller" | "author"): Client {
    const principal = this.#principal ?? (rights === "author" ? this : undefined);
    return new Client(this.host, this.identity, this.origin, principal);
  }

  /** Whether it makes the calls that the manifest's author wrote. */
  get isAuthors(): boolean {
    return this.#principal !== undefined;
  }

  may(name: string): boolean {
    return this.#principal !== undefined || this.host.access.allows(this.identity, name);
  }

  isBeyondRole(name: string): boolean {
    return this.isAuthors && !this.host.access.allows(this.identity, name);
  }

  /** Whether attention can hold this client back. It cannot where the client's role could not clear it. */
  get heedsAttention(): boolean {
    return [ATTENTION_CHANNELS[0], ACKNOWLEDGE].every((name) => this.host.access.allows(this.identity, name));
  }

  /** The names that this client may use. */
  allowed(names: Iterable<string>): string[] {
    return [...names].filter((name) => this.may(name));
  }

  /** The entries of a part of the catalog that this client may use. */
  visible<T>(entries: ReadonlyMap<string, T>): T[] {
    return this.allowed(entries.keys()).map((name) => entries.get(name)!);
  }

  /** Throws unless the client may use at least one of the names. */
  require(...names: string[]): void {
    if (!names.some((name) => this.may(name))) throw new HostError("denied", this.ban);
  }

  /** As `require`, and cancels the call if a reload takes the right away while it is open. */
  requireDuring(call: Call, ...names: string[]): void {
    if (this.identity.roles === undefined) return;
    this.require(...names);
    if (names.every((name) => this.isBeyondRole(name))) notesOf(call).isBeyondRole = true;
    call.throwIfCancelled();
    const { rechecks } = this.host.access;
    if (!rechecks.has(call)) rechecks.set(call, []);
    rechecks.get(call)!.push(() =>
      names.some((name) => this.may(name)) || call.cancel(new HostError("denied", this.ban))
    );
  }

  /** What ends a refusal. */
  get ban(): string {
    return `the role ${quote(this.identity.roles?.join(", ") ?? "")} does not allow it`;
  }

  /** The error for a name that is not in the catalog, with the nearest ones that the client may use. */
  unknownName(kind: FailureKind, noun: string, name: string, known: Iterable<string>): HostError {
    const { state } = this.host.game.status();
    const cause = state === "exited" ? this.host.game.downBecause : undefined;
    const game = state === "stopped" ? " (the game has stopped)" : "";
    const fix = advice(name, (this.#principal ?? this).allowed(known), `list the ${noun}s to see what there is`);
    const message = `there is no such ${noun}${game}; ${fix}`;
    // A game that died before its hello has announced nothing.
    return new HostError(kind, cause ? `${message}. Note that ${cause.message}` : message, cause?.gameOutput);
  }

  /**
   * Runs one request to its single outcome: the work's, or an error as soon as the call is cancelled.
   * `name` and `input` are for the message and the audit trail. Observers are told `args`.
   */
  perform<T>(
    operation: Operation,
    name: string,
    input: unknown,
    call: Call,
    work: () => Promise<T> | T,
    args: unknown = input,
  ): Promise<T> {
    call.name = name;
    // A task outlives its client, and an inner call ends with its outer one.
    const place = operation !== "task" && call.outer === undefined ? this.#calls.add(call) : undefined;
    const end = this.host.requests.begin({ client: this, what: operation, name, input, args, call });
    return new Promise((resolve, reject) => {
      let isOpen = true;
      const settle = (result: unknown, error?: HostError): void => {
        isOpen = false;
        call.finish();
        if (place !== undefined) this.#calls.remove(place);
        if (this.identity.roles !== undefined) this.host.access.rechecks.delete(call);
        end(result, error);
      };
      const succeed = (result: T): void => {
        if (!isOpen) return;
        settle(result);
        resolve(result);
      };
      const fail = (thrown: unknown): void => {
        if (!isOpen) return;
        const { kind, message } = this.explain(thrown);
        const error = new HostError(kind, `Cannot ${VERBS[operation]}${name && ` ${quote(name)}`}: ${message}`);
        error.data = call.failureData;
        settle(undefined, error);
        reject(error);
      };
      call.onCancel(fail);
      try {
        if (this.host.isStopping && call.purpose === undefined) throw hostIsStopping();
        if (isOpen) Promise.resolve(work()).then(succeed, fail);
      } catch (error) {
        fail(error);
      }
    });
  }

  /** Reports a call that the client's front end has turned away. */
  withhold(name: string, args: unknown, reason: string): void {
    const request = { client: this, what: "call", name, args, call: new Call(), isWithheld: true } as const;
    this.host.requests.begin(request)(undefined, new HostError("withheld", reason));
  }

  /** Answers from the catalog once the game has announced what it offers, or has been given its time to. */
  look<T>(name: string, call: Call, answer: () => T): Promise<T> {
    return this.perform("look", name, undefined, call, async () => {
      await this.host.game.whenSettled(call, this.host.limits.timeout);
      return answer();
    });
  }

  /** A cause as this client may see it: without secrets, and with the game's output only if it may read the log. */
  explain(thrown: unknown): HostError {
    if (this.#principal !== undefined) return this.#principal.explain(thrown);
    if (!(thrown instanceof HostError)) return this.host.ownFault(thrown);
    let { message } = thrown;
    if (thrown.gameOutput && this.may(LOG_CHANNEL)) {
      message += ` (last output: ${quote(thrown.gameOutput, 1000)})${this.may("host/logs") ? "; see host/logs" : ""}`;
    }
    return new HostError(thrown.kind, this.host.redact(message));
  }

  cancelCalls(reason: HostError): void {
    for (const call of this.#calls.all()) call.cancel(reason);
  }
}
