import { milliseconds } from "../../text/units.ts";
import { shorten } from "../../text/wording.ts";
import { DEFAULT_WITHIN, LONGEST_LABEL, RESULT_KEYS, type StepKind, TEXT } from "../step_kind.ts";

/** Waits for an event. The result is its payload. */
export const WAIT: StepKind<{ wait: string }> = {
  key: "wait",
  keys: {
    wait: { ...TEXT, description: "A channel: wait for an event on it, counting from the start of the last call." },
  },
  takes: RESULT_KEYS,
  label: ({ wait }) => shorten(`wait ${wait}`, LONGEST_LABEL),
  channel: ({ wait }) => wait,
  waitMs: ({ within = DEFAULT_WITHIN }) => milliseconds(within),
  run: ({ wait }, run) => run.event(wait),
};
