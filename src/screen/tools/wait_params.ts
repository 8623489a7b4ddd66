// The arguments of a wait, which `screen/wait` and the `wait` of each input take.
import { PATTERN_PARAM } from "../../host/builtin/builtin_tool.ts";
import type { ArgumentsOf } from "../../schema/typed_params.ts";
import { HostError } from "../../service/host_error.ts";
import { listOf, quote } from "../../text/wording.ts";
import type { Preparing } from "../player.ts";
import type { Waiting } from "../waiting.ts";
import { FLAG, IMAGE, LOOK, READ, REGION, TEXT, TIMEOUT, type ToolSettings } from "./params.ts";
import { matcherOf } from "./sought.ts";

const { optional: _, ...EACH_REGION } = REGION;
const { optional: __, ...EACH_TEXT } = TEXT;
const SHARED = {
  text: { ...TEXT, description: "Whole words or numbers. Case and spaces do not count." },
  texts: { type: "array", items: EACH_TEXT, minItems: 1, maxItems: 100, optional: true, description: "All at once." },
  pattern: { ...PATTERN_PARAM, description: "A regular expression. ^ and $ work for each line." },
  gone: { ...FLAG, description: "Wait until the text or other match is no longer shown." },
  until: {
    type: "string",
    enum: ["change", "still", "settled", "idle", "timeout"],
    optional: true,
    description: `"settled" is a change, then rest. "timeout" only lets the time pass.`,
  },
  ignore: {
    type: "array",
    items: EACH_REGION,
    maxItems: 100,
    optional: true,
    description: "Regions that do not count, each [x, y, width, height].",
  },
  timeout: { ...TIMEOUT, default: 10, description: "Seconds." },
  look: LOOK,
  read: READ,
} as const;

export const WAIT_PARAMS = {
  window: {
    ...SHARED,
    image: { ...IMAGE, description: "As screen/look gives a region. any_colours: its shapes suffice." },
    region: { ...REGION, description: `Search and return only this part. "until" watches the whole screen.` },
  },
  terminal: {
    ...SHARED,
    region: { ...REGION, description: `Return only this part. "text" is sought only there.` },
    styles: FLAG,
  },
} as const;

export type WaitArguments = ArgumentsOf<typeof WAIT_PARAMS.window & { styles: typeof FLAG }>;

/** Checks the arguments, and gives the wait that they ask for. */
export function waitingOf(args: WaitArguments, settings: ToolSettings): Preparing<Waiting> {
  const { until, gone, ignore, timeout, pattern, texts } = args;
  const sought = (["text", "texts", "pattern", "image"] as const).filter((name) => name in WAIT_PARAMS[settings.kind]);
  const names = sought.map((name) => quote(name));
  if ([...sought, "until" as const].filter((name) => args[name] !== undefined).length !== 1) {
    const others = listOf(names.filter((name) => name !== `"pattern"`), "or");
    const until = `"until" ("change", "still", "settled", "idle" or "timeout")`;
    throw new HostError("bad-arguments", `give either "pattern" or ${until}, or else ${others}`);
  }
  if (gone && until !== undefined) throw new HostError("bad-arguments", `"gone" goes with ${listOf(names, "or")}`);
  return async (reader, call) => ({
    until: until ?? await matcherOf(args, settings, reader, call),
    gone,
    givesBox: (pattern ?? texts) === undefined,
    ignore,
    withinMs: timeout * 1000,
  });
}
