import { Call } from "../service/call.ts";
import type { Overview } from "../service/gateway.ts";
import type { HostError } from "../service/host_error.ts";
import type { Service } from "../service/service.ts";
import { settlesWithin } from "../system/delay.ts";
import { printable } from "../text/printable.ts";
import type { ComponentView } from "./messages.ts";
import { valueView } from "./values.ts";
import { watching } from "./watching.ts";

/** How long the other components wait for a slow one. */
const PATIENCE_MS = 500;

interface Read {
  ended: Promise<unknown>;
  view?: ComponentView;
}

/** Reads state for one page: each component by itself, so that one which fails or hangs costs no other. */
export class StateReads {
  readonly #service: Service;
  readonly #overview: Overview;
  /** Those whose outcome the page has yet to get, by the component's name. */
  readonly #reads = new Map<string, Read>();
  #version?: number;

  constructor(service: Service, overview: Overview) {
    this.#service = service;
    this.#overview = overview;
  }

  /** `shownNames` are as the page has them, with secrets hidden. */
  async read(shownNames: string[] | undefined, insists: boolean): Promise<ComponentView[]> {
    const overview = this.#overview;
    const hide = overview.withoutSecrets;
    const wanted = shownNames && new Set(shownNames);
    const names = (await this.#service.state.list(watching())).filter((name) => wanted?.has(hide(name)) ?? true);
    if (this.#version !== overview.stateVersion) this.#reads.clear();
    this.#version = overview.stateVersion;
    for (const name of names) {
      if (!this.#reads.has(name) && (insists || !overview.movesGame(name))) this.#reads.set(name, this.#begin(name));
    }
    const reads = names.map((name) => this.#reads.get(name));
    await settlesWithin(Promise.all(reads.map((read) => read?.ended)), PATIENCE_MS);
    return names.map((name, at) => {
      if (reads[at]?.view !== undefined) this.#reads.delete(name);
      return reads[at]?.view ?? { name: hide(name), movesGame: reads[at] === undefined };
    });
  }

  #begin(name: string): Read {
    const hide = this.#overview.withoutSecrets;
    // What runs a waiting game is part of the play, and belongs in Calls and in a recording.
    const call = this.#overview.movesGame(name) ? new Call() : watching();
    const outcome = this.#service.state.get([name], undefined, call).then((state) => {
      const { text = "", json } = valueView(state[name], hide);
      return { text: [text, json].filter(Boolean).join("\n") };
    }, (error: HostError) => ({ error: printable(hide(error.message)) }));
    const read: Read = { ended: outcome.then((it) => read.view = { name: hide(name), ...it }) };
    return read;
  }
}
