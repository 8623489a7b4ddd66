import { type Duration, milliseconds } from "../../text/units.ts";
import { duration } from "../../text/wording.ts";
import { sleep } from "../game_time.ts";
import type { StepVerdict } from "../step.ts";
import { DURATION, type StepKind } from "../step_kind.ts";

/** Lets time pass, which in an engine is frames. It waits for nothing of the game's, so a paused game stays paused. */
export const SLEEP: StepKind<{ sleep: Duration }> = {
  key: "sleep",
  keys: { sleep: { ...DURATION, description: 'A time to let pass, such as "500ms".' } },
  takes: [],
  label: (step) => `sleep ${duration(milliseconds(step.sleep))}`,
  waitMs: (step) => milliseconds(step.sleep),
  async run(step, { context, call, verdict }): Promise<StepVerdict> {
    const length = milliseconds(step.sleep);
    if (await context.service.runFrames?.(length, call) === undefined) await sleep(length, call);
    return verdict({});
  },
};
