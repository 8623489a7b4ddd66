// A `steps` tool runs with its author's rights. What its steps get must not reach a role that could not get it itself.
import { mapStrings } from "../text/json.ts";
import { quote } from "../text/wording.ts";
import { expectedAt } from "./expect.ts";
import type { Failure } from "./failure.ts";
import { channelOf, templatesOf } from "./kinds.ts";
import { visitPlaceholders } from "./placeholders.ts";
import type { Step, StepOutcome } from "./step.ts";

const WITHHELD = "withheld, since the role could not have done this step itself";
/** The host words these itself, and quotes at most the step's arguments. */
const OWN_WORDS: Failure["kind"][] = ["bad-arguments", "denied", "withheld", "no-tool", "unavailable", "timeout"];

/** Follows one run of steps, and knows which of them the caller may not see. */
export class Withholding {
  readonly #isBeyondRole: (channel: string) => boolean;
  readonly #redact: (text: string) => string;
  readonly #ids = new Set<string>();

  constructor(isBeyondRole: (channel: string) => boolean, redact: (text: string) => string = (text) => text) {
    this.#isBeyondRole = isBeyondRole;
    this.#redact = redact;
  }

  /** Whether the result of a step that has just run is withheld. So is all that a placeholder has carried it into. */
  covers(step: Step, { isBeyondRole }: StepOutcome): boolean {
    const channel = channelOf(step);
    const isWithheld = isBeyondRole || (channel !== undefined && this.#isBeyondRole(channel)) || this.#isDerived(step);
    if (isWithheld && step.id !== undefined) this.#ids.add(step.id);
    return isWithheld;
  }

  /** What may be said of the failure of a step that is covered. */
  message(step: Step, result: unknown, { kind, message, differences }: Failure): string {
    if (this.#isDerived(step) || step.repeat !== undefined) return `it failed. The cause is ${WITHHELD}`;
    if (differences !== undefined) {
      const [{ path, expected }] = differences;
      return `${expectedAt(path, quote(mapStrings(expected, this.#redact)))}. What came is ${WITHHELD}`;
    }
    if (result !== undefined) return `what came does not meet the step. It is ${WITHHELD}`;
    // The advice for an unknown channel names others.
    const isOwnWording = channelOf(step) === undefined ? OWN_WORDS.includes(kind) : kind === "timeout";
    return isOwnWording ? message : `it failed. The cause is ${WITHHELD}`;
  }

  #isDerived(step: Step): boolean {
    if (this.#ids.size === 0) return false;
    let isDerived = false;
    visitPlaceholders(templatesOf(step), (part) => isDerived ||= "path" in part && this.#ids.has(part.path[0]));
    return isDerived;
  }
}
