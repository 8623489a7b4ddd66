import { isDeepStrictEqual } from "node:util";
import { parseSource } from "../../manifest/load.ts";
import { decodeSource, sourceEncoding } from "../../manifest/source.ts";
import type { Step } from "../../steps/step.ts";
import { replaceFile } from "../../system/files/new_file.ts";
import { readSettingsFile } from "../../system/files/read_file.ts";
import { textEncoder } from "../../text/encoding.ts";
import { defined } from "../../text/json.ts";
import { messageOf } from "../../text/wording.ts";
import type { Scenario } from "../outcome.ts";
import { RECORDED_MARK } from "../recording/screen_rows.ts";
import { RECORDED_POINT } from "../recording/step_writer.ts";
import { assignment, inlineValue } from "../toml_text.ts";
import { type Addition, withAdditions } from "./additions.ts";
import { edited, type Edits } from "./edit.ts";
import { jsonLayout, type Layout, tomlLayout } from "./members.ts";
import { missingKeys } from "./removals.ts";
import type { Point } from "./screen_check.ts";

/** The file of a scenario that is being loosened. The files that it includes are other scenarios' too, and stay. */
export class ScenarioFile {
  readonly #scenario: Scenario;
  readonly #steps: Step[];
  /** For each step of the scenario, where the file has it. An included one has no place, and neither has a `repeat`. */
  readonly #places: (number | undefined)[];
  readonly #marked: Set<number>;
  readonly #points: Map<number, Point>;

  static async open(scenario: Scenario): Promise<ScenarioFile> {
    const bytes = readSettingsFile(scenario.path);
    return new ScenarioFile(scenario, await stepsIn(bytes, scenario.file), decodeSource(bytes, scenario.file));
  }

  private constructor(scenario: Scenario, steps: Step[], text: string) {
    [this.#scenario, this.#steps] = [scenario, steps];
    const places = [...steps.keys()].filter((at) => !("include" in steps[at] || "repeat" in steps[at]));
    this.#places = scenario.steps.map((step) => step.source || "repeat" in step ? undefined : places.shift());
    this.#marked = text.includes(RECORDED_MARK) ? markedIn(text, this.#layoutOf(text)) : new Set();
    this.#points = RECORDED_POINT.test(text) ? pointsIn(text, this.#layoutOf(text)) : new Map();
  }

  /** Where the input of the scenario's step at this position was given in the play, if a recording has noted that. */
  recordedPoint(position: number): Point | undefined {
    return this.#points.get(this.#places[position]!);
  }

  /** Whether a recording wrote the `check.text` of the scenario's step at this position. */
  hasRecordedCheck(position: number): boolean {
    return this.#marked.has(this.#places[position]!);
  }

  /** Gives the file's bytes, and throws if its steps are no longer the scenario's. */
  async requireUnchanged(): Promise<Uint8Array> {
    const { path, file, steps } = this.#scenario;
    const bytes = readSettingsFile(path);
    const isSame = isDeepStrictEqual(await stepsIn(bytes, file), this.#steps) &&
      this.#places.every((place, at) => place === undefined || isSameData(steps[at], this.#steps[place]));
    if (!isSame) throw new Error(`Cannot loosen ${file}: its steps were changed meanwhile, so run this again`);
    return bytes;
  }

  /**
   * Writes a looser step for each of the scenario's, with any step that goes before it, or none, in the file's own encoding and
   * layout. If it throws, the file is as it was.
   */
  async rewrite(looser: Step[][]): Promise<void> {
    const { path, file } = this.#scenario;
    const bytes = await this.requireUnchanged();
    const after = this.#steps.map((step) => [step]);
    this.#places.forEach((place, at) => place !== undefined && (after[place] = looser[at]));
    try {
      const encoding = sourceEncoding(bytes);
      const [, mark, text] = /^(\ufeff?)(.*)$/s.exec(new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes))!;
      const { edits, additions } = changesBetween(this.#steps, after, (list) => listText(list, text, isJson(path)));
      const shorter = edited(text, this.#layoutOf(text), edits);
      const result = withAdditions(shorter, this.#layoutOf(shorter), additions, isJson(path));
      const encoded = textEncoder(encoding)(mark + result);
      if (!isSameData(await stepsIn(encoded, file), after.flat())) {
        throw new Error("its layout cannot be kept, so make the changes by hand");
      }
      replaceFile(path, encoded);
    } catch (error) {
      throw new Error(`Cannot loosen ${file}: ${messageOf(error)}`, { cause: error });
    }
  }

  #layoutOf(text: string): Layout {
    return isJson(this.#scenario.path) ? jsonLayout(text) : tomlLayout(text);
  }
}

async function stepsIn(bytes: Uint8Array, file: string): Promise<Step[]> {
  return ((await parseSource(decodeSource(bytes, file), file)).data as Scenario).steps;
}

/** Whatever the prototypes of their objects. */
function isSameData(one: unknown, other: unknown): boolean {
  return isDeepStrictEqual(JSON.parse(JSON.stringify(one)), JSON.parse(JSON.stringify(other ?? null)));
}

function markedIn(text: string, { members, comments }: Layout): Set<number> {
  const marks = new Set(comments.filter((it) => text.slice(...it).trimEnd() === RECORDED_MARK).map(([from]) => from));
  return new Set(
    members.filter(({ path, range }) => path.slice(2).join() === "check,text" && marks.has(range[1] + 1))
      .map(({ path }) => Number(path[1])),
  );
}

function pointsIn(text: string, { members, comments }: Layout): Map<number, Point> {
  return new Map(comments.flatMap(([from, to]) => {
    const [, x, y] = RECORDED_POINT.exec(text.slice(from, to)) ?? [];
    const owner = x && members.findLast(({ range }) => range[0] < from);
    return owner ? [[Number(owner.path[1]), { x: Number(x), y: Number(y) }]] : [];
  }));
}

/** A long list gets a line for each item. */
function listText(list: unknown, text: string, isJson: boolean): string {
  const lines = isJson ? JSON.stringify(list) : assignment("args.texts", list).slice("args.texts = ".length, -1);
  return text.includes("\r\n") ? lines.replaceAll("\n", "\r\n") : lines;
}

function changesBetween(
  before: Step[],
  after: Step[][],
  listText: (list: unknown) => string,
): { edits: Edits; additions: Addition[] } {
  const edits: Edits = { remove: [], replace: [] };
  const additions = after.flatMap((steps, at): Addition | [] => {
    if (steps.length === 0) {
      edits.remove.push(["steps", at]);
      return [];
    }
    const [old, step] = [before[at], steps.at(-1)!];
    edits.remove.push(...missingKeys(old.expect, step.expect, ["steps", at, "expect"]));
    const isOnlyRow = isSameData({ ...old.check, text: undefined }, { ...step.check, text: undefined }) &&
      old.check?.text !== undefined && (step.check?.text === undefined || "pattern" in Object(step.check.text));
    if (isOnlyRow && !isSameData(old.check!.text, step.check?.text)) {
      if (step.check?.text === undefined) edits.remove.push(["steps", at, "check", "text"]);
      else edits.replace.push([["steps", at, "check", "text"], inlineValue(step.check.text)]);
    }
    const { texts } = step.args ?? {};
    const isOnlyTexts = texts !== undefined && old.args?.texts !== undefined &&
      isSameData({ ...old.args, texts }, step.args);
    if (isOnlyTexts && !isSameData(old.args!.texts, texts)) {
      edits.replace.push([["steps", at, "args", "texts"], listText(texts)]);
    }
    // A table may be written in many ways, and not each can take another key. So these are written anew.
    const keys = (["args", "check", "within"] as const)
      .filter((key) =>
        !(key === "check" && isOnlyRow) && !(key === "args" && isOnlyTexts) && !isSameData(old[key] ?? null, step[key])
      );
    edits.remove.push(...keys.map((key) => ["steps", at, key]));
    return { keys: defined(Object.fromEntries(keys.map((key) => [key, step[key]]))), before: steps.slice(0, -1) };
  });
  return { edits, additions };
}

function isJson(path: string): boolean {
  return /\.json$/i.test(path);
}
