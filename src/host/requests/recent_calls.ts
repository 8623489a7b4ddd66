import type { Call } from "../../service/call.ts";
import type { Identity, RecentCall } from "../../service/gateway.ts";
import type { HostError } from "../../service/host_error.ts";
import { shorten } from "../../text/wording.ts";
import { isClientsDoing, type Request, type RequestEnd } from "./requests.ts";

export const MOST_RECENT_CALLS = 200;
/** Roughly the bytes that all their arguments and results may hold together. */
export const RECENT_CALLS_SIZE: number = 16 * 2 ** 20;

const SIZE_OF_A_VALUE = 16;
/** A smaller value is not worth letting go of. */
const SMALL = 4096;
const LONGEST_TEXT = 4096;
/** With OAuth, each subject is a name of its own. */
const MOST_NAMES = 1000;

/** A call, and how much of the room it takes. */
export type KeptCall = RecentCall & { size: number };

/**
 * The latest requests of all clients, for a live page that is opened later. Every request passes through here, so
 * nothing is copied, parsed or searched for secrets until someone looks.
 */
export class RecentCalls {
  readonly #slots: KeptCall[] = [];
  /** The newest call that each role has lost, by its name. */
  readonly #forgotten = new Map<string, number>();
  #lastId = 0;
  #size = 0;

  onRequest(request: Request): RequestEnd | undefined {
    if (!isClientsDoing(request)) return;
    const kept = this.begin(request.client, request.what, request.name, request.args, request.call);
    return (result, error, folded) => {
      if (folded !== undefined && this.#slots.includes(kept)) {
        [kept.name, kept.args] = [folded.name, this.#findRoom(kept, folded.args) ? folded.args : undefined];
      }
      this.end(kept, result, error);
    };
  }

  begin(
    { identity, origin, isAuthors }: Pick<RecentCall, "identity" | "origin" | "isAuthors">,
    what: RecentCall["what"],
    name: string,
    args: unknown,
    call: Call,
  ): KeptCall {
    const slot = this.#lastId % MOST_RECENT_CALLS;
    const kept: KeptCall = {
      id: ++this.#lastId,
      identity,
      origin,
      isAuthors,
      what,
      name: name.length > LONGEST_TEXT ? "(a name too long to keep)" : name,
      within: call.outer?.outermost.name,
      began: performance.now(),
      ended: undefined,
      args: undefined,
      result: undefined,
      error: undefined,
      isCut: false,
      size: 0,
    };
    if (this.#slots[slot] !== undefined) this.#forget(this.#slots[slot]);
    this.#slots[slot] = kept;
    if (this.#findRoom(kept, args)) kept.args = args;
    return kept;
  }

  end(kept: KeptCall, result: unknown, error?: HostError): void {
    if (kept.id <= this.#lastId - MOST_RECENT_CALLS) return;
    kept.ended = performance.now();
    // A part of a text holds on to the whole, and a copy does not.
    kept.error = error && { kind: error.kind, message: structuredClone(shorten(error.message, LONGEST_TEXT)) };
    if (this.#findRoom(kept, result)) kept.result = result;
  }

  /** Oldest first. */
  all(): KeptCall[] {
    const oldest = this.#lastId % MOST_RECENT_CALLS;
    return [...this.#slots.slice(oldest), ...this.#slots.slice(0, oldest)];
  }

  /** The id of the newest call that a viewer could see and no longer can, or 0. */
  forgottenId({ name, roles }: Identity): number {
    return roles === undefined ? Math.max(0, this.#lastId - MOST_RECENT_CALLS) : this.#forgotten.get(name) ?? 0;
  }

  #forget({ id, size, identity, isAuthors }: KeptCall): void {
    this.#size -= size;
    if (identity.roles === undefined || isAuthors) return;
    if (this.#forgotten.size > MOST_NAMES) this.#forgotten.clear();
    this.#forgotten.set(identity.name, id);
  }

  /** Takes room for a value from the oldest calls: their results first, since what was asked says more for its size. */
  #findRoom(kept: KeptCall, value: unknown): boolean {
    const size = sizeOf(value);
    if (size > RECENT_CALLS_SIZE / 2) {
      kept.isCut = true;
      return false;
    }
    if (this.#size + size > RECENT_CALLS_SIZE) {
      for (const part of ["result", "args"] as const) {
        for (const old of this.all()) if (this.#size + size > RECENT_CALLS_SIZE) this.#cut(old, part);
      }
    }
    kept.size += size;
    this.#size += size;
    return true;
  }

  #cut(kept: KeptCall, part: "args" | "result"): void {
    const size = Math.min(sizeOf(kept[part]), kept.size);
    if (size < SMALL) return;
    [kept[part], kept.isCut] = [undefined, true];
    kept.size -= size;
    this.#size -= size;
  }
}

function sizeOf(value: unknown): number {
  if (typeof value === "string") return SIZE_OF_A_VALUE + value.length;
  let size = SIZE_OF_A_VALUE;
  if (Array.isArray(value)) { for (const item of value) size += sizeOf(item); }
  else if (typeof value === "object") {
    for (const key in value) size += key.length + sizeOf((value as Record<string, unknown>)[key]);
  }
  return size;
}
