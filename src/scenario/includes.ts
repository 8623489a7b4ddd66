import { dirname, resolve } from "node:path";
import { displayName } from "../manifest/load.ts";
import { describeProblems, type LocatedProblem, ManifestError } from "../manifest/problem.ts";
import type { KeyLines } from "../manifest/source.ts";
import type { Problem } from "../schema/problem.ts";
import type { Path } from "../schema/violations.ts";
import { inclusionNote } from "../steps/failure.ts";
import { stepName } from "../steps/problems.ts";
import type { Step, StepSource } from "../steps/step.ts";
import { infoAt } from "../system/files/look_up.ts";
import { partAt } from "../text/json.ts";
import { quote } from "../text/wording.ts";

/** Files that each include the next one twice would soon fill the memory. */
const MOST_INCLUDED_STEPS = 100_000;
const STEP_NAME = /^step \d+(, (repeated step \d+|"until"))*/;

interface WrittenStep extends Step {
  include?: string;
  repeat?: WrittenStep[];
  until?: WrittenStep;
}

/** A file that fits the schema of a scenario. */
export interface StepFile {
  path: string;
  file: string;
  data: { steps: WrittenStep[] };
  keyLines: KeyLines;
}

/** One reading of a file: the files that led to it, itself last, and where they name it. */
interface Way {
  files: StepFile[];
  includedFrom: string[];
}

/** A scenario's steps, with those of each file that it includes in the `include`'s place. */
export class Expansion {
  steps: Step[] = [];
  readonly #top: StepFile;
  readonly #read: (path: string) => Promise<StepFile>;

  readonly #files = new Map<string, StepFile>();
  readonly #places = new Map<unknown, { way: Way; path: Path }>();
  #included = 0;

  /** `read` throws a `ManifestError` for a file that is wrong, and so does this. */
  static async of(top: StepFile, read: (path: string) => Promise<StepFile>): Promise<Expansion> {
    const expansion = new Expansion(top, read);
    expansion.steps = await expansion.#list(top.data.steps, [], { files: [top], includedFrom: [] });
    return expansion;
  }

  private constructor(top: StepFile, read: (path: string) => Promise<StepFile>) {
    this.#top = top;
    this.#read = read;
  }

  /** The line of each step, in the file that holds it. */
  get lines(): number[] {
    return this.steps.map((step) => this.#places.get(step)!).map(({ way, path }) => sourceOf(way, path).line);
  }

  /** The error for problems whose paths start at a scenario that has these steps. Each names its own file and line. */
  errorFor(problems: Problem[]): ManifestError {
    const located = problems.map((problem) => this.#locate(problem)).sort((a, b) => a.line! - b.line!);
    const texts = [...Map.groupBy(located, ({ file }) => file)].map(([file, all]) => describeProblems(file, all));
    return Object.assign(new ManifestError(this.#top.file, located), { message: texts.join("\n") });
  }

  #locate({ path, message }: Problem): LocatedProblem & { file: string } {
    for (let length = path.length; length > 1; length--) {
      const place = this.#places.get(partAt({ steps: this.steps }, path.slice(0, length).map(String)));
      if (place === undefined) continue;
      const { file, line, includedFrom } = sourceOf(place.way, [...place.path, ...path.slice(length)]);
      return { file, line, message: message.replace(STEP_NAME, stepName(place.path)) + inclusionNote(includedFrom) };
    }
    return { file: this.#top.file, line: this.#top.keyLines.lineOf(path), message };
  }

  async #list(written: WrittenStep[], outer: Path, way: Way): Promise<Step[]> {
    const lists: Step[][] = [];
    for (const [at, step] of written.entries()) {
      const path = [...outer, at];
      lists.push(step.include === undefined ? [await this.#step(step, path, way)] : await this.#file(step, path, way));
    }
    return lists.flat();
  }

  async #step(written: WrittenStep, path: Path, way: Way): Promise<Step> {
    const { repeat, until } = written;
    const isIncluded = way.files.length > 1;
    if (isIncluded && ++this.#included > MOST_INCLUDED_STEPS) {
      throw refusal(way, path, [], `the included files come to over ${MOST_INCLUDED_STEPS} steps: use "repeat"`);
    }
    if (until?.include !== undefined) {
      throw refusal(way, path, ["until"], `"until" is one step, and cannot be an include: write the step here`);
    }
    const step = {
      ...written,
      ...repeat && { repeat: await this.#list(repeat, [...path, "repeat"], way) },
      ...until && { until: await this.#step(until, [...path, "until"], way) },
      ...(isIncluded || path.length > 1) && { source: sourceOf(way, path) },
    };
    this.#places.set(step, { way, path });
    return step;
  }

  async #file({ include, ...others }: WrittenStep, at: Path, way: Way): Promise<Step[]> {
    const [other] = Object.keys(others);
    if (other !== undefined) throw refusal(way, at, [other], `${quote(other)} does not go with "include": remove it`);
    const { folder, file, line } = sourceOf(way, [...at, "include"]);
    const path = resolve(folder, include!);
    if (!infoAt(path)?.isFile) {
      const fix = include!.includes("{{") ? "write the name itself, with no placeholder" : `name it from ${file}`;
      throw refusal(way, at, ["include"], `there is no file ${displayName(path)} to include: ${fix}`);
    }
    // A circle may lead through a link.
    const real = Deno.realPathSync(path);
    const start = way.files.findIndex((each) => Deno.realPathSync(each.path) === real);
    if (start !== -1) {
      const circle = [...way.files.slice(start).map((each) => each.file), displayName(path)].join(" → ");
      throw refusal(way, at, ["include"], `the files include each other in a circle (${circle}): take one out`);
    }
    const includedFrom = [`${file}:${line}`, ...way.includedFrom];
    const included = this.#files.get(path) ?? await this.#read(path).catch((error) => {
      if (!(error instanceof ManifestError)) throw error;
      const note = inclusionNote(includedFrom);
      throw new ManifestError(displayName(path), error.problems.map((it) => ({ ...it, message: it.message + note })));
    });
    this.#files.set(path, included);
    return await this.#list(included.data.steps, [], { files: [...way.files, included], includedFrom });
  }
}

function sourceOf({ files, includedFrom }: Way, path: Path): StepSource {
  const { path: location, file, keyLines } = files.at(-1)!;
  return { folder: dirname(location), file, line: keyLines.lineOf(["steps", ...path]), path, includedFrom };
}

function refusal(way: Way, step: Path, inside: Path, complaint: string): ManifestError {
  const { file, line, includedFrom } = sourceOf(way, [...step, ...inside]);
  return new ManifestError(file, [{ line, message: `${stepName(step)}: ${complaint}${inclusionNote(includedFrom)}` }]);
}
