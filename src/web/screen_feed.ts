import type { Gateway } from "../service/gateway.ts";
import { HostError } from "../service/host_error.ts";
import { settlesWithin } from "../system/delay.ts";
import { isObject } from "../text/json.ts";
import type { Channel } from "./channel.ts";
import { LOOK, ScreenViewer, type Sight } from "./screen_viewer.ts";
import { watching } from "./watching.ts";
import { pictureIn } from "./values.ts";

/** The rest between two looks grows with the time since the last change or input, from the least to the most. */
const REST_MS = { playing: 2, watching: 6, ofTool: 25, still: { playing: 15, watching: 150 }, most: 2000 };
const REST_OF_STILL_TIME = 1 / 6;
/** It is also at least this many times as long as the look took. */
const REST_OF_WORK = {
  window: { playing: 0.25, watching: 1 },
  engine: { playing: 1, watching: 4 },
  tool: { playing: 2, watching: 9 },
};

/** Looks at the game's screen while a page has room for it, once for all pages, and pushes what has changed. */
export class ScreenFeed {
  readonly #gateway: Gateway;
  readonly #viewers = new Set<ScreenViewer>();
  /** Those whose person has the game. */
  readonly #players = new Set<ScreenViewer>();
  #lastInput = -Infinity;
  #lastChange = -Infinity;
  #lastTookMs = 0;
  #lastFault?: { message: string; told: HostError };
  #isRunning = false;
  #wake?: () => void;

  constructor(gateway: Gateway) {
    this.#gateway = gateway;
  }

  serve(channel: Channel): void {
    const viewer = new ScreenViewer(channel);
    this.#viewers.add(viewer);
    channel.listen({
      onMessage: (message) => {
        if (message.type === "pong") return;
        if (message.type === "drawn") viewer.drawn();
        else if (message.type === "watch") viewer.watch(message.isOn);
        else if (message.type === "giveBack") this.#players.delete(viewer);
        else if (this.#players.has(viewer)) this.#lastInput = performance.now();
        this.#wake?.();
        return this.#run();
      },
      onSent: ({ type }) => {
        if (type === "takenOver") this.#players.add(viewer);
        if (type === "givenBack") this.#players.delete(viewer);
      },
      onClose: () => [this.#viewers, this.#players].forEach((each) => each.delete(viewer)),
    });
  }

  async #run(): Promise<void> {
    if (this.#isRunning) return;
    this.#isRunning = true;
    try {
      while ([...this.#viewers].some((viewer) => viewer.hasRoom)) {
        const began = performance.now();
        const source = await this.#round();
        const tookMs = performance.now() - began;
        // One slow look at a window is mostly a garbage collection, and a rest as long would cost a second frame.
        await this.#rest(source, source === "window" ? Math.min(tookMs, this.#lastTookMs) : tookMs);
        this.#lastTookMs = tookMs;
      }
    } finally {
      this.#isRunning = false;
    }
  }

  /** The host's own screen is the same for all. Another `screen/look` is called for each page, under its role. */
  async #round(): Promise<keyof typeof REST_OF_WORK> {
    let source: keyof typeof REST_OF_WORK = "window";
    let shared: Sight | undefined;
    for (const viewer of this.#viewers) {
      if (!viewer.hasRoom) continue;
      const { glance, may } = viewer.channel.tab.overview;
      const sight = glance === undefined
        ? await this.#orProblem(lookByTool(viewer.channel))
        : shared ??= await this.#orProblem(glance());
      if (glance === undefined && may(LOOK)) source = "tool";
      else if ("picture" in sight && sight.delaysGame) source = "engine";
      if (await viewer.show(sight)) this.#lastChange = performance.now();
    }
    return source;
  }

  /** Input ends the part of a rest that is only due to a still screen. */
  async #rest(source: keyof typeof REST_OF_WORK, tookMs: number): Promise<void> {
    const began = performance.now();
    const leftMs = (): number => {
      const pace = this.#players.size > 0 ? "playing" : "watching";
      const stillMs = began - Math.max(this.#lastChange, this.#lastInput);
      const restMs = Math.max(
        REST_MS[source === "tool" ? "ofTool" : pace],
        Math.min(REST_MS.still[pace], REST_OF_STILL_TIME * stillMs),
        Math.min(REST_MS.most, REST_OF_WORK[source][pace] * tookMs),
      );
      return began + restMs - performance.now();
    };
    // At least once, so that the event loop turns even if each look is answered at once.
    do await settlesWithin(new Promise<void>((resolve) => this.#wake = resolve), leftMs()); while (leftMs() >= 1);
  }

  #orProblem(looking: Promise<Sight>): Promise<Sight> {
    return looking.catch((error) => {
      if (error instanceof HostError) return { problem: error.message };
      // The next look will most likely fail in the same way, and one stack in the log is enough.
      const message = String(error);
      if (this.#lastFault?.message !== message) this.#lastFault = { message, told: this.#gateway.ownFault(error) };
      return { problem: this.#lastFault.told.message };
    });
  }
}

/** For a manifest or an adapter that has its own tool of that name. */
async function lookByTool({ tab }: Channel): Promise<Sight> {
  const tool = tab.tool(LOOK);
  if (!tool?.tags?.includes("read-only")) return { problem: `The page needs a tool ${LOOK} with the tag "read-only".` };
  const args = tool.inputSchema.properties?.styles === undefined ? {} : { styles: true };
  const result = await tab.service.tools.call(LOOK, args, watching());
  const file = pictureIn(result);
  if (file !== undefined) return { file };
  if (isObject(result) && typeof result.text === "string") return { text: result };
  return { problem: `${LOOK} gives neither a picture nor text.` };
}
