import { HostError } from "../../service/host_error.ts";
import { type Duration, milliseconds } from "../../text/units.ts";
import { duration } from "../../text/wording.ts";
import { sleep } from "../game_time.ts";
import type { StepVerdict } from "../step.ts";
import { DURATION, type StepKind, TEXT } from "../step_kind.ts";

/** Lets time pass, which in an engine is frames. It waits for nothing of the game's, so a paused game stays paused. */
export const SLEEP: StepKind<{ sleep: Duration; since?: string }> = {
  key: "sleep",
  keys: {
    sleep: { ...DURATION, description: 'A time to let pass, such as "500ms".' },
    since: {
      ...TEXT,
      description: `An earlier step's id, or "start": the real time since its end counts towards the sleep.`,
    },
  },
  takes: [],
  label: (step) => `sleep ${duration(milliseconds(step.sleep))}`,
  waitMs: (step) => milliseconds(step.sleep),
  async run(step, { context, call, verdict, endOf }): Promise<StepVerdict> {
    const length = milliseconds(step.sleep);
    if (step.since !== undefined) {
      if (await context.service.runFrames?.(0, call) !== undefined) {
        throw new HostError("bad-arguments", `"since" counts real time, and this game's time is frames: remove it`);
      }
      await sleep(length - (performance.now() - endOf(step.since)), call);
    } else if (await context.service.runFrames?.(length, call) === undefined) await sleep(length, call);
    return verdict({});
  },
};
