import type { Game } from "../game/game.ts";
import { whileRunning } from "../game/game_clock.ts";
import type { Host } from "../host/host.ts";
import type { Manifest } from "../manifest/manifest.ts";
import type { GameScreen } from "../screen/game_screen.ts";
import type { Look, ScreenNews } from "../screen/news.ts";
import { Call } from "../service/call.ts";
import type { ObservedCall } from "../service/gateway.ts";
import { pressesAnything } from "../service/traits.ts";
import { Waiters } from "../service/waiters.ts";
import type { Story, Witness } from "../service/witness.ts";
import { isObject, type JsonObject } from "../text/json.ts";
import { History } from "./history.ts";
import { Hovering } from "./hovering.ts";
import { KeptFrames } from "./kept_frames.ts";
import { Labels } from "./labels.ts";
import type { Launch, Moment, Sight } from "./play.ts";
import { storyOf } from "./story.ts";

/** Between two looks at a running game. During input they show whether something glides. */
const LOOK_GAP_MS = { acting: 15, idle: 80 };
/** The looks take at most a quarter of the time. */
const REST_FACTOR = 3;
/** How far back a second sight lies, which tells what stands still over scenery that moves. */
const EARLIER_MS = 1100;
/** How long a running game is watched after the play, so that a clock ticks twice. */
const AFTERWARDS_MS = 2600;

/** Gathers what the screen shows around each call of a recording. */
export class ScreenWitness implements Witness {
  readonly #host: Host;
  readonly #game: Game;
  readonly #screen: GameScreen;
  readonly #manifest: Manifest;
  readonly #labels: Labels;
  readonly #frames = new KeptFrames();
  readonly #launches: Launch[] = [];
  readonly #open = new Map<number, Moment>();
  readonly #life = new Call();
  readonly #wakers = new Waiters();
  readonly #stopListening: () => void;
  /** For a person's input: when its call would have ended. */
  readonly #endedAt = new WeakMap<Moment, number>();
  readonly #leftOut: number[] = [];
  #hovering = new Hovering();
  #launchCount = -1;
  /** The latest look, after those from about one and two seconds ago. */
  #looks: Look[] = [];
  /** Up to when the steps so far will run a held game. */
  #accounted = 0;
  #inputsOpen = 0;
  #isFresh = false;

  /** A game that `isFresh` ends with the recording, so nobody minds if it runs on although it is paused. */
  static async begin(
    host: Host,
    game: Game,
    screen: GameScreen,
    manifest: Manifest,
    isFresh = false,
  ): Promise<ScreenWitness> {
    const witness = new ScreenWitness(host, game, screen, manifest);
    witness.#isFresh = isFresh;
    await screen.peek();
    witness.#lookOn().catch(() => {});
    return witness;
  }

  private constructor(host: Host, game: Game, screen: GameScreen, manifest: Manifest) {
    this.#host = host;
    this.#game = game;
    this.#screen = screen;
    this.#manifest = manifest;
    this.#labels = new Labels(screen.reader, (text) => host.redact(text), this.#life);
    this.#stopListening = screen.news.add((news) => this.#hear(news));
  }

  onRequest(request: ObservedCall): void {
    const [launch, now, { id, end }] = [this.#launch, this.#game.clock.now(), request];
    const args = isObject(request.args) ? request.args : {};
    if (end === undefined) {
      const { traits, what, name } = request;
      if (this.#isOnlookers(request)) return void this.#leftOut.push(id);
      this.#leaveOutOnlookers();
      if (this.#open.size === 0 && (traits.recordAs !== "look" || this.#isStepped)) this.#keepHovers();
      const isOfScreen = what === "call" && traits.recordAs !== undefined && this.#screen.isOwnTool(name);
      const tool = what === "call" ? this.#host.catalog.tools.get(name)?.descriptor : undefined;
      const isReadOnly = what === "call" ? tool?.tags?.includes("read-only") : what !== "state/set";
      const acts = !isOfScreen && !isReadOnly;
      const steps = traits.takesSteps && Array.isArray(args.steps) ? args.steps : [];
      const moment = {
        isInstant: what === "call" && !isOfScreen && this.#screen.isOwnTool(name),
        holdsScreenCalls: steps.some((step) => isObject(step) && this.#screen.isOwnTool(String(step.call))),
        request,
        args,
        isOfScreen,
        mayLackPoint: this.#mayLackPoint(request),
        acts,
        acted: now,
        end: now,
        ...this.#beginning(this.#open.size > 0),
      };
      launch.moments.push(moment);
      return void this.#open.set(id, moment);
    }
    const moment = this.#open.get(id);
    if (!this.#open.delete(id)) return;
    // A result's picture is too large to keep.
    const { matched, frame, watch } = isObject(end.result) ? end.result : {} as JsonObject;
    Object.assign(moment!, {
      request: { ...request, end: { ...end, result: { matched, frame, watch } } },
      // Only the end of a person's input tells what call it is.
      args,
      mayLackPoint: this.#mayLackPoint(request),
      end: this.#endedAt.get(moment!) ?? now,
    });
    if ([args, ...[args.inputs].flat()].some((it) => isObject(it) && "x" in it && !it.relative)) {
      this.#hovering.forgetBefore(moment!.acted);
    }
    // What no replay will do has given no input.
    if (end.error !== undefined && ["denied", "withheld", "no-tool"].includes(end.error.kind)) moment!.acts = false;
    if (!moment!.isOfScreen) moment!.acted = now;
    if (moment!.isInstant && moment!.acts) moment!.start = now;
    this.#accounted = moment!.end;
    if (moment!.isOfScreen) moment!.shown = this.#sight(this.#looks.at(-1));
    else this.#screen.peek();
  }

  onAwaited(): void {
    this.#accounted = this.#game.clock.now();
  }

  async finish(call: Call, hasSteps: boolean): Promise<Story> {
    const [{ clock, supervisor }, { engine }] = [this.#game, this.#manifest];
    if (hasSteps || !this.#hovering.isEmpty) await call.race(this.#screen.peek());
    const launch = this.#launch;
    this.#keepHovers();
    const isSteered = launch.moments.some(({ hover }) => hover?.steers);
    if (!hasSteps && !isSteered) return { calls: new Map(), ending: [] };
    const ending: Launch["ending"] = launch.ending = this.#beginning(false);
    if (supervisor.state !== "ready") ending.before = undefined;
    else if (!clock.isHeld || (this.#isFresh && engine === undefined)) {
      await whileRunning(clock, () => new Waiters().wait(call, AFTERWARDS_MS));
      if (launch === this.#launch && supervisor.state === "ready") ending.later = this.#sight(this.#looks.at(-1));
    }
    this.#stopListening();
    const play = {
      launches: this.#launches,
      isRunning: !this.#manifest.screen!.pause,
      isExact: engine !== undefined,
      watch: engine?.watch ?? {},
    };
    const story = await call.race(storyOf(play, this.#labels, (frame) => this.#screen.viewOf(frame)));
    for (const id of this.#leftOut) story.calls.set(id, { before: [], after: [], isLeftOut: true });
    const warning = "The play was too long to keep all its screens, so its last part checks less.";
    return { ...story, ...this.#frames.isFull && { warning } };
  }

  close(): void {
    this.#stopListening();
    this.#life.cancel();
  }

  /** The one that is under way. */
  get #launch(): Launch {
    const { launches } = this.#game.status();
    if (launches !== this.#launchCount) {
      const start = this.#game.clock.countsFrames ? 0 : this.#game.clock.now();
      this.#launches.push({
        start,
        restartedBy: this.#launches.at(-1)?.moments.at(-1)?.request.id,
        moments: [],
        history: new History(),
      });
      [this.#launchCount, this.#looks, this.#accounted, this.#hovering] = [launches, [], start, new Hovering()];
    }
    return this.#launches.at(-1)!;
  }

  get #isStepped(): boolean {
    return this.#game.clock.countsFrames === true && this.#manifest.screen?.pause === true;
  }

  /** Whether an agent looks, reads or waits while a person plays in an engine. No replay could do both at once. */
  #isOnlookers({ what, name, traits, origin }: ObservedCall): boolean {
    if (!this.#game.clock.countsFrames || !this.#host.control.hasPerson || origin?.via === "web") return false;
    const isReadOnly = this.#host.catalog.tools.get(name)?.descriptor.tags?.includes("read-only") === true;
    return what === "call" && this.#screen.isOwnTool(name) && !traits.isInput && (isReadOnly || "recordAs" in traits);
  }

  /** For a wait that began before the person took over. */
  #leaveOutOnlookers(): void {
    const { moments } = this.#launch;
    for (const [id, moment] of this.#open) {
      if (!this.#isOnlookers(moment.request) || !moments.includes(moment)) continue;
      moments.splice(moments.indexOf(moment), 1);
      this.#open.delete(id);
      this.#leftOut.push(id);
    }
  }

  #mayLackPoint({ what, name }: ObservedCall): boolean {
    const tool = what === "call" ? this.#host.catalog.tools.get(name)?.descriptor : undefined;
    return ["count", "by"].some((key) => key in (tool?.inputSchema.properties ?? {}));
  }

  #keepHovers(): void {
    const { history, moments } = this.#launch;
    for (const moment of this.#hovering.take(history, this.#accounted, this.#game.clock.now())) {
      moments.push(moment);
      this.#accounted = moment.end;
    }
  }

  #beginning(isBesideOthers: boolean): Pick<Moment, "start" | "lostMs" | "before" | "earlier"> {
    const [{ clock }, latest] = [this.#game, this.#looks.at(-1)];
    const start = clock.now();
    const lostMs = isBesideOthers ? 0 : start - this.#accounted;
    if (clock.isHeld) return { start, lostMs, before: latest?.time === start ? this.#sight(latest) : undefined };
    const earlier = this.#looks.findLast(({ time }) => time <= start - EARLIER_MS);
    return { start, lostMs, before: this.#sight(latest), earlier: this.#sight(earlier) };
  }

  #sight(look: Look | undefined): Sight | undefined {
    const frame = look && this.#frames.keep(look.frame);
    return frame && { time: look.time, frame };
  }

  #hear(news: ScreenNews): void {
    const launch = this.#launch;
    if ("frame" in news) {
      // What a game shows while it starts or stops is no part of the play.
      if (this.#game.supervisor.state !== "ready" && ![...this.#open.values()].some((it) => it.isOfScreen)) return;
      if (this.#looks.length === 0 && !this.#game.clock.countsFrames) launch.start = this.#accounted = news.time;
      launch.history.add(news.time, news.frame);
      const older = this.#looks.slice(0, -1);
      const isDue = this.#looks.length > 0 &&
        this.#looks.at(-1)!.time - (older.at(-1)?.time ?? -Infinity) >= EARLIER_MS / 2;
      this.#looks = [...(isDue ? this.#looks : older).slice(-3), news];
      return;
    }
    if ("hover" in news) {
      this.#leaveOutOnlookers();
      return this.#hovering.add(news, () => this.#isStepped ? this.#sight(this.#looks.at(-1)) : undefined);
    }
    const moment = this.#open.get(this.#host.observers.idOf(news.call)!);
    if (moment === undefined) return;
    this.#inputsOpen += news.isGiven ? -1 : 1;
    if (news.isGiven) {
      const { time, frame } = news.ended ?? { time: this.#game.clock.now(), frame: this.#game.status().frame };
      if (news.ended !== undefined) this.#endedAt.set(moment, time);
      return void Object.assign(moment, { acted: time, actedFrame: frame });
    }
    const { args, request: { traits } } = moment;
    const { start, before, earlier } = this.#beginning(true);
    Object.assign(moment, {
      start,
      before,
      earlier,
      acts: pressesAnything(traits, args),
    });
    if (before !== undefined) this.#labels.readAhead(before.frame);
    this.#wakers.wakeAll();
  }

  /** Keeps looking at a game that runs by itself. Each look comes back as news. */
  async #lookOn(): Promise<void> {
    for (;;) {
      const began = performance.now();
      if (!this.#game.clock.isHeld) await this.#screen.peek();
      const gapMs = this.#inputsOpen > 0
        ? LOOK_GAP_MS.acting
        : Math.max(LOOK_GAP_MS.idle, REST_FACTOR * (performance.now() - began));
      await this.#life.withInner((call) => this.#wakers.wait(call, gapMs));
    }
  }
}
