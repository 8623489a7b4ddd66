// How a `repeat` runs.
import type { Call } from "../service/call.ts";
import type { GameTime } from "../service/service.ts";
import { milliseconds } from "../text/units.ts";
import { count, duration } from "../text/wording.ts";
import { isLasting } from "./failure.ts";
import { Stopwatch } from "./game_time.ts";
import { channelOf, templatesOf } from "./kinds.ts";
import { allSteps } from "./nesting.ts";
import { visitPlaceholders } from "./placeholders.ts";
import type { Step, StepOutcome, StepVerdict } from "./step.ts";
import { DEFAULT_WITHIN } from "./step_kind.ts";

/** Steps that take no time would else spin, and in an engine never use up their `within`. */
const SHORTEST_ROUND_MS = 10;

/** Marks a step that is only asked whether it holds. It is asked again, unless this is the last time. */
export interface Condition {
  isLast: boolean;
}

/** `inner` runs one of the steps inside this one. */
export function runRounds(
  step: Step,
  inner: (step: Step, condition?: Condition) => Promise<StepOutcome>,
  game: GameTime,
  call: Call,
): Promise<StepVerdict> {
  const [steps, written] = [step.repeat!, step.until!];
  const within = milliseconds(step.within ?? DEFAULT_WITHIN);
  // The rounds do the waiting.
  const until = channelOf(written) === undefined ? written : { within: 0, ...written };
  const asksFirst = !usesResultOf(steps, until);
  let [rounds, isBeyondRole] = [0, false];
  const ending = (of: Step, { result, failure, culprit = of }: StepOutcome, message?: string): StepVerdict => ({
    result,
    rounds,
    isBeyondRole,
    ...message !== undefined && { culprit, failure: { kind: "mismatch", ...failure, message } },
  });

  return Stopwatch.during(game, call, async (stopwatch) => {
    for (let left = within;;) {
      if (rounds > 0 || asksFirst) {
        const isLast = rounds > 0 && left === 0;
        const asked = await inner(until, { isLast });
        const { label, failure, shortfall } = asked;
        isBeyondRole ||= asked.isBeyondRole === true;
        const cause = failure?.message ?? shortfall?.cause;
        if (cause === undefined) return ending(until, asked);
        if (failure && isLasting(failure)) return ending(until, asked, `in "until", ${label}: ${cause}`);
        const effort = `${count(rounds, "round")} in ${duration(within)}`;
        if (isLast) return ending(until, asked, `"until" did not hold after ${effort}: ${label}: ${cause}`);
      }
      rounds++;
      for (const [at, each] of steps.entries()) {
        const done = await inner(each);
        isBeyondRole ||= done.isBeyondRole === true;
        if (done.failure === undefined) continue;
        return ending(each, done, `in round ${rounds}, its step ${at + 1}, ${done.label}: ${done.failure.message}`);
      }
      const took = left - await stopwatch.left(within);
      if (took < Math.min(SHORTEST_ROUND_MS, left)) await stopwatch.pass(SHORTEST_ROUND_MS - took);
      left = await stopwatch.left(within);
    }
  });
}

function usesResultOf(steps: Step[], until: Step): boolean {
  const ids = new Set(allSteps(steps).map(({ step }) => step.id));
  let uses = false;
  visitPlaceholders(templatesOf(until), (part) => uses ||= "path" in part && ids.has(part.path[0]));
  return uses;
}
