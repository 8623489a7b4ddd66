// One exploration: the searches of all playgrounds, the faults that they find, and the shrinking of each.
import type { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import { Listeners } from "../service/listeners.ts";
import { unrefTimer } from "../system/delay.ts";
import { Atlas } from "./atlas.ts";
import { Chance } from "./chance.ts";
import { type Fault, isSame } from "./fault.ts";
import { type Finding, shrinkFinding } from "./finding.ts";
import { GameRun } from "./game_run.ts";
import { kindOf, type Move } from "./move.ts";
import type { Playground } from "./playground.ts";
import { Search, type World } from "./search.ts";

/** After this many inputs, an engine's game gets another seed, unless the manifest has one. */
const INPUTS_FOR_A_SEED = 3000;
const MOST_FAILED_STARTS = 3;
/** Each costs its waiting time, so a known one is not waited for as long. */
const KNOWN_HANG_SECONDS = 3;

export interface ExplorationSettings {
  /** Decides the search's choices, and the seeds of an engine's games. */
  seed: number;
  /** The one seed for an engine's games, if the user has chosen one. */
  gameSeed?: number;
  /** From when the first game has started. */
  searchMs: number;
  mostFaults?: number;
}

/** The game cannot be explored at all. */
export class UnplayableError extends Error {}

export class Exploration {
  readonly findings: Finding[] = [];
  /** Hears of a finding when it is made, each time that it has become shorter, and when it is final. */
  readonly changes: Listeners<Finding> = new Listeners();
  readonly counts = { inputs: 0, runs: 0 };
  /** The steps of `always` that have had an answer to judge. */
  readonly judged: Set<number> = new Set();
  readonly shrinking: Set<Finding> = new Set();
  readonly #settings: ExplorationSettings;
  readonly #chance: Chance;
  readonly #searching = new AbortController();
  #world?: World & { since: number };
  #earlierScreens = 0;
  #beganAt?: number;
  #shrunk = 0;

  constructor(settings: ExplorationSettings) {
    this.#settings = settings;
    this.#chance = new Chance(settings.seed);
  }

  /** How many different screens have been seen, under the seed that had most. */
  get screens(): number {
    return Math.max(this.#earlierScreens, this.#world?.atlas.scenes.length ?? 0);
  }

  get searchedMs(): number {
    return this.#beganAt === undefined ? 0 : performance.now() - this.#beganAt;
  }

  /** The finding that comes just before this one, at the same move, and so has likely brought it on. */
  causeOf({ cause, moves }: Finding): Finding | undefined {
    const other = cause && moves.length > 0 ? this.findings.find(({ fault }) => isSame(fault, cause)) : undefined;
    return other?.cause === undefined ? other : undefined;
  }

  /** Whether it is an earlier finding, met on another screen: both have shrunk to the same steps. */
  isTwin(finding: Finding): boolean {
    const end = finding.fault.isLate ? -1 : undefined;
    const stepsOf = ({ moves }: Finding): string => JSON.stringify(moves.slice(0, end).map(kindOf));
    const twin = this.findings.find((it) =>
      (it === finding || this.#rivalsOf(finding).includes(it)) && stepsOf(it) === stepsOf(finding)
    );
    return twin !== finding;
  }

  /** Ends the search before its time. */
  stopSearching(): void {
    this.#searching.abort();
  }

  /** Searches on one playground until the time is up. Several may do so at once. */
  async search(run: GameRun): Promise<void> {
    const over = this.#searching.signal;
    const search = new Search(run, new Chance(this.#chance.below(2 ** 32)), {
      world: () => this.#worldFor(run.playground),
      over,
      onStart: () => this.#startClock(),
      onInput: () => this.counts.inputs++,
      onFault: (fault, seed, ways) => {
        if (fault.kind === "hang") run.hangSeconds = KNOWN_HANG_SECONDS;
        this.#note(fault, seed, ways, run.seconds);
      },
    });
    for (let failures = 0; !over.aborted;) {
      this.counts.runs++;
      const failure = await search.playRun();
      run.judged.forEach((index) => this.judged.add(index));
      failures = failure === undefined && run.trail.length > 0 ? 0 : failures + 1;
      if (failures < MOST_FAILED_STARTS && (this.#beganAt !== undefined || failure?.kind !== "timeout")) continue;
      if (this.findings.length > 0 || over.aborted) return;
      const output = failure?.gameOutput ? `\n${failure.gameOutput}` : "";
      throw new UnplayableError(`Cannot explore: ${failure?.message ?? "the game ends before any input"}${output}`);
    }
  }

  /** Shrinks findings on one playground until none is left. Several may do so at once. */
  async shrink(run: GameRun): Promise<void> {
    while (this.#shrunk < this.findings.length) {
      const finding = this.findings[this.#shrunk++];
      this.shrinking.add(finding);
      const hasRival = this.#rivalsOf(finding).length > 0;
      await shrinkFinding(finding, run, hasRival, () => this.changes.emit(finding)).finally(() =>
        this.shrinking.delete(finding)
      );
      this.changes.emit(finding);
    }
  }

  /** Both, until they are done or `call` is cancelled. */
  async explore(playground: Playground, call: Call): Promise<void> {
    const run = new GameRun(playground, call);
    try {
      await this.search(run);
      await this.shrink(run);
    } catch (error) {
      if (!(error instanceof HostError && call.reason !== undefined)) throw error;
    }
  }

  #startClock(): void {
    if (this.#beganAt !== undefined) return;
    this.#beganAt = performance.now();
    unrefTimer(setTimeout(() => this.stopSearching(), this.#settings.searchMs));
  }

  #worldFor({ screen }: Playground): World {
    const { gameSeed } = this.#settings;
    const isSpent = this.#world !== undefined && this.counts.inputs - this.#world.since >= INPUTS_FOR_A_SEED;
    if (this.#world === undefined || (isSpent && screen === "engine" && gameSeed === undefined)) {
      this.#earlierScreens = this.screens;
      this.#world = { seed: gameSeed ?? this.#chance.below(10_000), atlas: new Atlas(), since: this.counts.inputs };
    }
    return this.#world;
  }

  /** The findings that only their scenes tell from this one. */
  #rivalsOf(finding: Finding): Finding[] {
    return this.findings.filter((it) => it !== finding && isSame(it.fault, { ...finding.fault, scene: undefined }));
  }

  #note(fault: Fault, seed: number, ways: Move[][], seconds: number): void {
    const moves = ways.at(-1)!;
    const known = this.findings.find((it) => isSame(it.fault, fault));
    const found = { fault, seed, moves, shortcuts: ways.slice(0, -1), seconds, earlier: [] };
    if (known === undefined) this.changes.emit(this.findings[this.findings.push(found) - 1]);
    else if (moves.length < known.moves.length && this.findings.indexOf(known) >= this.#shrunk) {
      this.changes.emit(Object.assign(known, found));
    }
    if (this.findings.length >= (this.#settings.mostFaults ?? Infinity)) this.stopSearching();
  }
}
