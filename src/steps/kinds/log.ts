import { LOG_CHANNEL } from "../../service/names.ts";
import { milliseconds } from "../../text/units.ts";
import { quote } from "../../text/wording.ts";
import { DEFAULT_WITHIN, LONGEST_LABEL, RESULT_KEYS, type StepKind, TEXT } from "../step_kind.ts";

/** Waits for a line of the game's output. The result is `{stream, text}` and the pattern's named groups. */
export const LOG: StepKind<{ log: string }> = {
  key: "log",
  keys: { log: { ...TEXT, description: "A pattern: wait likewise for a line of the game's output." } },
  takes: RESULT_KEYS,
  templates: ["log"],
  patterns: ["log"],
  label: ({ log }) => `log ${quote(log, LONGEST_LABEL)}`,
  channel: () => LOG_CHANNEL,
  waitMs: ({ within = DEFAULT_WITHIN }) => milliseconds(within),
  run: ({ log }, run) => run.event(LOG_CHANNEL, run.pattern(log)),
};
