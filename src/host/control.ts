import type { Arguments, Call } from "../service/call.ts";
import type { ClientOrigin } from "../service/gateway.ts";
import { HostError } from "../service/host_error.ts";
import { type Hands, INPUT_TOOLS, type Takeover } from "../service/takeover.ts";
import type { Tool } from "../service/tool.ts";
import { isObject } from "../text/json.ts";
import type { Catalog } from "./catalog.ts";
import type { GameControl } from "./game_control.ts";
import type { Request } from "./requests/requests.ts";

const WAY_ON = "You can still look and read. Try again when host/status no longer has game.person";
const REFUSED = `a person has the game, on the live page, so no input was given. ${WAY_ON}`;
const ENDED =
  `a person has taken the game over, on the live page, so the input was ended and its keys let go. ${WAY_ON}`;

/** The client that plays. */
export type Person = Request["client"] & { may(name: string): boolean; readonly ban: string };

/** Who has the game: the agents, or one person, who comes before them. */
export class Control {
  /** Set where there is a `[screen]`. */
  openHands?: (person: Person) => Hands;
  readonly #catalog: Catalog;
  readonly #game: () => GameControl;
  /** The calls that give input, or wait to. */
  readonly #inputs = new Map<Call, ClientOrigin>();
  #holder?: { origin: ClientOrigin; hands?: Hands };
  /** Who has asked for real time without taking over. */
  #runner?: ClientOrigin;

  constructor(catalog: Catalog, game: () => GameControl) {
    this.#catalog = catalog;
    this.#game = game;
  }

  get hasPerson(): boolean {
    return this.#holder !== undefined;
  }

  /** The hands of the person who has the game. */
  get hands(): Hands | undefined {
    return this.#holder?.hands;
  }

  /** Runs a tool's call, unless it gives input and a person has the game, or until one takes it. */
  guard(tool: Tool, args: Arguments, call: Call, origin: ClientOrigin, run: () => Promise<unknown>): Promise<unknown> {
    if (call.purpose !== undefined || !this.#givesInput(tool, args)) return run();
    if (this.#holder !== undefined && this.#holder.origin !== origin) throw new HostError("withheld", REFUSED);
    const running = run();
    this.#inputs.set(call, origin);
    return running.finally(() => this.#inputs.delete(call));
  }

  takeOver(person: Person): Takeover {
    if (!Object.values(INPUT_TOOLS).some((name) => person.may(name))) {
      throw new HostError("denied", `Cannot take the game over: ${person.ban}`);
    }
    if (this.#holder !== undefined) {
      throw new HostError("unavailable", "Another page has the game. You can play when it gives the game back.");
    }
    for (const [call, origin] of this.#inputs) {
      if (origin !== person.origin) call.cancel(new HostError("withheld", ENDED));
    }
    const holder = this.#holder = { origin: person.origin, hands: this.openHands?.(person) };
    this.#update();
    return {
      hands: holder.hands,
      giveBack: async () => {
        // The game must run on until it has seen the keys go up.
        try {
          await holder.hands?.letGo();
        } finally {
          this.#holder = undefined;
          this.#update();
        }
      },
    };
  }

  runInRealTime(origin: ClientOrigin, isOn: boolean): void {
    this.#runner = isOn ? origin : undefined;
    this.#update();
  }

  /** For a client that has gone. */
  forget(origin: ClientOrigin): void {
    if (this.#runner === origin) this.runInRealTime(origin, false);
  }

  #update(): void {
    this.#game().setRealTime((this.#holder ?? this.#runner) !== undefined);
  }

  #givesInput({ traits }: Tool, { steps }: Arguments): boolean {
    if (!traits.takesSteps || !Array.isArray(steps)) return traits.isInput === true;
    return steps.some((step) => isObject(step) && this.#catalog.tools.get(String(step.call))?.traits.isInput);
  }
}
