import type { Call } from "../../service/call.ts";
import { HostError } from "../../service/host_error.ts";
import { imageMatcher, type Matcher, patternMatcher, type Scope, textMatcher, textsMatcher } from "../matcher.ts";
import type { ScreenReader } from "../reading.ts";
import type { ToolSettings } from "./params.ts";

/** The arguments that say what to look for. One of the first four is given. */
export interface Sought extends Scope {
  text?: string;
  texts?: string[];
  pattern?: string;
  image?: Record<string, unknown>;
  gone?: boolean;
}

/** The matcher for such arguments, ready to be used. */
export async function matcherOf(
  { text, texts, pattern, image, gone, region, ignore }: Sought,
  { kind, engine }: ToolSettings,
  reader: ScreenReader,
  call: Call,
): Promise<Matcher> {
  const scope = { region, ignore };
  if (image !== undefined) return await imageMatcher(image.data as string, scope, image.any_colours === true);
  if (text?.trim() === "") {
    throw new HostError("bad-arguments", `argument "text" is empty: give words that the screen shows`);
  }
  if (texts?.some((each) => each.trim() === "")) {
    throw new HostError("bad-arguments", `argument "texts" has an empty text: give words that the screen shows`);
  }
  const matcher = texts !== undefined
    ? await textsMatcher([...new Set(texts)], gone ? "any" : "all", scope, reader)
    : await (text === undefined ? patternMatcher(pattern!, scope, reader) : textMatcher(text, scope, reader));
  // An engine may give the text itself, and its time does not pass while the reader loads.
  if (kind === "window" && engine === undefined) await reader.load(call);
  return matcher;
}
