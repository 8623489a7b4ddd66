import { Buffer } from "node:buffer";
import type { ClientOrigin, Identity, Rejected, Rejection, RequestKind } from "../../service/gateway.ts";
import type { FailureKind } from "../../service/host_error.ts";
import { defined } from "../../text/json.ts";
import { shorten } from "../../text/wording.ts";
import type { Request, RequestEnd } from "./requests.ts";

/** One line of the audit trail. It holds sizes instead of arguments, results and messages, which may hold secrets. */
export interface AuditRecord extends ClientOrigin {
  time: string;
  /** Null for a client whose token was refused. */
  who: Identity["name"] | null;
  roles?: string[];
  what: RequestKind | Rejected["what"];
  name?: string;
  /** For a call that another made: the name of the outermost. */
  within?: string;
  outcome: "ok" | Rejection | FailureKind;
  /** How many rejections before this one had no record, because they came too fast. */
  skipped?: number;
  durationMs: number;
  requestBytes?: number;
  responseBytes?: number;
}

type Facts = Pick<AuditRecord, "what" | "name" | "within" | "skipped" | "outcome" | "requestBytes" | "responseBytes">;

const MOST_REJECTIONS = 50;
const REJECTION_PERIOD_MS = 5000;

/** Turns what clients do into audit records. */
export class AuditTrail {
  /** Receives the records. Without it, none is made. */
  sink?: (record: AuditRecord) => void;
  readonly #redact: (text: string) => string;
  #rejections?: { count: number; timer: ReturnType<typeof setTimeout>; recordLast?(): void };

  constructor(redact: (text: string) => string) {
    this.#redact = redact;
  }

  onRequest({ client, what, name, input, call }: Request): RequestEnd | undefined {
    if (this.sink === undefined || what === "look" || call.purpose === "game.ready" || call.isWatching) return;
    // The size of the result is that of a value.
    call.takesJsonText = false;
    const began = performance.now();
    return (result, error, folded) =>
      this.record(client.identity, client.origin, began, {
        what,
        name: folded?.name ?? name,
        within: call.outer?.outermost.name,
        outcome: error?.kind ?? "ok",
        requestBytes: size(folded?.args ?? input),
        responseBytes: size(result),
      });
  }

  record(identity: Identity | undefined, { via, peer, client }: ClientOrigin, began: number, facts: Facts): void {
    const safe = (text?: string): string | undefined => text && shorten(this.#redact(text), 200);
    this.sink?.(defined({
      time: new Date().toISOString(),
      who: identity?.name ?? null,
      roles: identity?.roles,
      via,
      peer,
      client: safe(client),
      ...facts,
      name: safe(facts.name),
      durationMs: Number((performance.now() - began).toFixed(2)),
    }));
  }

  /** Anyone can be turned away, as often as they like. Past the rate only a period's last is recorded, with a count. */
  recordRejection(rejected: Rejected, origin: ClientOrigin, identity?: Identity): void {
    if (this.sink === undefined) return;
    const period = this.#rejections ??= { count: 0, timer: setTimeout(() => this.flush(), REJECTION_PERIOD_MS) };
    const count = ++period.count;
    const skipped = count > MOST_REJECTIONS + 1 ? count - MOST_REJECTIONS - 1 : undefined;
    const record = (): void => this.record(identity, origin, performance.now(), { ...rejected, skipped });
    if (count <= MOST_REJECTIONS) record();
    else period.recordLast = record;
  }

  /** Ends a period of rejections now. */
  flush(): void {
    clearTimeout(this.#rejections?.timer);
    this.#rejections?.recordLast?.();
    this.#rejections = undefined;
  }
}

function size(value: unknown): number | undefined {
  return value === undefined ? undefined : Buffer.byteLength(JSON.stringify(value) ?? "null");
}
