// Plays one playground's games, towards what has not been tried. No clock decides a move, so a seed repeats them.
import type { HostError } from "../service/host_error.ts";
import { delay } from "../system/delay.ts";
import type { Atlas } from "./atlas.ts";
import type { Chance } from "./chance.ts";
import type { Fault } from "./fault.ts";
import type { GameRun } from "./game_run.ts";
import { isInput, type Move } from "./move.ts";
import { Options } from "./options.ts";
import type { Memory, Place } from "./place.ts";
import { Eyes, type Sight } from "./sight.ts";

/** A scene is left alone, to see what moves by itself: when it is new, and when its picture keeps being new. */
const WATCHING = { engine: { seconds: 1, times: 3, flickers: 2 }, other: { seconds: 0.4, times: 2, flickers: 6 } };
/** A terminal's game has read a key a moment before it has drawn. */
const DRAWING_MS = 20;
/** What nothing shows is found only by chance, so this share of the inputs is given blindly, in bursts. */
const BLIND = { share: 0.25, burst: 8, longestRepeat: 5, odd: 0.2, leaving: 0.08, inMenu: 0.1, inRealTime: 0.5 };
/** A plan that is worth less, for each burst that is due, gives way to one. One that is worth next to nothing always does. */
const DULL = { plan: 0.06, nothing: 0.008 };
/** The longer a run, the longer its faults take to shrink. */
const LONGEST_RUN = 300;

/** A game with one seed, and what is known of it. */
export interface World {
  seed: number;
  atlas: Atlas;
}

/** What the searches of one exploration share. */
export interface SearchContext {
  /** The one for the next run. */
  world(): World;
  /** Aborted when the search is over. */
  over: AbortSignal;
  onStart(): void;
  onInput(): void;
  /** `ways` are those that may lead to it, the shortest first. The last is the one that did. */
  onFault(fault: Fault, seed: number, ways: Move[][]): void;
}

export class Search {
  readonly #run: GameRun;
  readonly #eyes: Eyes;
  readonly #chance: Chance;
  readonly #context: SearchContext;
  #options!: Options;
  #world!: World;
  #here?: Place;
  #sight!: Sight;
  #memory: Memory;
  /** The moves since `#here` was seen. */
  #since: Move[] = [];
  /** The last input, if it was made here and has changed nothing. */
  #idle?: Move;
  #blindDue = 0;
  /** How long the run's trail was when it last came to a new place, or to its first. */
  #newAt = 0;

  constructor(run: GameRun, chance: Chance, context: SearchContext) {
    [this.#run, this.#chance, this.#context, this.#eyes] = [run, chance, context, new Eyes(run)];
  }

  /** Plays one run, until a fresh game is the better way on. Gives the reason if the game did not start. */
  async playRun(): Promise<HostError | undefined> {
    const [run, { atlas, seed }] = [this.#run, this.#world = this.#context.world()];
    [this.#here, this.#memory, this.#since, this.#idle] = [undefined, undefined, [], undefined];
    const failure = await run.begin(seed);
    this.#reportFaults();
    if (run.isOver) return failure;
    this.#context.onStart();
    this.#options ??= await Options.of(run.playground, await run.call.withInner(run.playground.offer), this.#chance);
    const opening: Move[] = run.playground.screen === "window" ? [{ kind: "idle" }] : [];
    const goal = atlas.plan(undefined, () => this.#chance.next())?.goal;
    await this.#returnTo(goal, goal?.way ?? opening);
    for (const longest = run.trail.length + LONGEST_RUN; this.#goesOn && run.trail.length < longest;) {
      const plan = atlas.plan(this.#here, () => this.#chance.next(), run.trail.length - this.#newAt);
      const { goal, next = "burst", worth = 0 } = plan ?? {};
      const bursts = this.#blindDue / BLIND.burst;
      const isBurstDue = bursts >= 1 && (next === "fresh game" || worth < bursts * DULL.plan);
      if (isBurstDue || next === "burst" || worth < DULL.nothing) await this.#burst();
      else if (next === "fresh game") break;
      else if (this.#takesLong(next)) return void await this.#endWith(next);
      else await this.#follow(goal!, next);
    }
  }

  get #goesOn(): boolean {
    return !this.#run.isOver && !this.#context.over.aborted;
  }

  async #returnTo(goal: Place | undefined, way: Move[]): Promise<void> {
    let result: unknown;
    for (const move of way) if (this.#goesOn) ({ result } = await this.#play(move));
    this.#memory = goal ? goal.memory : "fresh";
    await this.#arrive(result);
    if (goal !== undefined && this.#here !== goal) this.#world.atlas.noteMiss(goal);
  }

  async #follow(goal: Place, move: Move): Promise<void> {
    const [{ atlas }, from, before] = [this.#world, this.#here!, this.#sight];
    const [known, expected] = [atlas.places.size, [...from.exits.values()].find((it) => it.move === move)?.to];
    const { isDone, result } = await this.#play(move);
    if (isDone) await this.#arrive(result, move.kind === "pause" && move.seconds <= 1 ? before : undefined);
    const to = isDone && !this.#run.isOver ? this.#here : undefined;
    // A move that seemed to do nothing has brought such a fault on.
    const cause = this.#run.endedBy?.isLate ? this.#idle : undefined;
    atlas.noteMove(from, cause ?? move, to, atlas.places.size > known);
    this.#idle = to === from && move.kind !== "pause" ? move : to === from ? this.#idle : undefined;
    if (goal !== from && to !== expected) atlas.noteMiss(goal);
    const share = from.scene.isClickable && from.scene.isMenu ? BLIND.inMenu : BLIND.share;
    this.#blindDue += share * (this.#run.playground.screen === "window" ? BLIND.inRealTime : 1) + this.#sight.cost;
  }

  #takesLong(move: Move): boolean {
    const option = this.#here!.options.find((it) => it.move === move);
    return option?.onceAfter !== undefined && this.#run.playground.screen !== "engine";
  }

  /** Makes a run's last move. Real time would pass again on the way to each place that is found after it. */
  async #endWith(move: Move): Promise<void> {
    this.#world.atlas.curiosity.note(this.#here!, move, false);
    const [{ over }, abandon] = [this.#context, (): void => this.#run.abandon()];
    over.addEventListener("abort", abandon);
    await this.#play(move).finally(() => over.removeEventListener("abort", abandon));
    if (this.#goesOn && this.#run.playground.screen !== undefined) await this.#play({ kind: "idle" });
  }

  /** Some moves without a look between them, as a player who mashes keys makes them. */
  async #burst(): Promise<void> {
    const [chance, { options, scene }, { experience }] = [this.#chance, this.#here!, this.#world.atlas];
    const length = Math.max(BLIND.burst, Math.min(this.#blindDue, 3 * BLIND.burst));
    const promiseOf = (move: Move): number =>
      experience.promiseOf(scene, { move }) * (experience.leaves(scene, move) ? BLIND.leaving : 1);
    let result: unknown;
    for (let made = 0; made < length && this.#goesOn;) {
      const odd = chance.next() < BLIND.odd ? this.#options.odd(this.#sight, promiseOf) : undefined;
      const move = odd ??
        chance.pick(options, (it) => it.onceAfter ? 0 : it.worth * promiseOf(it.move)).move;
      const isLong = move.kind === "pause" || "hold" in move;
      const times = isLong || chance.below(3) > 0 ? 1 : 1 + chance.below(BLIND.longestRepeat);
      for (let time = 0; time < times && this.#goesOn; time++, made++) ({ result } = await this.#play(move));
    }
    scene.blindMoves += length;
    this.#idle = undefined;
    this.#blindDue = Math.max(0, this.#blindDue - length);
    await this.#arrive(result);
  }

  /** Finds out where the game is. `beforePause` is the sight from before, if the last move was a short pause. */
  async #arrive(result: unknown, beforePause?: Sight): Promise<void> {
    const [run, { atlas }] = [this.#run, this.#world];
    const { seconds, times, flickers } = WATCHING[run.playground.screen === "engine" ? "engine" : "other"];
    for (let watched = 0; this.#goesOn; watched++) {
      if (run.playground.screen === "terminal") await delay(DRAWING_MS);
      this.#sight = await this.#eyes.look(this.#options.offer.components, result);
      this.#reportFaults();
      if (run.isOver) return;
      const scene = atlas.sceneOf(this.#sight);
      if (beforePause !== undefined && atlas.sceneOf(beforePause) === scene) scene.notePause(beforePause, this.#sight);
      const isDue = (scene.isUnsettled && (watched > 0 || scene.pauses < times)) ||
        scene.flickers >= flickers * scene.pauses;
      if (!isDue || watched >= times || run.playground.screen === undefined) break;
      beforePause = this.#sight;
      ({ result } = await this.#play({ kind: "pause", seconds }));
    }
    if (!this.#goesOn) return;
    const [known, isFirst] = [atlas.places.size, this.#here === undefined];
    this.#here = atlas.placeOf(this.#sight, this.#memory, run.trail, (sight) => this.#options.at(sight));
    if (isFirst || atlas.places.size > known) this.#newAt = run.trail.length;
    [this.#memory, this.#since] = [this.#here.memory, []];
  }

  async #play(move: Move): ReturnType<GameRun["play"]> {
    const played = await this.#run.play(move);
    if (!played.isDone) return played;
    this.#since.push(move);
    if (isInput(move)) this.#context.onInput();
    await this.#run.check();
    this.#reportFaults();
    return played;
  }

  #reportFaults(): void {
    const [here, { trail }] = [this.#here, this.#run];
    for (const fault of this.#run.takeFaults()) {
      const short = here && [...here.way, ...this.#since];
      const ways = short && short.length < trail.length ? [short, [...trail]] : [[...trail]];
      this.#context.onFault(fault.isBare ? { ...fault, scene: here?.scene.id } : fault, this.#world.seed, ways);
    }
  }
}
