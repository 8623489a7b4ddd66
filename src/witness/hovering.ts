// What a replay must repeat of a person's hovering, which is no call.
import type { Point, Rectangle } from "../picture/picture.ts";
import { contains, grown } from "../picture/rectangle.ts";
import type { Hover } from "../screen/news.ts";
import { PERSON_MS } from "../screen/timings.ts";
import { TIME_SLACK_MS } from "../service/game_wait.ts";
import type { ObservedCall } from "../service/gateway.ts";
import type { Change, History } from "./history.ts";
import type { Moment, Sight } from "./play.ts";

/** What changes within so many tiles of the pointer may be a button that lights up, or the game's own cursor. */
const REACH_TILES = { picture: 3, terminal: 1 };
/** A change of more than this share of the screen is neither. */
const WIDE_SHARE = 0.15;
/** No way to a button takes `long`. Past `longest`, a movement is cut to fit into a `screen/play`. */
const MOVEMENT_MS = { long: 2000, longest: 60_000 };

/** Moves of the pointer with no rest between them. */
interface Movement {
  moves: Hover[];
  /** The very frame at which it began, in a game that waits between calls. */
  before?: Sight;
}

/** The movements of one launch that no step stands for yet. */
export class Hovering {
  #movements: Movement[] = [];
  #lastId = 0;
  #hasSteered = false;

  get isEmpty(): boolean {
    return this.#movements.length === 0;
  }

  add(move: Hover, sightNow: () => Sight | undefined): void {
    const moves = this.#movements.at(-1)?.moves;
    const isLong = moves !== undefined && move.at - moves[0].at > MOVEMENT_MS.longest;
    if (moves && move.at - moves.at(-1)!.at < (isLong ? move.takesMs : PERSON_MS.lull)) moves.push(move);
    else this.#movements.push({ moves: [move], before: sightNow() });
  }

  /** For the moves that a call has in it, or that it has made pointless. */
  forgetBefore(time: number): void {
    this.#movements = this.#movements.flatMap((movement) => {
      const moves = movement.moves.filter(({ at }) => at >= time);
      return moves.length === movement.moves.length ? movement : moves.length > 0 ? { moves } : [];
    });
  }

  /**
   * The moments that stand for them between two times. A movement keeps its whole path if it may have steered
   * something, only its end if the screen has changed just at the pointer, and nothing if it has not changed.
   */
  take(history: History, from: number, to: number): Moment[] {
    const [movements, moments] = [this.#movements, [] as Moment[]];
    if (movements.length === 0 || to - from < movements[0].moves[0].takesMs - TIME_SLACK_MS) return moments;
    this.#movements = [];
    for (const [index, { moves, before }] of movements.entries()) {
      const [began, until] = [moves[0].at, movements[index + 1]?.moves[0].at ?? to];
      // A look at a running engine may have the time of a frame before the one that it shows.
      const changes = history.seen(began - moves[0].takesMs, until);
      // Between quick inputs there is no time to see it, so the steering is taken to go on.
      const steers = this.#hasSteered = (this.#hasSteered && until - began < PERSON_MS.lull) ||
        changes.some((it) => moves.at(-1)!.at - began > MOVEMENT_MS.long || isElsewhere(it, moves));
      if (!steers && changes.length === 0) continue;
      const [{ takesMs }, last] = [moves[0], moments.at(-1)?.end ?? from];
      const path = (steers ? moves : moves.slice(-1))
        .map(({ hover, at }) => ({ at: Math.max(last, Math.min(at, to - takesMs)), ...hover }));
      const [start, end] = [path[0].at, path.at(-1)!.at + takesMs];
      moments.push({
        request: { id: --this.#lastId, what: "call", name: "screen/move", traits: {} } as ObservedCall,
        args: {},
        isOfScreen: false,
        isInstant: false,
        holdsScreenCalls: false,
        mayLackPoint: false,
        acts: false,
        hover: { path, steers },
        before: steers && before?.time === start ? before : undefined,
        start,
        acted: end,
        end,
        lostMs: start - last,
      });
    }
    return moments;
  }
}

/** For the moment before a click in a menu. If it is a short movement, it has steered nothing, whatever moved behind. */
export function dropWayToButton(moment: Moment | undefined): void {
  if (moment?.hover === undefined || moment.end - moment.start > MOVEMENT_MS.long) return;
  moment.hover = { path: moment.hover.path.slice(-1), steers: false };
}

function isElsewhere({ tiles }: Change, moves: readonly Hover[]): boolean {
  const reach = tiles.side * REACH_TILES[tiles.side === 1 ? "terminal" : "picture"];
  const places: Point[] = moves.flatMap((it) => it.places);
  const isAtPointer = (box: Rectangle): boolean => places.some((it) => contains(grown(box, reach), it));
  return tiles.share > WIDE_SHARE || !tiles.groups(2).every(isAtPointer);
}
