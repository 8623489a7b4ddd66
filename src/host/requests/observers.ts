import type { Call } from "../../service/call.ts";
import { type CallEnd, type Identity, mayObserve, type ObservedCall } from "../../service/gateway.ts";
import { Listeners } from "../../service/listeners.ts";
import { isObject } from "../../text/json.ts";

type Facts = Pick<ObservedCall, "isAuthors" | "identity" | "origin" | "what" | "name" | "args" | "cursor">;

/** Tells those who watch the host about each request. */
export class Observers {
  readonly #listeners = new Listeners<ObservedCall>();
  /** Of the calls that are open. */
  readonly #ids = new Map<Call, number>();
  #lastId = 0;

  get isEmpty(): boolean {
    return this.#listeners.size === 0;
  }

  /** Reports what `viewer` may see, until the returned function is called. */
  add(viewer: Identity, listener: (call: ObservedCall) => void): () => void {
    const after = this.#lastId;
    return this.#listeners.add((call) => call.id > after && mayObserve(viewer, call) && listener(call));
  }

  /** Reports that a request begins, and returns the function that reports its end. */
  begin(call: Call, facts: Facts, redact: (text: string) => string): (outcome: Omit<CallEnd, "durationMs">) => void {
    const began = performance.now();
    const { isAuthors, identity, origin, what, cursor } = facts;
    const id = ++this.#lastId;
    const outer = this.#idAround(call);
    const isInner = call.outer !== undefined;
    const name = redact(facts.name);
    const args = withoutSecrets(facts.args, redact);
    const withSecrets = name === facts.name && args === facts.args ? undefined : () => facts;
    const time = Date.now();
    const report = (end?: CallEnd): void =>
      this.#listeners.emit({
        id,
        outer,
        isInner,
        isAuthors,
        identity,
        origin,
        what,
        name,
        args,
        withSecrets,
        time,
        cursor,
        end,
      });
    this.#ids.set(call, id);
    report();
    return ({ result, error }) => {
      this.#ids.delete(call);
      report({ durationMs: performance.now() - began, result: withoutSecrets(result, redact), error });
    };
  }

  /** Not every outer call is a request: a step that repeats its call has one of its own. */
  #idAround({ outer }: Call): number | undefined {
    return outer && (this.#ids.get(outer) ?? this.#idAround(outer));
  }
}

/** A JSON value with `redact` applied to its keys, strings and numbers. What holds no secret is not copied. */
export function withoutSecrets(value: unknown, redact: (text: string) => string): unknown {
  if (!holdsSecret(value, redact)) return value;
  if (Array.isArray(value)) return value.map((item) => withoutSecrets(item, redact));
  if (!isObject(value)) return redact(textOf(value));
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [redact(key), withoutSecrets(part, redact)]));
}

function holdsSecret(value: unknown, redact: (text: string) => string): boolean {
  if (value === undefined || value === null || typeof value === "boolean") return false;
  if (Array.isArray(value)) return value.some((item) => holdsSecret(item, redact));
  if (!isObject(value)) {
    const text = textOf(value);
    return redact(text) !== text;
  }
  for (const key in value) if (redact(key) !== key || holdsSecret(value[key], redact)) return true;
  return false;
}

function textOf(value: unknown): string {
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}
