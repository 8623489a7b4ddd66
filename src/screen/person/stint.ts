import type { GameClock } from "../../game/game_clock.ts";
import type { RequestEnd } from "../../host/requests/requests.ts";
import { Call } from "../../service/call.ts";
import { HostError } from "../../service/host_error.ts";
import type { JsonObject } from "../../text/json.ts";
import type { ScreenNews } from "../news.ts";
import { INTAKE_MS } from "../timings.ts";
import { fold, type FoldSettings, type TimedAct } from "./fold.ts";

/** What a stint needs of the game and the host. */
export interface StintContext {
  readonly clock: GameClock;
  settleMs(): number;
  /** What an engine adds to the result of an input. */
  standing(call: Call): Promise<JsonObject> | undefined;
  tell(news: ScreenNews): void;
}

/** A person's inputs that follow each other closely. The host hears of them as of one call, which is open meanwhile. */
export class Stint {
  readonly acts: TimedAct[] = [];
  readonly start: number;
  /** Why an input did not reach the game. */
  failure?: HostError;
  /** Whether the time that the call would take after its last input has passed. */
  isSpent = false;
  readonly #context: StintContext;
  readonly #settings: FoldSettings;
  readonly #call = new Call();
  readonly #end: RequestEnd;
  #aftermath?: Promise<{ time: number; result: JsonObject }>;

  constructor(context: StintContext, settings: FoldSettings, begin: (call: Call) => RequestEnd) {
    this.#context = context;
    this.#settings = settings;
    this.start = context.clock.now();
    this.#end = begin(this.#call);
    context.tell({ call: this.#call, isGiven: false });
  }

  add(act: TimedAct): void {
    this.acts.push(act);
    [this.isSpent, this.#aftermath] = [false, undefined];
  }

  /** To be called as soon as nothing is down, since a replay's frames count from there. Says whether that is news. */
  rest(): boolean {
    if (this.#aftermath !== undefined) return false;
    const [context, last] = [this.#context, this.acts.at(-1)];
    const strokeMs = last && "text" in last ? 0 : this.#settings.strokeMs;
    const aftermath = this.#aftermath = passAfterInput(context, strokeMs).then(async () => {
      const time = context.clock.now();
      if (aftermath === this.#aftermath) this.isSpent = true;
      return { time, result: await context.standing(this.#call) ?? {} };
    });
    return true;
  }

  /** Resolves when `isSpent`, if nothing is down. */
  async whenSpent(): Promise<void> {
    await this.#aftermath;
  }

  async close(): Promise<void> {
    this.rest();
    const { time, result } = await this.#aftermath!;
    this.#context.tell({ call: this.#call, isGiven: true, ended: { time, frame: result.frame as number | undefined } });
    if (this.acts.length > 0) return this.#end(result, undefined, fold(this.acts, this.#settings));
    this.#end(undefined, new HostError("withheld", `A person's input was not given: ${this.failure?.message}`));
  }
}

/** Lets the time pass that a tool with `look = false` takes after its last input: see `stayUp` and `letRead`. */
export async function passAfterInput({ clock, settleMs }: StintContext, strokeMs: number): Promise<void> {
  const call = new Call();
  try {
    await clock.pass(strokeMs - INTAKE_MS, call);
    await clock.pass(Math.min(INTAKE_MS, settleMs()), call);
  } catch (error) {
    // The game hangs, or has stopped at an error, and says so itself.
    if (!(error instanceof HostError)) throw error;
  }
}
