import type { Step } from "../../steps/step.ts";
import type { JsonObject } from "../../text/json.ts";
import { listOf, quote } from "../../text/wording.ts";
import { type Answer, type Ask, type ScreenCheck, WAIT } from "./screen_check.ts";

/** Seconds for what has been waited for in vain: when the replay was on time, and when it had been held up. */
const BRIEF = { onTime: 1, heldUp: 3 };
/** Once a timeout has been sat out, what has been found gets this many times as long as it took, or these seconds. */
const KNOWN = { factor: 3, least: 6 };
/** What is missed this often on the very same screen is no matter of chance. */
const MOST_SAME_MISSES = 3;
const NUMBER = /((?:(?<![\p{L}\p{N}])[-+])?\d+(?:[.,:/-]\d+)*)/u;

/** The state of one replay. */
export interface Trial {
  /** Whether a whole timeout has been sat out. The game is then further on than in the play. */
  isHeldUp: boolean;
  /** The seconds that have been waited in vain since the last input. */
  lost: number;
  /** Whether something has been missed, so that another replay is needed. */
  hasMissed: boolean;
}

interface Misses {
  screens: unknown[];
  /** Whether one of them was in a replay that had not been held up. */
  wasOnTime: boolean;
  /** What the screen had of a text. */
  pieces: string[];
}

/** What a step seeks on the screen, less all that has differed from run to run. */
export class ScreenDraft {
  readonly losses: string[] = [];
  readonly notes: string[] = [];
  readonly #check: ScreenCheck;
  #sought: string[];
  readonly #seen = new Set<string>();
  readonly #misses = new Map<string, Misses>();
  /** The most seconds that it has taken to find something. */
  #slowest?: number;
  #hasSatOut = false;

  constructor(check: ScreenCheck) {
    this.#check = check;
    this.#sought = check.sought;
  }

  written(step: Step): Step | undefined {
    return this.losses.length === 0 ? step : this.#check.narrowed(step, this.#sought);
  }

  /** Makes the step's call. It holds whatever the screen shows, unless every replay has shown the same. */
  async run(tool: string, sent: JsonObject, ask: Ask, trial: Trial): Promise<JsonObject> {
    const [check, sought] = [this.#check, this.#sought];
    if (sought.length === 0) return await ask(tool, sent);
    const wasHeldUp = trial.isHeldUp;
    const { answer, isMet } = await this.#wait(sent, ask, trial);
    if (isMet) {
      sought.forEach((it) => this.#found(it));
      trial.hasMissed = this.#takeOutVarying() || trial.hasMissed;
      return answer.result();
    }

    const { data, text } = await ask(WAIT, { until: "timeout", timeout: 0 });
    const shows = (some: string): Promise<boolean> => check.again!(sent, [some], 0, ask);
    let isConstant = false;
    for (const it of sought) {
      if (sought.length > 1 && await shows(it)) {
        this.#found(it);
        continue;
      }
      const { screens = [], wasOnTime = false } = this.#misses.get(it) ?? {};
      const pieces = check.areTexts && !check.isGone ? await steadyPieces(it, shows) : [];
      this.#misses.set(it, { screens: [...screens, data ?? text], wasOnTime: wasOnTime || !wasHeldUp, pieces });
      isConstant ||= screens.length + 1 >= MOST_SAME_MISSES && !this.#varies(it);
    }
    const hasChanged = this.#takeOutVarying();
    trial.hasMissed ||= hasChanged || !isConstant;
    if (!isConstant) return await check.passOver(sent, answer, ask);
    return (answer.isMet ? await ask(WAIT, { texts: sought, timeout: 0, look: false }) : answer.result());
  }

  /** Waits long for what is likely to come, and then briefly for the rest. */
  async #wait(sent: JsonObject, ask: Ask, trial: Trial): Promise<{ answer: Answer; isMet: boolean }> {
    const [check, sought] = [this.#check, this.#sought];
    const doubted = sought.flatMap((it) => this.#misses.get(it) ?? []);
    const likely = sought.flatMap((it) => this.#misses.get(it)?.pieces ?? it);
    // Where the whole timeout has been sat out, words are the surest sign that the screen has come.
    const words = this.#hasSatOut && this.#slowest === undefined ? likely.filter((it) => !/\d/.test(it)) : [];
    const patience = this.#hasSatOut ? Math.max(KNOWN.least, KNOWN.factor * (this.#slowest ?? Infinity)) : Infinity;
    const brief = trial.lost > 0 || doubted.every((it) => it.wasOnTime) ? BRIEF.onTime : BRIEF.heldUp;
    const stages = [
      { some: words.length < likely.length ? words : [], seconds: Infinity },
      { some: likely, seconds: words.length > 0 && words.length < likely.length ? KNOWN.least : patience },
      { some: doubted.length > 0 ? sought : [], seconds: brief, isBrief: true },
    ].filter(({ some }) => some.length > 0);

    const began = performance.now();
    let answer: Answer | undefined;
    for (const { some, seconds, isBrief } of stages) {
      const timeout = Math.min(seconds, check.seconds, Math.max(BRIEF.onTime, check.seconds - trial.lost));
      const isMet = answer
        ? await check.again!(sent, some, timeout, ask)
        : (answer = await check.attempt(sent, some, timeout, ask)).isMet;
      if (!isMet) {
        trial.lost += timeout;
        if (!isBrief) trial.isHeldUp = this.#hasSatOut = true;
        return { answer, isMet };
      }
      // An engine's time goes faster than ours.
      const took = Math.max((performance.now() - began) / 1000, Number(answer.result().ranFor ?? 0));
      if (some !== words) this.#slowest = Math.max(this.#slowest ?? 0, took);
    }
    return { answer: answer!, isMet: true };
  }

  #found(it: string): void {
    this.#seen.add(it);
    if (!this.#misses.get(it)?.wasOnTime) this.#misses.delete(it);
  }

  #varies(it: string): boolean {
    return this.#seen.has(it) || new Set(this.#misses.get(it)!.screens).size > 1;
  }

  /** True if there was any. */
  #takeOutVarying(): boolean {
    const [{ areTexts, instead }, count] = [this.#check, this.losses.length];
    this.#sought = this.#sought.flatMap((it) => {
      const { wasOnTime, pieces = [] } = this.#misses.get(it) ?? {};
      if (!wasOnTime || !this.#varies(it)) return it;
      const name = areTexts ? `the text ${quote(it)}` : it;
      this.losses.push(name);
      this.notes.push(
        pieces.length > 0
          ? `narrowed ${name} to ${listOf(pieces.map((piece) => quote(piece)), "and")}`
          : `${instead ? `put ${instead} in the place of` : "took out"} ${name}, which differs from run to run`,
      );
      pieces.forEach((piece) => this.#seen.add(piece));
      return pieces;
    }).filter((it, at, all) => all.indexOf(it) === at);
    return this.losses.length > count;
  }
}

/** The parts of a text around a number that differs, or with several its words. None if the words differ too. */
async function steadyPieces(text: string, shows: (text: string) => Promise<boolean>): Promise<string[]> {
  const trimmed = (piece: string): string => piece.replace(/^[^\p{L}\p{N}]+|[^\p{L}\p{N}:.!?)\]]+$/gu, "");
  const parts = text.split(NUMBER);
  const pieces = [""];
  for (const [at, part] of parts.length > 1 ? parts.entries() : []) {
    const longer = pieces.at(-1) + part;
    if (trimmed(longer) === "" || await shows(trimmed(longer))) pieces[pieces.length - 1] = longer;
    else if (at % 2 === 1) pieces.push("");
    else if (/\p{L}/u.test(part)) return [];
  }
  // In a row of rolls, a number that is the same is so by chance.
  return (pieces.length > 2 ? parts : pieces).map(trimmed).filter((piece) => /\p{L}{2}/u.test(piece) && piece !== text);
}
