import type { Call } from "../../service/call.ts";
import { type Identity, mayObserve, type ObservedCall } from "../../service/gateway.ts";
import { Listeners } from "../../service/listeners.ts";
import { traitsOf } from "../../service/traits.ts";
import { isObject } from "../../text/json.ts";
import type { Catalog } from "../catalog.ts";
import type { EventBus } from "../event_bus.ts";
import { isClientsDoing, type Request, type RequestEnd } from "./requests.ts";

/** Tells those who watch the host about each request. */
export class Observers {
  readonly #listeners = new Listeners<ObservedCall>();
  /** Of the calls that are open. */
  readonly #ids = new Map<Call, number>();
  readonly #catalog: Catalog;
  readonly #events: EventBus;
  readonly #redact: (text: string) => string;
  readonly #pauses: () => boolean;
  #lastId = 0;

  constructor(catalog: Catalog, events: EventBus, redact: (text: string) => string, pauses: () => boolean) {
    this.#pauses = pauses;
    this.#catalog = catalog;
    this.#events = events;
    this.#redact = redact;
  }

  get isEmpty(): boolean {
    return this.#listeners.size === 0;
  }

  /** Reports what `viewer` may see, until the returned function is called. */
  add(viewer: Identity, listener: (call: ObservedCall) => void): () => void {
    const after = this.#lastId;
    return this.#listeners.add((call) => call.id > after && mayObserve(viewer, call) && listener(call));
  }

  onRequest(request: Request): RequestEnd | undefined {
    if (this.isEmpty || !isClientsDoing(request)) return;
    const { client: { isAuthors, identity, origin }, what, call } = request;
    const [began, redact] = [performance.now(), this.#redact];
    const shown = (sent: Pick<Request, "name" | "args">): Pick<ObservedCall, "name" | "args" | "withSecrets"> => {
      const [name, args] = [redact(sent.name), withoutSecrets(sent.args, redact)];
      return { name, args, withSecrets: name === sent.name && args === sent.args ? undefined : () => sent };
    };
    const observed: ObservedCall = {
      id: ++this.#lastId,
      outer: this.#idAround(call),
      isInner: call.outer !== undefined,
      isAuthors,
      identity,
      origin,
      what,
      ...shown(request),
      traits: what === "call" ? this.#catalog.tools.get(request.name)?.traits ?? traitsOf(request) : {},
      time: Date.now(),
      cursor: this.#events.cursor,
      ...this.#pauses() && { isGamePaused: true },
    };
    // Observers get the result as a value.
    call.takesJsonText = false;
    this.#ids.set(call, observed.id);
    this.#listeners.emit(observed);
    return (result, failure, folded) => {
      this.#ids.delete(call);
      const error = failure && { kind: failure.kind, message: redact(failure.message) };
      const end = { durationMs: performance.now() - began, result: withoutSecrets(result, redact), error };
      this.#listeners.emit({ ...observed, ...folded && shown(folded), end });
    };
  }

  /** For a call that is open and observed. */
  idOf(call: Call): number | undefined {
    return this.#ids.get(call);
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
