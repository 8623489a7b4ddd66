import type { Call } from "../../service/call.ts";
import type { ClientOrigin, Identity, RequestKind } from "../../service/gateway.ts";
import type { HostError } from "../../service/host_error.ts";
import type { Catalog } from "../catalog.ts";

/** What a request does. A `look` only asks what the catalog holds. */
export type Operation = RequestKind | "look";

/** One request of one client, with its secrets still in it. */
export interface Request {
  readonly client: { readonly identity: Identity; readonly origin: ClientOrigin; readonly isAuthors: boolean };
  readonly what: Operation;
  /** The tool, the URI, the prompt, the state components or the attention item. */
  readonly name: string;
  /** What the client sent, and the same as the arguments of a step that would repeat the request. */
  readonly input?: unknown;
  readonly args?: unknown;
  readonly call: Call;
  /** Set for a call that a front end has turned away, and that the host therefore never runs. */
  readonly isWithheld?: boolean;
}

/**
 * Hears a request begin. What it returns hears the outcome, as the client gets it. Both run inside the request, so they
 * must be quick, and must not throw.
 */
export type RequestListener = (request: Request) => RequestEnd | undefined;
/** `folded` is given for a person's input, of which only the end tells what call it amounts to. */
export type RequestEnd = (result: unknown, error?: HostError, folded?: Pick<Request, "name" | "args">) => void;

/** The one place that hears of every request: for the audit trail, the live page, recordings and the game's clock. */
export class Requests {
  readonly #listeners: RequestListener[] = [];

  listen(listener: RequestListener): void {
    this.#listeners.push(listener);
  }

  /** Reports that a request begins, and returns the function that reports its end. */
  begin(request: Request): RequestEnd {
    const ends = this.#listeners.map((listener) => listener(request));
    return (...outcome) => {
      for (const end of ends) end?.(...outcome);
    };
  }
}

/** Whether a request is some client's doing, and so is shown. The host's own and the live page's looks are not. */
export function isClientsDoing(request: Request): request is Request & { what: RequestKind } {
  return request.what !== "look" && request.call.purpose === undefined && !request.call.isWatching;
}

/** Whether a request may need an answer from the game. In doubt it does: a game that is held would let it time out. */
export function needsGame(
  { what, name, isWithheld }: Pick<Request, "what" | "name" | "isWithheld">,
  { tools, resources }: Catalog,
): boolean {
  if (what === "read") return resources.get(name)?.spec.needsGame !== false;
  if (what === "call" || what === "task") return !isWithheld && tools.get(name)?.spec.traits?.needsGame !== false;
  return what === "state/get" || what === "state/set";
}

/** The same for an engine, where a frame too many would change the run: state that is only read out takes none. */
export function needsFrames(request: Request, catalog: Catalog): boolean {
  if (request.what !== "state/get") return needsGame(request, catalog);
  const asked = request.name === "" ? [...catalog.components.keys()] : request.name.split(", ");
  return asked.some((name) => catalog.components.get(name)?.needsGame);
}
