// Tells a play again as steps that point at what was clicked, wait for what came, and keep its time.
import { grown } from "../picture/rectangle.ts";
import { isText, type ScaledFrame } from "../screen/scaled_frame.ts";
import type { Frame } from "../screen/screen.ts";
import { TIME_SLACK_MS } from "../service/game_wait.ts";
import type { AddedStep, Retelling, Story } from "../service/witness.ts";
import { isObject, type JsonObject } from "../text/json.ts";
import { type CheckContext, Checker, type Checks } from "./checks.ts";
import { isReadByEye, type Labels } from "./labels.ts";
import { ANSWER_MS, Motion } from "./motion.ts";
import { heldMs, type Launch, type Moment, type Play, type Sight, type Stretch, stretchesOf } from "./play.ts";
import { labelAt, pictureAt } from "./targets.ts";
import { findTicking } from "./ticking.ts";
import { readingOf, WatchValues } from "./watch_values.ts";

/** Seconds that a wait gets: for a game's start, in an engine after that, and the default of `screen/wait`. */
const TIMEOUT = { start: 30, exact: 2, usual: 10 };
/** Inputs with no look between them that come sooner than this are one movement, such as a double click. */
const FLURRY_MS = 400;
/** In a game that goes on, a shorter gap has no time for a picture to be read. */
const READING_MS = 2500;
/** An engine's picture is read at most this often, where nobody has looked at it. */
const UNSEEN_MS = 500;
/** A shorter wait is not worth a step: settling, or the call itself, takes about as long. */
const LEAST_SLEEP_MS = { timed: 40, settled: 400 };
const SOUGHT = ["text", "texts", "pattern", "image"];

export async function storyOf(play: Play, labels: Labels, viewOf: (frame: Frame) => ScaledFrame): Promise<Story> {
  const story: Story = { calls: new Map(), ending: [] };
  const [ticking, driven] = [new Set<string>(), new Map<string, number>()];
  const tellers = play.launches.map((launch) => {
    const [{ history }, stretches] = [launch, stretchesOf(launch)];
    const motion = new Motion(play, history, stretches);
    return new Teller({ play, history, motion, labels, ticking, driven, viewOf }, launch, stretches, story);
  });
  for (const teller of tellers) await teller.learn(ticking);
  let first: Sight | undefined;
  for (const teller of tellers) first = await teller.tell(first) ?? first;
  return story;
}

/** Tells one launch. */
class Teller {
  readonly #context: CheckContext;
  readonly #launch: Launch;
  readonly #stretches: Stretch[];
  readonly #story: Story;
  readonly #checker: Checker;
  readonly #values: WatchValues;
  /** The sights that are checked. */
  readonly #checked = new Set<Sight>();
  /** Whether `watch` tells what the last input has moved. */
  #isWatched = false;

  constructor(context: CheckContext, launch: Launch, stretches: Stretch[], story: Story) {
    this.#context = context;
    this.#launch = launch;
    this.#stretches = stretches;
    this.#story = story;
    this.#checker = new Checker(context);
    this.#values = new WatchValues(context.play, launch);
    this.#chooseSights();
  }

  learn(ticking: Set<string>): Promise<void> {
    const { play, motion, labels } = this.#context;
    return findTicking(play, this.#stretches, motion, labels, (sight) => this.#checked.has(sight), ticking);
  }

  /** After a restart, the picture is compared with the first of all, since what differs is what has been saved. */
  async tell(firstOfAll: Sight | undefined): Promise<Sight | undefined> {
    for (const stretch of this.#stretches) {
      const { opener, idle, closer, last } = stretch;
      if (opener !== undefined) this.#checker.noteInput(opener);
      for (const moment of idle) await this.#tellIdle(moment, stretch);
      const steps = closer === undefined ? this.#story.ending : this.#of(closer).before;
      const lostMs = (closer ?? this.#launch.ending)?.lostMs ?? 0;
      if (!this.#context.play.isRunning) steps.push(...this.#passing(lostMs));
      const checks = last && this.#checked.has(last)
        ? await this.#check(last, stretch, opener === undefined ? firstOfAll : undefined)
        : undefined;
      steps.push(...checks?.steps ?? []);
      if (closer?.isOfScreen) await this.#tellInput(closer, stretch);
      if (this.#context.play.isRunning && (closer ?? this.#launch.ending) !== undefined) {
        await this.#keepTime(stretch, checks, steps);
      }
    }
    return firstOfAll ?? this.#stretches[0].last;
  }

  #of({ request: { id } }: Moment): Retelling {
    const { calls } = this.#story;
    return calls.get(id) ?? calls.set(id, { before: [], after: [] }).get(id)!;
  }

  #chooseSights(): void {
    const { play: { isRunning, isExact }, motion } = this.#context;
    let checkedAt = -Infinity;
    for (const stretch of this.#stretches) {
      const { opener, idle, closer, last, from, to } = stretch;
      const inner = isRunning || opener === undefined ? [] : idle;
      for (const [index, sight] of [...inner.map(({ before }) => before), last].entries()) {
        if (sight === undefined) continue;
        const wasSeen = opener === undefined || closer === undefined || !closer.isOfScreen ||
          [opener, ...idle].slice(isRunning ? 0 : index, isRunning ? undefined : index + 2).some(shows);
        const isSlow = isReadByEye(sight.frame.get());
        const isHurried = isRunning && !isExact
          ? to - from < (isSlow && motion.ownChanges(stretch).length > 1 ? READING_MS : FLURRY_MS)
          : isSlow && sight.time - checkedAt < UNSEEN_MS;
        if (!wasSeen && isHurried) continue;
        this.#checked.add(sight);
        checkedAt = sight.time;
      }
    }
  }

  async #check(sight: Sight, stretch: Stretch, since?: Sight): Promise<Checks> {
    const { opener, from } = stretch;
    const { isExact, isRunning } = this.#context.play;
    const needed = opener === undefined
      ? TIMEOUT.start
      : isExact
      ? TIMEOUT.exact
      : Math.ceil(2 * (sight.time - from) / 1000 + 5);
    const timeout = isExact || needed > TIMEOUT.usual ? needed : undefined;
    const pictures = (opener !== undefined || since !== undefined) && !this.#isWatched;
    const shown = isRunning && !isExact && opener && shows(opener) ? opener.shown : undefined;
    const passing = shown ? await this.#checker.passing(shown, stretch) : [];
    const checks = await this.#checker.next(sight, stretch, { timeout, pictures, since });
    this.#isWatched = false;
    return { ...checks, steps: [...passing, ...checks.steps] };
  }

  /** A look is left out, since the checks say what it saw. A wait stays where it passes time or seeks something. */
  async #tellIdle(moment: Moment, stretch: Stretch): Promise<void> {
    const [{ isRunning, isExact }, { request: { traits, end }, args, before }] = [this.#context.play, moment];
    const retelling = this.#of(moment);
    if (!isRunning) retelling.before.push(...this.#passing(moment.lostMs));
    if (before && this.#checked.has(before)) retelling.before.push(...(await this.#check(before, stretch)).steps);
    if (!moment.isOfScreen || end?.error !== undefined) return;
    const hasFound = isObject(end?.result) && end.result.matched === true && SOUGHT.some((key) => key in args);
    retelling.isLeftOut = traits.recordAs === "look" || (isRunning && (isExact || !hasFound));
    const quiet = traits.recordAs === "frames" ? {} : { look: false, read: undefined, styles: undefined };
    if (!retelling.isLeftOut) {
      retelling.own = { args: quiet, ...this.#expectations(moment, stretch.opener !== undefined) };
    }
  }

  async #tellInput(moment: Moment, stretch: Stretch): Promise<void> {
    const [{ isRunning, isExact }, { args, request: { traits, end } }] = [this.#context.play, moment];
    const hasFound = isObject(args.wait) && SOUGHT.some((key) => key in (args.wait as JsonObject)) &&
      isObject(end?.result) && end.result.matched === true;
    const isQuiet = (isRunning && isExact) || (!isRunning && !shows(moment));
    const manner = traits.recordAs === "frames" ? {} : {
      look: isQuiet || ("wait" in args && (hasFound || !isRunning)) ? false : undefined,
      read: undefined,
      styles: undefined,
      strip: undefined,
      ...isRunning && (isExact || !hasFound) && { wait: undefined },
    };
    const { expect, check } = this.#expectations(moment, true);
    if ("wait" in manner) delete expect.matched;
    this.#of(moment).own = { args: { ...await this.#target(moment, stretch), ...manner }, expect, check };
  }

  /** Before the first input, `watch` says only how long the game has taken to start. */
  #expectations(moment: Moment, checksWatch: boolean): { expect: JsonObject; check: JsonObject } {
    const { play } = this.#context;
    const result = moment.request.end?.result;
    const reading = checksWatch ? readingOf(moment, play) : undefined;
    const isLast =
      moment === this.#launch.moments.findLast((it) => readingOf(it, play) && !(play.isRunning && !it.acts));
    const { expect = {}, check = {}, hasChanged = false } = reading ? this.#values.next(reading, isLast) : {};
    this.#isWatched ||= hasChanged && heldMs(moment) > 0;
    // A wait that has found what it sought fails the step by itself where it does not.
    return { expect: { ...isObject(result) && result.matched === false && { matched: false }, ...expect }, check };
  }

  /** What is to stand for an input's `x` and `y`. */
  async #target({ args, before, request }: Moment, stretch: Stretch): Promise<JsonObject> {
    const { x, y } = args;
    if (typeof x !== "number" || typeof y !== "number" || args.relative || before === undefined) return {};
    const { opener, from, to } = stretch;
    const isRepeated = opener?.args.x === x && opener.args.y === y &&
      !("to" in opener.args || "to" in args || opener.args.relative);
    if (isRepeated && to - from < FLURRY_MS && !shows(opener) && opener.request.name === request.name) {
      return { x: undefined, y: undefined };
    }
    const scene = await this.#checker.sceneOf(before, stretch);
    const point = scene.view.point({ x, y });
    // A drag's end is a point, so its start must stay the very same.
    const text = "to" in args ? undefined : await labelAt(point, scene, this.#context.labels);
    if (text !== undefined) return { x: undefined, y: undefined, text };
    const image = await pictureAt(point, scene);
    return image === undefined ? {} : { x: undefined, y: undefined, image };
  }

  /** Lets a held game run for a time that no call has asked for. */
  #passing(milliseconds: number): AddedStep[] {
    if (this.#context.play.isExact) {
      return milliseconds > TIME_SLACK_MS ? [{ sleep: seconds(Math.floor(milliseconds + TIME_SLACK_MS / 2)) }] : [];
    }
    if (milliseconds < LEAST_SLEEP_MS.timed) return [];
    return [{ call: "screen/wait", args: { until: "timeout", timeout: Math.round(milliseconds) / 1000, look: false } }];
  }

  /** In a running game, adds the time that the waits do not stand for. `steps` are those before the stretch's closer. */
  async #keepTime(stretch: Stretch, checks: Checks | undefined, steps: AddedStep[]): Promise<void> {
    const { opener, idle, closer, from, to, last } = stretch;
    if (this.#context.play.isExact) return this.#keepFrames(stretch, steps);
    const own = opener && this.#of(opener).own;
    const sleepUntil = (time: number, leastMs: number): void => {
      if (time - from < leastMs || (closer === undefined && steps.length > 0)) return;
      const isNext = steps.length === 0 && idle.every((it) => this.#of(it).isLeftOut) && own?.args.look === false;
      const since = isNext ? undefined : opener?.request.id ?? this.#launch.restartedBy ?? "start";
      steps.push({ sleep: seconds(10 * Math.round((time - from) / 10)), since });
    };
    const timed = (): void => {
      if (own !== undefined && opener!.request.traits.recordAs !== "frames") {
        Object.assign(own.args, { look: false, wait: undefined });
      }
      sleepUntil(to, LEAST_SLEEP_MS.timed);
    };
    if (last === undefined) return closer && timed();
    if (checks === undefined) return timed();

    const [{ motion }, frame, clocks] = [this.#context, last.frame.get(), await this.#checker.clocksIn(last)];
    const target = closer && this.#of(closer).own?.args.text || closer?.args.text;
    const isMenu = closer?.isOfScreen && !("keys" in closer.args) &&
      checks.texts.some((text) => text.startsWith(String(target)));
    const hasAsked = idle.some(({ args }) => args.until === "timeout");
    const lastChange = motion.lastChange(stretch, frame, clocks);
    if (closer === undefined) return checks.steps.length === 0 ? sleepUntil(to, LEAST_SLEEP_MS.settled) : undefined;
    if (hasAsked || (motion.isGoing(stretch, frame, clocks) && !isMenu)) return timed();
    if (checks.steps.length === 0 && lastChange === undefined) {
      return to - from < LEAST_SLEEP_MS.settled ? undefined : timed();
    }
    const isAwaited = isMenu ||
      checks.boxes.some((box) => lastChange?.tiles.touches(grown(box, isText(frame) ? 0 : 8)));
    if (!isAwaited && lastChange !== undefined && lastChange.to > from + ANSWER_MS) {
      sleepUntil(Math.min(to, lastChange.to + ANSWER_MS), LEAST_SLEEP_MS.settled);
    }
  }

  /** A replay holds an engine's game, and runs just the frames that passed in the play. */
  #keepFrames({ opener, idle, closer, from, to }: Stretch, steps: AddedStep[]): void {
    let [after, time] = [opener && this.#of(opener).after, from];
    for (const moment of [...idle.filter((it) => !this.#of(it).isLeftOut), closer]) {
      const sleep = this.#passing((moment?.start ?? to) - time);
      if (after !== undefined) after.push(...sleep);
      else (moment === closer ? steps : this.#of(moment!).before).unshift(...sleep);
      if (moment !== undefined) [after, time] = [this.#of(moment).after, moment.end];
    }
  }
}

/** Whether the player got the screen from a call. */
function shows({ isOfScreen, args, request }: Moment): boolean {
  return isOfScreen && request.traits.recordAs !== "frames" &&
    (args.look !== false || args.read === true || "wait" in args);
}

function seconds(milliseconds: number): string {
  return `${milliseconds / 1000}s`;
}
