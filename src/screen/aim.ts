// Finds the text or the image at which input is to point.
import type { Rectangle } from "../picture/picture.ts";
import { centreOf } from "../picture/rectangle.ts";
import type { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import { duration, listOf, quote } from "../text/wording.ts";
import { areSameIn } from "./difference.ts";
import type { Match, Matcher } from "./matcher.ts";
import { STEADY_MS } from "./timings.ts";
import { sighter, type Sighting, type Viewed } from "./sighting.ts";
import { type Condition, watch } from "./watch.ts";

const MOST_LISTED = 10;

export interface Aim {
  matcher: Matcher;
  /** Which of several matches, in reading order. */
  index?: number;
  withinMs: number;
}

/**
 * Waits for the match, and gives its box in the frame. Throws if there is none, or no telling which is meant.
 * The aim's time counts from `since`.
 */
export async function locate(call: Call, game: Viewed, aim: Aim, since?: number): Promise<Rectangle> {
  const [{ matcher, index = 0 }, { clock }] = [aim, game];
  const [began, sight] = [clock.now(), sighter(matcher, game, call)];
  const withinMs = Math.max(0, aim.withinMs - (began - (since ?? began)));
  let [last, found]: (Sighting | undefined)[] = [];
  let actsBy = began + withinMs;
  // A read takes long enough for a menu to slide on, so a match must be seen in one place twice, if it ever stops.
  const until: Condition = async ({ frame, isLast }) => {
    if (frame === undefined) return false;
    const earlier = found?.matches[index];
    if (earlier && areSameIn(found!.view.frame, frame, earlier)) return true;
    last = reachable(await sight(frame, isLast), aim);
    if (last.matches.length <= index || refusalIn(last, aim) !== undefined) return false;
    found = last;
    actsBy = Math.min(actsBy, clock.now() + STEADY_MS);
    const hasStoodStill = clock.isHeld && clock.now() === began;
    return hasStoodStill || clock.now() >= actsBy ||
      (earlier !== undefined && isNear(earlier, found.matches[index]));
  };
  call.postponeExpiry(2 * withinMs);
  const { matched, frame } = await watch(call, { ...game, withinMs, until });
  if (!matched) throw new HostError("failed", notFound(aim, frame && last));
  return chosen(aim, found!);
}

/** Where a dialog repeats a label that it covers, the dialog's is meant. An index counts all that `screen/read` lists. */
function reachable(sighting: Sighting, { index }: Aim): Sighting {
  const matches = sighting.matches.filter(({ refusal }) => !refusal?.startsWith("covered"));
  return index !== undefined || matches.length === 0 ? sighting : { ...sighting, matches };
}

/** Why the match that is meant cannot be clicked. Several with no index are an error of their own. */
function refusalIn({ matches }: Sighting, { index }: Aim): string | undefined {
  return index === undefined && matches.length > 1 ? undefined : matches[index ?? 0]?.refusal;
}

function isNear(one: Rectangle, other: Rectangle): boolean {
  const [a, b] = [centreOf(one), centreOf(other)];
  return Math.hypot(a.x - b.x, a.y - b.y) <= Math.min(3, one.height / 4);
}

function chosen({ matcher, index }: Aim, sighting: Sighting): Match {
  const { matches } = sighting;
  if (index !== undefined || matches.length === 1) return matches[index ?? 0];
  const fix = `Choose one with "index" or "region".`;
  throw new HostError("failed", `${matcher.name} is there ${matches.length} times: ${listed(sighting)}. ${fix}`);
}

function notFound(aim: Aim, sighting: Sighting | undefined): string {
  const { matcher, index, withinMs } = aim;
  const within = withinMs > 0 ? ` within ${duration(withinMs)}` : "";
  if (sighting === undefined) return `no ${matcher.name}${within}. The game has no window.`;
  const refusal = refusalIn(sighting, aim);
  if (refusal !== undefined) {
    return `${matcher.name} is ${refusal}${withinMs > 0 ? `, also after ${duration(withinMs)}` : ""}.`;
  }
  if (sighting.matches.length === 0) return `no ${matcher.name}${within}. ${sighting.instead?.() ?? ""}`.trim();
  return `no ${matcher.name} with index ${index}${within}. There is only ${listed(sighting)}.`;
}

function listed({ matches, view }: Sighting): string {
  const named = matches.slice(0, MOST_LISTED).map((match, index) =>
    `index ${index} at ${view.place(match)}${match.text === undefined ? "" : ` (${quote(match.text, 60)})`}`
  );
  return listOf(matches.length > MOST_LISTED ? [...named, `${matches.length - MOST_LISTED} more`] : named, "and");
}
