import type { Host } from "../host/host.ts";
import type { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import { requireRoom } from "../service/limits.ts";
import type { GatheredWriter } from "../system/gathered_writer.ts";
import type { JsonObject } from "../text/json.ts";
import { plainValue } from "../text/json_text.ts";
import { ADAPTER_PREFIX } from "../text/output/output_reader.ts";
import { firstPart, messageOf, quote, shorten } from "../text/wording.ts";
import { type BadLine, badLine, encodeAdapterLine, type GameMessage, parseAdapterLine } from "./line.ts";

const MOST_WARNINGS = 10;
const WARNING_PERIOD_MS = 10_000;
// A client whose own timeout is shorter than the tool's cancels the call.
const CLIENT_TIMEOUT_MS = 10_000;

/** The messages that belong to no request. */
export type Announcement = Exclude<GameMessage, { id: number }>;

interface Pending {
  call: Call;
  resolve(result: unknown): void;
  reject(error: HostError): void;
}

/** The conversation with one adapter, over whichever link: requests out, and answers matched to them. */
export class AdapterLink {
  /** From the hello. */
  name = "game";
  readonly isSocket: boolean;
  /** Whether a request has timed out, and the adapter has not said a word since that was sent. */
  isSilent = false;
  /** Hears that `isSilent` has been set. */
  onSilence?: () => void;
  readonly #host: Host;
  readonly #writer: GatheredWriter;
  readonly #onAnnouncement: (message: Announcement, size: number) => void;
  /** By id. A `Map` would burden the garbage collector, as `Roster` explains. */
  #pending: Record<number, Pending | undefined> = {};
  #lastId = 0;
  #linesHeard = 0;
  #warnings = { count: 0, since: 0 };

  constructor(
    host: Host,
    writer: GatheredWriter,
    isSocket: boolean,
    onAnnouncement: (message: Announcement, size: number) => void,
  ) {
    this.#host = host;
    this.#writer = writer;
    this.isSocket = isSocket;
    this.#onAnnouncement = onAnnouncement;
  }

  /** Sends a `call`, `read` or `set`, and resolves with its result. */
  request(type: "call" | "read" | "set", fields: JsonObject, call: Call): Promise<unknown> {
    return new Promise((resolve, reject) => {
      call.throwIfCancelled();
      requireRoom(this.#writer.backlog, this.#host.limits);
      const id = ++this.#lastId;
      this.#pending[id] = { call, resolve, reject };
      this.send({ type, id, ...fields });
      call.waitingFor = "the game's answer";
      const [linesHeard, sentAt] = [this.#linesHeard, performance.now()];
      call.onCancel((reason) => {
        if (this.#pending[id] === undefined) return;
        delete this.#pending[id];
        this.send({ type: "cancel", id });
        reject(reason);
        const hasTimedOut = reason.kind === "timeout" || performance.now() - sentAt > CLIENT_TIMEOUT_MS;
        if (!hasTimedOut || this.#linesHeard > linesHeard) return;
        this.isSilent = true;
        this.onSilence?.();
      });
    });
  }

  send(message: JsonObject): void {
    this.#writer.write(encodeAdapterLine(message));
  }

  /** Handles what follows the prefix on one line. */
  receive(json: string, wasCut: boolean): void {
    this.#linesHeard++;
    this.isSilent = false;
    const { json_depth, message_size } = this.#host.limits;
    const message = wasCut
      ? badLine(json, `it is longer than ${message_size} bytes (limits.message_size)`)
      : parseAdapterLine(json, json_depth);
    switch (message.type) {
      case "result": {
        const { id, result = null } = message;
        const pending = this.#take(id);
        return pending?.resolve(pending.call.takesJsonText ? result : plainValue(result));
      }
      case "error": {
        const text = typeof message.message === "string" ? message.message : quote(message.message ?? "", 4000);
        return this.#take(message.id)?.reject(
          new HostError("failed", shorten(this.#host.redact(text), 4000) || "the game reported an error"),
        );
      }
      case "progress": {
        const { id, progress, total, message: text } = message;
        return this.#pending[id]?.call.onProgress?.({
          progress,
          total: total ?? undefined,
          message: text ?? undefined,
        });
      }
      case "ask":
        return this.#ask(message);
      case "bad":
        return this.#reject(message, json);
      default:
        return this.#onAnnouncement(message, json.length);
    }
  }

  /** Takes an ordinary line, in which an answer may have got lost. A player could write the same, so it is not acted on. */
  checkForLostAnswer(text: string): void {
    if (!text.includes(`${ADAPTER_PREFIX}{`) || Object.keys(this.#pending).length === 0) return;
    this.warn(
      "printed an adapter line that was ignored: it must start its line, on stdout, so end other output with a line break",
    );
  }

  /** Fails every request that is still open. */
  failPending(error: HostError): void {
    for (const pending of Object.values(this.#pending)) pending?.reject(error);
    this.#pending = {};
  }

  /** Whether a warning would be dropped, so that a costly one need not be worded. */
  get isHoldingWarningsBack(): boolean {
    return this.#warnings.count >= MOST_WARNINGS && Date.now() - this.#warnings.since <= WARNING_PERIOD_MS;
  }

  /** Reports a fault of the adapter. One that repeats in every frame must not drown the log. */
  warn(text: string): void {
    const now = Date.now();
    if (now - this.#warnings.since > WARNING_PERIOD_MS) this.#warnings = { count: 0, since: now };
    const count = ++this.#warnings.count;
    if (count > MOST_WARNINGS) return;
    this.#host.warn(
      `Adapter ${quote(this.name)} ${text}${count === MOST_WARNINGS ? " (holding back further warnings)" : ""}`,
    );
  }

  #take(id: number): Pending | undefined {
    const pending = this.#pending[id];
    delete this.#pending[id];
    if (pending !== undefined) return pending;
    const wasMade = id >= 1 && id <= this.#lastId;
    this.warn(`answered request ${id}, ${wasMade ? "for which nobody waits any more" : "which was never made"}`);
  }

  #reject({ cause, id }: BadLine, json: string): void {
    // A hello may hold the token.
    const shown = firstPart(this.#host.redact(json), 1000);
    this.warn(`sent a line that was ignored, because ${cause}: ${shorten(shown, 200)}`);
    if (id === undefined || this.#pending[id] === undefined) return;
    this.#take(id)!.reject(new HostError("failed", `the game's answer cannot be used, because ${cause}`));
  }

  #ask({ id, kind, params }: Extract<GameMessage, { type: "ask" }>): void {
    const call = this.#pending[id]?.call;
    const cause = call === undefined ? "the call is over" : `the client cannot be asked: ${kind} needs an MCP client`;
    (call?.ask?.({ kind, params }) ?? Promise.reject(new Error(cause))).then(
      (result) => this.send({ type: "answer", id, result }),
      (error) => this.send({ type: "answer", id, error: messageOf(error) }),
    );
  }
}
