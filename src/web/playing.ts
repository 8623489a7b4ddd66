import { HostError } from "../service/host_error.ts";
import type { Limits } from "../service/limits.ts";
import { INPUT_TOOLS, type PersonInput, type Takeover } from "../service/takeover.ts";
import { duration } from "../text/wording.ts";
import { CalledInput } from "./called_input.ts";
import type { Channel } from "./channel.ts";
import type { Listener } from "./channel_messages.ts";
import type { FromPage } from "./messages.ts";

/** How often it is asked whether the game has taken hold of the pointer, and whether the person still has it. */
const CHECK_MS = 300;

interface Turn {
  takeover: Takeover;
  called: CalledInput;
  lastInputAt: number;
  wantsLock: boolean;
  timer?: ReturnType<typeof setTimeout>;
}

/** The person at one page: takes the game over for them, passes their input on, and gives the game back. */
export class Playing implements Listener {
  readonly #channel: Channel;
  readonly #limits: Limits;
  #turn?: Turn;
  /** Giving back takes a moment, and what the page sends meanwhile waits for that. */
  #queue: Promise<unknown> = Promise.resolve();

  constructor(channel: Channel, limits: Limits) {
    this.#channel = channel;
    this.#limits = limits;
  }

  onMessage(message: FromPage): unknown {
    if (message.type === "takeOver") return this.#inOrder(() => this.#takeOver());
    if (message.type === "giveBack") return this.#giveBack();
    if (message.type in INPUT_TOOLS) return this.#queue.then(() => this.#give(message as PersonInput));
  }

  onSilence(): unknown {
    return this.#giveBack("This page did not answer for a moment, so it has given the game back.");
  }

  onClose(): unknown {
    return this.#giveBack();
  }

  #inOrder(work: () => unknown): Promise<unknown> {
    const done = this.#queue.then(work);
    this.#queue = done.catch(() => {});
    return done;
  }

  #takeOver(): void {
    const channel = this.#channel;
    try {
      if (this.#turn === undefined) {
        const [takeover, called] = [
          channel.tab.service.takeOver(),
          new CalledInput(channel.tab, (it) => channel.fail(it)),
        ];
        this.#check(this.#turn = { takeover, called, lastInputAt: performance.now(), wantsLock: false });
      }
      channel.send({ type: "takenOver", rest: duration(this.#limits.takeover_timeout) });
    } catch (error) {
      if (!(error instanceof HostError)) throw error;
      channel.send({ type: "givenBack", why: error.message });
    }
  }

  #giveBack(why?: string): Promise<unknown> {
    return this.#inOrder(async () => {
      const turn = this.#turn;
      if (turn === undefined) return;
      this.#turn = undefined;
      clearTimeout(turn.timer);
      if (why !== undefined) this.#channel.send({ type: "givenBack", why });
      await turn.called.letGo();
      await turn.takeover.giveBack();
    });
  }

  async #give(input: PersonInput): Promise<void> {
    if (this.#turn === undefined) return;
    const { takeover: { hands }, called } = this.#turn;
    this.#turn.lastInputAt = performance.now();
    if (!hands?.takes(input)) return called.give(input);
    await hands.give(input).catch((error) => {
      if (!(error instanceof HostError)) throw error;
      throw new HostError(error.kind, `The game did not get that: ${error.message}`);
    });
  }

  async #check(turn: Turn): Promise<void> {
    const [channel, { takeover_timeout: restMs }] = [this.#channel, this.#limits];
    const wantsLock = await turn.takeover.hands?.wantsLock().catch((error) => channel.fail(error)) ?? false;
    if (turn !== this.#turn) return;
    if (wantsLock !== turn.wantsLock) channel.send({ type: "lock", isWanted: turn.wantsLock = wantsLock });
    if (performance.now() - turn.lastInputAt >= restMs) {
      this.#giveBack(`You did nothing for ${duration(restMs)}, so the game was given back.`);
    } else if (!Object.values(INPUT_TOOLS).some((tool) => channel.tab.overview.may(tool))) {
      this.#giveBack("Your role may no longer play.");
    } else turn.timer = setTimeout(() => this.#check(turn), CHECK_MS);
  }
}
