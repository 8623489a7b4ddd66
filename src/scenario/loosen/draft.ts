import type { Path } from "../../schema/violations.ts";
import { traitsOf } from "../../service/traits.ts";
import type { Difference } from "../../steps/failure.ts";
import { channelOf, labelOf } from "../../steps/kinds.ts";
import type { Step } from "../../steps/step.ts";
import { DEFAULT_WITHIN } from "../../steps/step_kind.ts";
import { defined, type JsonObject, partAt } from "../../text/json.ts";
import { literalPattern } from "../../text/pattern.ts";
import { milliseconds } from "../../text/units.ts";
import { listOf, quote } from "../../text/wording.ts";
import type { ScenarioStepOutcome } from "../outcome.ts";
import { removablePath, without } from "./removals.ts";
import { type Ask, type Point, screenChecksOf, WAIT } from "./screen_check.ts";
import { ScreenDraft, type Trial } from "./screen_draft.ts";
import { commonPart, recordedRow, withRow } from "./rows.ts";

const PATIENCE_SECONDS = 5;
/** What took nearly all of that patience must still be in time on a busy machine. */
const WITHIN = "10s";
/** Shorter, since every run will sit it out. */
const SLEEP = "3s";

/** What a replay has seen of one step. */
export interface Sighting {
  outcome: ScenarioStepOutcome;
  /** Where each try differed from `expect`. */
  tries: Difference[][];
}

export interface Verdict {
  /** Names what waiting has not brought, in the same way for each step that calls the same tool. */
  varying: string[];
  apply(): void;
}

/** One step as `--loosen` would write it. */
export class Draft {
  readonly #losses: string[] = [];
  readonly #screens: ScreenDraft[];
  readonly #notes: string[] = [];
  #step: Step;
  #row?: string;
  #isRowLate = false;
  /** The paths of the values that come late, and how the step waits for them. */
  #late: Path[] = [];
  #remedy?: "within" | "sleep";

  constructor(step: Step, hasRecordedCheck: boolean, point?: Point) {
    this.#screens = screenChecksOf(step, point).map((check) => new ScreenDraft(check));
    this.#step = step;
    this.#row = hasRecordedCheck ? recordedRow(step) : undefined;
  }

  get hasRow(): boolean {
    return this.#row !== undefined;
  }

  get seeksOnScreen(): boolean {
    return this.#screens.length > 0;
  }

  /** `"date": expected 3, got 4`, for each thing that was taken out or narrowed. */
  get losses(): string[] {
    return [...this.#screens.flatMap((it) => it.losses), ...this.#losses];
  }

  get changes(): string[] {
    const names = listOf(this.#late.map((path) => path.length === 0 ? "the result" : quote(path.join("."))), "and");
    const remedy = this.#remedy === "within" ? `within = "${WITHIN}"` : `sleep = "${SLEEP}" before it`;
    return [
      ...this.#screens.flatMap((it) => it.notes),
      ...this.#notes,
      ...this.#late.length > 0 ? [`added ${remedy}, since ${names} came late`] : [],
      ...this.#isRowLate ? [`added a wait for the row ${quote(this.#row)}, which came late`] : [],
    ];
  }

  /** The step, and before it any that it has gained. None if it has nothing left to do. */
  get written(): Step[] {
    const narrowed = this.#narrowed();
    if (narrowed === undefined) return [];
    const step = this.#isRowLate ? this.#waitingForRow(narrowed) : narrowed;
    return withRemedy(step, this.#late.length > 0 ? this.#remedy : undefined, WITHIN);
  }

  /** For a replay, in which its row cannot fail it. With `missed`, it also waits for what was missed then. */
  onTrial(missed?: Sighting): Step[] {
    const narrowed = this.#narrowed();
    if (narrowed === undefined) return [];
    let step = this.#row === undefined ? { ...narrowed } : withRow(narrowed, undefined);
    if (this.#isRowLate || (missed && this.#canWaitForRow(missed))) {
      const check = { ...step.check, matched: { type: "boolean" } };
      step = { ...this.#waitingForRow(step, this.#isRowLate ? undefined : PATIENCE_SECONDS), check };
    }
    if (this.#late.length > 0) return withRemedy(step, this.#remedy, WITHIN);
    return withRemedy(step, missed && this.#remedyFor(missed), PATIENCE_SECONDS);
  }

  /** Makes its call in a replay, which goes on past what the screen lacks. */
  async call(sent: JsonObject, ask: Ask, trial: Trial): Promise<unknown> {
    const tool = this.#step.call!;
    if (tool !== WAIT && tool !== "screen/look") trial.lost = 0;
    // An input's aim goes round its wait, so that the wait also follows an input at the point.
    const [outer, inner] = this.#screens;
    const through: Ask = (name, args) => inner && name === tool ? inner.run(tool, args, ask, trial) : ask(name, args);
    return await (outer?.run(tool, sent, through, trial) ?? ask(tool, sent));
  }

  differs(seen: Sighting): boolean {
    return seen.outcome.status === "passed" && (nearestTry(seen).length > 0 || this.#lacksRow(seen));
  }

  /** Whether it could wait longer than it did for what it has missed. */
  canWait(missed: Sighting): boolean {
    return this.#canWaitForRow(missed) || (this.#late.length === 0 && this.#remedyFor(missed) !== undefined);
  }

  /** What to make of the things that it missed at `first`, given what came `later`, when it waited. */
  verdictOn(first: Sighting, later: Sighting): Verdict {
    const stillMissed = new Set(nearestTry(later).map(({ path }) => JSON.stringify(path)));
    const { lost = [], late = [] } = Object.groupBy(
      nearestTry(first),
      ({ path }) => stillMissed.has(JSON.stringify(path)) ? "lost" : "late",
    );
    const lacksRow = this.#lacksRow(first);
    const isRowLate = lacksRow && !this.#lacksRow(later) && this.#canWaitForRow(first);
    const isRowLost = lacksRow && this.#lacksRow(later);
    const label = labelOf(this.#step);
    return {
      varying: [...lost.map(({ path }) => `${label} ${path.join(".")}`), ...isRowLost ? [label] : []],
      apply: () => {
        const remedy = this.#late.length > 0 ? this.#remedy : this.#remedy = this.#remedyFor(first);
        const passed = lost.filter((it) => this.#takeOut(it, later));
        const paths = [...this.#late, ...remedy === undefined ? [] : [...late, ...passed].map(({ path }) => path)];
        const { expect, check } = this.#step;
        this.#late = [...new Map(paths.map((path) => [path.join("."), path]))]
          .filter(([name, path]) => (partAt(expect, path.map(String)) ?? check?.[name]) !== undefined)
          .map(([, path]) => path);
        this.#isRowLate ||= isRowLate;
        if (isRowLost) this.#narrowRow(screenOf(first));
      },
    };
  }

  /** Takes a value out of `expect`. True if it was seen to go by, and the step now waits for it to be reached. */
  #takeOut({ path, actual }: Difference, later: Sighting): boolean {
    const step = this.#step;
    const removed = removablePath(step.expect, path);
    // As the file has it, so that no secret is filled in.
    const was = partAt(step.expect, removed.map(String));
    if (was === undefined) return false;
    this.#step = defined({ ...step, expect: without(step.expect, removed) });
    const key = removed.join(".");
    const isPlain = removed.length > 0 && key.split(".").length === path.length && removed.length === path.length;
    const bound = isPlain && typeof was === "number" && this.#row === undefined &&
      channelOf(step) === undefined && boundFor(was, path, later);
    if (bound) {
      this.#step.check = { ...step.check, [key]: { ...step.check?.[key] as JsonObject, [bound]: was } };
      this.#notes.push(`made ${quote(key)} a check with ${bound} = ${was}, since it goes past that value`);
      return true;
    }
    const name = removed.length === 0 ? "all of expect" : quote(key);
    const place = removed.length < path.length ? ` at ${quote(path.join("."))}` : "";
    this.#losses.push(`${name}: ${contrast(was, actual)}${place}`);
    this.#notes.push(`took out ${this.#losses.at(-1)}`);
    return false;
  }

  #narrowed(): Step | undefined {
    return this.#screens.reduce<Step | undefined>((step, it) => step && it.written(step), this.#step);
  }

  #narrowRow(screen: string): void {
    const [row, part] = [quote(this.#row), commonPart(this.#row!, screen)];
    this.#losses.push(`the row ${row}`);
    this.#notes.push(
      part === undefined
        ? `took out the row ${row}, which this screen did not have`
        : `narrowed the row ${row} to ${quote(part)}`,
    );
    [this.#row, this.#step] = [part, withRow(this.#step, part)];
    this.#isRowLate &&= part !== undefined;
  }

  /** Nothing if the step has missed no value, or has waited long enough by itself. */
  #remedyFor(missed: Sighting): "within" | "sleep" | undefined {
    if (nearestTry(missed).length === 0) return undefined;
    const step = this.#step;
    const { within = channelOf(step) === undefined ? 0 : DEFAULT_WITHIN } = step;
    if (milliseconds(within) >= PATIENCE_SECONDS * 1000) return undefined;
    return step.call === undefined || missed.outcome.tags?.includes("read-only") ? "within" : "sleep";
  }

  #lacksRow(seen: Sighting): boolean {
    return this.#row !== undefined && !screenOf(seen).includes(this.#row);
  }

  #canWaitForRow(missed: Sighting): boolean {
    const { wait, peek } = this.#step.args ?? {};
    // Without its name, a tool has only the traits that it tags. A game's own screen/… tool may take no `wait`.
    const { isInput = false } = traitsOf({ name: "", tags: missed.outcome.tags });
    return isInput && this.#lacksRow(missed) && !this.#isRowLate && wait === undefined && !peek;
  }

  #waitingForRow(step: Step, timeout?: number): Step {
    return { ...step, args: { ...step.args, wait: defined({ pattern: literalPattern(this.#row!), timeout }) } };
  }
}

function withRemedy(step: Step, remedy: "within" | "sleep" | undefined, within: string | number): Step[] {
  return remedy === "sleep" ? [{ sleep: SLEEP } as Step, step] : [remedy === "within" ? { ...step, within } : step];
}

function nearestTry({ tries }: Sighting): Difference[] {
  return tries.reduce((nearest, each) => each.length < nearest.length ? each : nearest, tries[0] ?? []);
}

function screenOf({ outcome }: Sighting): string {
  return String(partAt(outcome.result, ["text"]) ?? "");
}

/** For a number that has moved steadily from one side of `expected` to the other. No look need hit it exactly. */
function boundFor(expected: number, path: Path, { tries }: Sighting): "minimum" | "maximum" | undefined {
  const values = tries.map((found) => found.find((it) => `${it.path}` === `${path}`)?.actual ?? expected);
  if (values.length < 10 || !values.every((it) => typeof it === "number")) return undefined;
  const way = Math.sign(expected - values[0]);
  const isSteady = values.every((value, at) => at === 0 || (value - values[at - 1]) * way >= 0);
  return isSteady && (values.at(-1)! - expected) * way > 0 ? (way > 0 ? "minimum" : "maximum") : undefined;
}

/** Of texts with several lines, the first line that differs. */
function contrast(was: unknown, got: unknown): string {
  if (typeof was !== "string" || typeof got !== "string" || !was.includes("\n")) {
    return `expected ${quote(was)}, got ${got === undefined ? "nothing" : quote(got)}`;
  }
  const [expected, actual] = [was.split("\n"), got.split("\n")];
  const at = [...expected, undefined].findIndex((line, at) => line !== actual[at]);
  return `in line ${at + 1}, ${contrast(expected[at] ?? "", actual[at])}`;
}
