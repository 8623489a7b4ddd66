import { dirname, resolve } from "node:path";
import { displayName } from "../manifest/load.ts";
import { HostError } from "../service/host_error.ts";
import type { Complaint } from "../steps/failure.ts";
import type { Moment } from "../steps/request.ts";
import type { Step } from "../steps/step.ts";
import { removeIfThere, replaceFile } from "../system/files/new_file.ts";
import { milliseconds } from "../text/units.ts";
import { messageOf, quote } from "../text/wording.ts";
import type { ScenarioStepOutcome, StepScreen } from "./outcome.ts";
import { PICTURE, type ScreenDifference, type ScreenFormat, TEXT } from "./screen_difference.ts";

/** What a checkout holds in a file's place while Git LFS has not fetched it. */
const LFS_POINTER = /^version https:\/\/git-lfs\.github\.com\/spec\/v1\b/;
/** `--update` takes a screen that has stood still for a part of `within`, since a longer one expects a slower game. */
const STILL = { share: 0.2, leastMs: 1500, mostMs: 3000 };
/** Past this, a difference is hardly one of brightness alone, and a `threshold` would hide what it is there to find. */
const HIGHEST_ADVISED_THRESHOLD = 0.2;

type Findings = Pick<ScenarioStepOutcome, "screens" | "updated" | "advice">;

/** The screens that a scenario's `looks_like` steps name, in files beside it. */
export class StoredScreens {
  readonly #folder: string;
  readonly #updates: boolean;
  /** A second step that names one of these is compared with it, also under `--update`. */
  readonly #written = new Set<string>();
  #findings: Findings = { screens: [] };
  /** Under `--update`: what the step that waits has seen, and since when. */
  #standing?: { step: Step; screen: Uint8Array; sinceMs: number };

  constructor(folder: string, updates: boolean) {
    this.#folder = folder;
    this.#updates = updates;
  }

  /** What the latest step has left, once. */
  takeFindings(): Findings {
    const findings = this.#findings;
    this.#findings = { screens: [] };
    return findings;
  }

  /** Only the last try leaves files. Under `--update`, so does one whose screen has come to rest. */
  async compare(step: Step, result: unknown, { isLastTry, waitedMs }: Moment): Promise<Complaint | undefined> {
    const path = resolve(step.source?.folder ?? this.#folder, step.looks_like!);
    const name = displayName(path);
    const format = path.endsWith(".png") ? PICTURE : TEXT;
    const actual = await format.fileOf(result);
    if (actual === undefined) return failure(`looks_like needs ${format.needs}, got ${quote(result, 100)}`);

    let stored: Uint8Array | undefined;
    let difference: ScreenDifference | undefined;
    let cause: string | undefined;
    try {
      stored = Deno.readFileSync(path);
      if (LFS_POINTER.test(new TextDecoder().decode(stored.subarray(0, 100)))) {
        cause = `cannot read ${name} (it is no ${format.noun}): it is a Git LFS pointer, so run "git lfs pull"`;
      } else {
        difference = await format.compare(stored, actual, step.threshold);
        const { tolerance = 0 } = step;
        const allowed = tolerance > 0 ? `, and the tolerance is ${Number((100 * tolerance).toPrecision(6))}%` : "";
        if (difference.share > tolerance) cause = `the screen is not like ${name}: ${difference.summary}${allowed}`;
      }
    } catch (error) {
      cause = error instanceof Deno.errors.NotFound
        ? `there is no stored screen ${name}: run with --update to write it, and look at it`
        : `cannot read ${name} (${messageOf(error)}): run with --update to write it anew`;
    }
    const writes = this.#updates && !this.#written.has(path);
    if (cause !== undefined && !isLastTry) {
      const isAtRest = writes && waitedMs !== undefined && await this.#isAtRest(step, format, actual, waitedMs);
      if (!isAtRest) return failure(cause);
    }
    this.#standing = undefined;

    const { mimeType } = format;
    const [actualPath, differencePath] = ["actual", "diff"].map((word) => path.replace(/\.\w+$/, `.${word}$&`));
    [actualPath, differencePath].forEach(removeIfThere);
    if (writes) {
      this.#written.add(path);
      const isNew = difference?.share !== 0;
      if (isNew) write(path, actual);
      this.#findings = { screens: [{ role: "actual", mimeType, bytes: actual, path }], ...isNew && { updated: true } };
      return undefined;
    }
    const screens: StepScreen[] = difference ? [{ role: "expected", mimeType, bytes: stored!, path }] : [];
    this.#findings = { screens };
    if (cause === undefined) return void screens.push({ role: "actual", mimeType, bytes: actual });
    const needed = difference?.leastThreshold?.() ?? 1;
    if (needed <= HIGHEST_ADVISED_THRESHOLD) {
      this.#findings.advice =
        `The colours are close. If that is harmless, give the step threshold = ${needed} or more.`;
    }
    // A folder that cannot be written must not hide what differs.
    const leave = (role: StepScreen["role"], at: string, bytes: Uint8Array): void => {
      screens.push({ role, mimeType, bytes });
      try {
        write(at, bytes);
        screens.at(-1)!.path = at;
      } catch (error) {
        cause += `; ${messageOf(error)}`;
      }
    };
    leave("actual", actualPath, actual);
    const drawn = await difference?.draw();
    if (drawn !== undefined) leave("difference", differencePath, drawn);
    return failure(cause);
  }

  async #isAtRest(step: Step, format: ScreenFormat, screen: Uint8Array, waitedMs: number): Promise<boolean> {
    const standing = this.#standing;
    // A blank screen is one that the game has yet to draw.
    const isSame = standing?.step === step && !await format.isBlank(screen) &&
      (await format.compare(standing.screen, screen, step.threshold)).share <= (step.tolerance ?? 0);
    if (!isSame) this.#standing = { step, screen, sinceMs: waitedMs };
    const stillMs = Math.min(Math.max(STILL.share * milliseconds(step.within!), STILL.leastMs), STILL.mostMs);
    return waitedMs - this.#standing!.sinceMs >= stillMs;
  }
}

function failure(message: string): Complaint {
  return { kind: "mismatch", message };
}

function write(path: string, bytes: Uint8Array): void {
  try {
    Deno.mkdirSync(dirname(path), { recursive: true });
    replaceFile(path, bytes);
  } catch (error) {
    throw new HostError("failed", `cannot write ${displayName(path)} (${messageOf(error)})`);
  }
}
