import type { Call } from "../service/call.ts";
import type { Finding, Matcher } from "./matcher.ts";
import type { ScaledFrame } from "./scaled_frame.ts";
import type { Frame } from "./screen.ts";
import { THOROUGH_LOOK_MS } from "./timings.ts";
import type { Watched } from "./watch.ts";

/** A game, and how a client sees its frames. */
export interface Viewed extends Watched {
  viewOf(frame: Frame): ScaledFrame;
}

/** What a matcher has found, and in which frame. */
export interface Sighting extends Finding {
  view: ScaledFrame;
}

/**
 * A matcher may be slow, so it is not asked again about a screen that has not changed. Where an engine gives text, the
 * picture is read only now and then, unless that is where the match was.
 */
export function sighter(
  matcher: Matcher,
  game: Viewed,
  call: Call,
): (frame: Frame, isLast?: boolean) => Promise<Sighting> {
  let last: Sighting | undefined;
  let thoroughAt = -Infinity;
  return async (frame, isLast) => {
    const isQuick = !isLast && !last?.isInPicture && game.clock.now() - thoroughAt < THOROUGH_LOOK_MS;
    if (frame === last?.view.frame && (isQuick || !last.isPartial)) return last;
    if (!isQuick) thoroughAt = game.clock.now();
    const view = game.viewOf(frame);
    return last = { ...await matcher.find(view, call, isQuick), view };
  };
}
