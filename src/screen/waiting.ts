// A wait that a client has asked for, by itself or after its input.
import { whileRunning } from "../game/game_clock.ts";
import type { Call } from "../service/call.ts";
import type { JsonObject } from "../text/json.ts";
import { quote } from "../text/wording.ts";
import { changed, stillFor } from "./conditions.ts";
import type { Match, Matcher } from "./matcher.ts";
import { Rest } from "./rest.ts";
import { isText } from "./scaled_frame.ts";
import type { Frame, Screen } from "./screen.ts";
import { sighter, type Sighting, type Viewed } from "./sighting.ts";
import { STILL_MS } from "./timings.ts";
import { type Condition, type Watch, watch } from "./watch.ts";

const BUSY = "The game has not come back to read its input, so it is busy or hangs.";

const UNTIL = {
  change: (): Condition => changed,
  still: (): Condition => stillFor(STILL_MS),
  settled(screen: Screen, before?: Frame): Condition {
    const rest = new Rest(screen, before);
    return (state) => state.hasChanged && rest.isReached(state);
  },
  idle: (screen: Screen): Condition => async () => !await screen.hasUnreadKeys?.() && (await screen.drain?.() ?? true),
  timeout: (): Condition => () => false,
};

export interface Waiting {
  until: keyof typeof UNTIL | Matcher;
  /** Whether it waits for a screen that the matcher does not match. */
  gone?: boolean;
  /** Whether the result says where the match is. */
  givesBox?: boolean;
  ignore?: number[][];
  withinMs: number;
}

export interface Waited {
  frame?: Frame;
  /** `matched`, and what goes with it. */
  outcome: JsonObject;
}

/** A change counts from `since`. To let the time pass counts as a match, unless the game ends meanwhile. */
export async function waitFor(call: Call, game: Viewed, since: Watch["since"], waiting: Waiting): Promise<Waited> {
  const { until, ignore, withinMs } = waiting;
  const ignored = ignore && ((frame: Frame) => game.viewOf(frame).parts(ignore));
  const watching = { ...game, since, withinMs, ignored };
  call.clearExpiry();
  if (typeof until !== "string") return await waitForMatch(call, watching, until, waiting);
  const condition = UNTIL[until](game.screen, since === "first" ? undefined : since);
  const { matched, frame } = await whileRunning(game.clock, () => watch(call, { ...watching, until: condition }));
  if (until === "idle" && !matched && !game.isOver()) return { frame, outcome: { matched, hint: BUSY } };
  return { frame, outcome: { matched: matched || until === "idle" || (until === "timeout" && !game.isOver()) } };
}

async function waitForMatch(
  call: Call,
  watching: Viewed & Omit<Watch, "until">,
  matcher: Matcher,
  { gone, givesBox }: Waiting,
): Promise<Waited> {
  const sight = sighter(matcher, watching, call);
  let last: Sighting | undefined;
  let [wasSeen, misses] = [false, 0];
  let letGo: (() => void) | undefined;
  const until: Condition = async ({ frame, isLast }) => {
    if (frame === undefined) return false;
    // A terminal is searched in no time, so its game need not wait for that.
    if (isText(frame)) letGo ??= watching.clock.letRun();
    last = await sight(frame, isLast);
    const isShown = last.matches.length > 0;
    [wasSeen, misses] = [wasSeen || isShown, isShown ? 0 : misses + 1];
    // What has been there may be misread once, or be wiped to be drawn again.
    return gone ? misses >= (wasSeen && !frame.isUndrawn ? 2 : 1) : isShown;
  };
  const { matched, frame } = await watch(call, { ...watching, until }).finally(() => letGo?.());
  const { matches = [], view, instead } = last ?? {};
  return {
    frame,
    outcome: {
      matched,
      ...givesBox && frame && matches.length > 0 && { at: view!.box(matches[0]) },
      ...givesBox && frame && matches.length > 1 && { matches: matches.length },
      ...!matched && !gone && frame && instead && { hint: instead() },
      ...!matched && frame && matches.length > 0 &&
        { hint: `There is still a ${matcher.name} at ${view!.place(matches[0])}${named(matches[0], matcher)}.` },
    },
  };
}

function named({ text }: Match, { name }: Matcher): string {
  return text === undefined || name === `text ${quote(text)}` ? "" : ` (${quote(text, 60)})`;
}
