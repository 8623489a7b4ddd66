// Tells a play again as steps that point at what was clicked, wait for what came, and keep its time.
import type { ScaledFrame } from "../screen/scaled_frame.ts";
import type { Frame } from "../screen/screen.ts";
import { PERSON_MS } from "../screen/timings.ts";
import type { AddedStep, Retelling, Story } from "../service/witness.ts";
import { isObject, type JsonObject } from "../text/json.ts";
import type { CheckContext, Checks, Lessons } from "./check_context.ts";
import { checkedSights, endsInRepeat } from "./checked_sights.ts";
import { dropWayToButton } from "./hovering.ts";
import type { Labels } from "./labels.ts";
import { Motion } from "./motion.ts";
import { PictureChecks } from "./picture_checks.ts";
import { heldMs, type Launch, type Moment, type Play, shows, type Sight, type Stretch, stretchesOf } from "./play.ts";
import { labelAt, pictureAt } from "./targets.ts";
import { TextChecks } from "./text_checks.ts";
import { findTicking } from "./ticking.ts";
import { deadlineOf, paceOf, passing, seconds, timeoutOf } from "./timing.ts";
import { readingOf, WatchValues } from "./watch_values.ts";

const SOUGHT = ["text", "texts", "pattern", "image"];
const NO_POINT = { x: undefined, y: undefined };
/** The checks say what these would have shown. */
const UNSHOWN = { read: undefined, styles: undefined, strip: undefined };

export async function storyOf(play: Play, labels: Labels, viewOf: (frame: Frame) => ScaledFrame): Promise<Story> {
  const story: Story = { calls: new Map(), ending: [] };
  const lessons: Lessons = { ticking: new Set(), driven: new Map(), slack: 0, tracks: [], screens: [] };
  const tellers = [];
  for (const launch of play.launches) {
    const [{ history }, stretches] = [launch, stretchesOf(launch)];
    const context = { play, history, motion: new Motion(play, history, stretches), labels, lessons, viewOf };
    const checked = checkedSights(context, stretches);
    await findTicking(context, stretches, checked);
    tellers.push(new Teller(context, launch, stretches, checked, story));
  }
  for (const teller of tellers) await teller.tell();
  return story;
}

/** Tells one launch. */
class Teller {
  readonly #context: CheckContext;
  readonly #launch: Launch;
  readonly #stretches: readonly Stretch[];
  readonly #checked: ReadonlySet<Sight>;
  readonly #story: Story;
  readonly #texts: TextChecks;
  readonly #pictures: PictureChecks;
  readonly #values: WatchValues;
  /** What the steps so far have seen, and the inputs since then under which something has kept changing. */
  #known?: Sight;
  #glides: Moment[] = [];
  /** Whether `watch` has told what those inputs have moved. */
  #isWatched = false;

  constructor(context: CheckContext, launch: Launch, stretches: Stretch[], checked: Set<Sight>, story: Story) {
    this.#context = context;
    this.#launch = launch;
    this.#stretches = stretches;
    this.#checked = checked;
    this.#story = story;
    this.#texts = new TextChecks(context);
    this.#pictures = new PictureChecks(context);
    this.#values = new WatchValues(context.play, launch);
  }

  async tell(): Promise<void> {
    const { play, motion } = this.#context;
    for (const stretch of this.#stretches) {
      const { opener, idle, closer, last } = stretch;
      if (opener !== undefined && motion.glide(opener).length > 0) this.#glides.push(opener);
      for (const moment of idle) await this.#tellIdle(moment, stretch);
      const end = closer ?? this.#launch.ending;
      if (end === undefined) return;
      const steps = this.#stepsBefore(closer);
      if (!play.isRunning) steps.push(...passing(play, end.lostMs));
      const checks = last && this.#checked.has(last) ? await this.#check(last, stretch) : undefined;
      steps.push(...checks?.steps ?? []);
      if (closer?.isOfScreen) await this.#tellInput(closer, stretch);
      // Its results say how long the game ran and whether it had settled, which is otherwise in each run.
      if (closer?.holdsScreenCalls) this.#of(closer).own = { args: {} };
      if (play.isRunning) {
        await (play.isExact ? this.#keepFrames(stretch, steps) : this.#keepTime(stretch, checks, steps));
      }
      this.#tellHovers(stretch);
    }
  }

  #stepsBefore(moment: Moment | undefined): AddedStep[] {
    return moment === undefined ? this.#story.ending : this.#of(moment).before;
  }

  /** A hover is no call, so it and what stands around it go before the next one. */
  #tellHovers({ opener, idle, closer, from }: Stretch): void {
    const { isExact, isRunning } = this.#context.play;
    for (const [index, { hover, start, request }] of [...idle.entries()].reverse()) {
      if (hover === undefined) continue;
      const { before, after } = this.#of(idle[index]);
      const path = thinned(hover.path, isExact ? 0 : PERSON_MS.betweenMoves);
      const inputs = path.map(({ at, x, y }) => ({ at: Math.round(at - start) / 1000, x, y }));
      // In an engine, `screen/move` would take more frames.
      const move = isExact || hover.steers
        ? { call: "screen/play", args: { inputs, look: false } }
        : { call: "screen/move", args: { x: inputs[0].x, y: inputs[0].y, look: false } };
      if (hover.steers && isRunning && !isExact) {
        if (opener?.isOfScreen) Object.assign(this.#of(opener).own!.args, { look: false, wait: undefined });
        if (start - from >= 1) before.push({ sleep: seconds(Math.round(start - from)), since: this.#sinceOf(opener) });
      }
      const next = idle.slice(index).find((it) => it.hover === undefined) ?? closer;
      this.#stepsBefore(next).unshift(...before, move, ...after);
      this.#story.calls.delete(request.id);
    }
  }

  /** What a `sleep` in the stretch of this opener counts from. */
  #sinceOf(opener: Moment | undefined): number | string {
    return opener?.request.id ?? this.#launch.restartedBy ?? "start";
  }

  #of({ request: { id } }: Moment): Retelling {
    const { calls } = this.#story;
    return calls.get(id) ?? calls.set(id, { before: [], after: [] }).get(id)!;
  }

  async #check(sight: Sight, stretch: Stretch): Promise<Checks> {
    const [{ play }, { opener }, known, glides] = [this.#context, stretch, this.#known, this.#glides];
    const mayPass = known && play.isRunning && !play.isExact && opener && shows(opener);
    const first = mayPass ? await this.#texts.passing(known, stretch) : [];
    const timeout = timeoutOf(this.#context, stretch, sight.time);
    const texts = await this.#texts.between(known, sight, stretch, glides, timeout);
    const wish = { glides, timeout, isWordless: texts.steps.length === 0, checksNothing: this.#isWatched };
    const pictures = await this.#pictures.between(known, sight, stretch, wish);
    const isEmpty = texts.steps.length + pictures.steps.length === 0;
    const rest = isEmpty && known ? await this.#texts.gone(known, sight, timeout) : pictures;
    // Another screen may have had to load, which is no speed of the game's.
    const deadline = !pictures.isNewScreen && deadlineOf(this.#context, stretch, await this.#pictures.clocksIn(sight));
    const steps = [...texts.steps, ...rest.steps];
    if (deadline) {
      for (const { args } of steps.filter((it) => !it.within)) {
        Object.assign(args!, { timeout: deadline });
      }
    }
    [this.#known, this.#glides, this.#isWatched] = [sight, [], false];
    return { steps: [...first, ...steps], boxes: [...texts.boxes, ...rest.boxes] };
  }

  /** A look is left out, since the checks say what it saw. A wait stays where it passes time or seeks something. */
  async #tellIdle(moment: Moment, stretch: Stretch): Promise<void> {
    const [{ play }, { request: { traits, end }, args, before, lostMs }] = [this.#context, moment];
    const retelling = this.#of(moment);
    if (!play.isRunning) retelling.before.push(...passing(play, lostMs));
    if (before && this.#checked.has(before)) retelling.before.push(...(await this.#check(before, stretch)).steps);
    // Nobody can say which frame it has read.
    if (moment.isInstant && play.isRunning && moment.end > moment.start) retelling.isLeftOut = true;
    if (!moment.isOfScreen || end?.error !== undefined) return;
    if (isPersonsCheck(moment)) {
      const timeout = timeoutOf(this.#context, stretch, moment.start);
      return void Object.assign(retelling, { isLeftOut: !hasFound(moment, args), own: { args: { timeout } } });
    }
    retelling.isLeftOut = traits.recordAs === "look" || (play.isRunning && (play.isExact || !hasFound(moment, args)));
    const quiet = traits.recordAs === "frames" ? {} : { look: false, ...UNSHOWN };
    // Before the first input, `watch` says only how long the game has taken to start.
    if (!retelling.isLeftOut) {
      retelling.own = { args: quiet, ...this.#expectations(moment, stretch.opener !== undefined) };
    }
  }

  async #tellInput(moment: Moment, stretch: Stretch): Promise<void> {
    const [{ isRunning, isExact }, { args, request: { traits } }] = [this.#context.play, moment];
    const keepsWait = "wait" in args && (!isRunning || (!isExact && hasFound(moment, args.wait)));
    // In a held game, whether an input settles decides how long the game runs.
    const settles = !keepsWait && (isRunning ? !isExact : shows(moment));
    const manner = { look: settles ? undefined : false, ...UNSHOWN, ...!keepsWait && { wait: undefined } };
    const { expect, check } = this.#expectations(moment, true);
    if (!keepsWait && traits.recordAs !== "frames") delete expect.matched;
    const own = { ...await this.#target(moment, stretch), ...traits.recordAs !== "frames" && manner };
    this.#of(moment).own = { args: own, expect, check };
  }

  #expectations(moment: Moment, checksWatch: boolean): { expect: JsonObject; check: JsonObject } {
    const { play } = this.#context;
    const result = moment.request.end?.result;
    const reading = checksWatch ? readingOf(moment, play) : undefined;
    const isLast =
      moment === this.#launch.moments.findLast((it) => readingOf(it, play) && (it.acts || !play.isRunning));
    const { expect = {}, check = {}, hasChanged = false } = reading ? this.#values.next(reading, isLast) : {};
    this.#isWatched ||= hasChanged && heldMs(moment) > 0;
    // A wait that has found what it sought fails the step by itself where it does not.
    return { expect: { ...isObject(result) && result.matched === false && { matched: false }, ...expect }, check };
  }

  /** What is to stand for an input's `x` and `y`. */
  async #target({ args, before, mayLackPoint }: Moment, stretch: Stretch): Promise<JsonObject> {
    const { x, y } = args;
    if (typeof x !== "number" || typeof y !== "number" || args.relative || before === undefined) return {};
    const isDrag = "to" in args;
    const { play, labels, viewOf } = this.#context;
    // The second click of two has no time to look for its place. In an engine that takes none, and moving takes frames.
    if (mayLackPoint && !play.isExact && endsInRepeat(stretch)) return NO_POINT;
    const view = viewOf(before.frame.get());
    const scene = { kept: before.frame, view, unsure: await this.#pictures.unsureIn(before, stretch) };
    const point = view.point({ x, y });
    // A drag's end is a point, so its start must stay the very same.
    const label = isDrag ? undefined : await labelAt(point, scene, labels);
    if (label !== undefined && this.#texts.isSteady(label)) return { ...NO_POINT, text: label.text };
    const image = await pictureAt(point, scene);
    return image === undefined ? {} : { ...NO_POINT, image };
  }

  /** `steps` are those before the stretch's closer. */
  async #keepTime(stretch: Stretch, checks: Checks | undefined, steps: AddedStep[]): Promise<void> {
    const { opener, idle, closer, last } = stretch;
    const target = closer?.isOfScreen && !("keys" in closer.args) &&
      { ...closer.args, ...this.#of(closer).own?.args }.text;
    const awaited = steps.flatMap(({ args }) => isObject(args) ? args.texts ?? args.text ?? [] : []) as string[];
    const isMenu = typeof target === "string" &&
      awaited.some((text) => target.startsWith(text) || text.startsWith(target));
    if (isMenu) dropWayToButton(idle.at(-1));
    const checked = checks && { ...checks, isMenu, clocks: await this.#pictures.clocksIn(last!) };
    const { isTimed, sleepMs } = paceOf(this.#context, stretch, checked);
    const own = opener?.isOfScreen ? this.#of(opener).own : undefined;
    if (isTimed && own !== undefined) Object.assign(own.args, { look: false, wait: undefined });
    if (sleepMs === undefined) return;
    const isNext = isTimed && opener && steps.length === 0 && idle.every((it) => this.#of(it).isLeftOut);
    const since = isNext ? undefined : this.#sinceOf(opener);
    steps.push({ sleep: seconds(10 * Math.round(sleepMs / 10)), since });
  }

  /** A replay holds an engine's game, and runs just the frames that passed in the play. */
  #keepFrames({ opener, idle, closer, from, to }: Stretch, steps: AddedStep[]): void {
    let [after, time] = [opener && this.#of(opener).after, from];
    for (const moment of [...idle.filter((it) => !this.#of(it).isLeftOut), closer]) {
      const sleep = passing(this.#context.play, (moment?.start ?? to) - time);
      if (after !== undefined) after.push(...sleep);
      else (moment === closer ? steps : this.#of(moment!).before).unshift(...sleep);
      if (moment !== undefined) {
        [after, time] = [this.#of(moment).after, isPersonsCheck(moment) ? moment.start : moment.end];
      }
    }
  }
}

/** Of the moves that follow each other within a time, the last is enough. */
function thinned<Move extends { at: number }>(path: readonly Move[], withinMs: number): Move[] {
  let keptAt = Infinity;
  return path.toReversed().filter(({ at }) => keptAt - at > withinMs && (keptAt = at, true)).reverse();
}

/** Whether it asks, from the live page, whether a text is there now. A replay waits for that text. */
function isPersonsCheck({ request: { origin }, args }: Moment): boolean {
  return origin?.via === "web" && "text" in args && args.timeout === 0;
}

/** Whether a wait has sought something on the screen, and found it. */
function hasFound({ request: { end } }: Moment, wait: unknown): boolean {
  return isObject(wait) && SOUGHT.some((key) => key in wait) && isObject(end?.result) && end.result.matched === true;
}
