// When and where a screen has changed.
import type { Rectangle } from "../picture/picture.ts";
import type { Frame } from "../screen/screen.ts";
import { Tiles } from "./tiles.ts";

/** What changed between two looks, at times of the game's clock. */
export interface Change {
  from: number;
  to: number;
  tiles: Tiles;
}

/** The changes of one launch's screen. */
export class History {
  readonly #changes: Change[] = [];
  #last?: { time: number; frame: Frame };

  add(time: number, frame: Frame): void {
    const last = this.#last;
    this.#last = { time, frame };
    if (last === undefined || last.frame === frame) return;
    const tiles = Tiles.between(last.frame, frame);
    if (tiles.count > 0) this.#changes.push({ from: last.time, to: time, tiles });
  }

  /** Those that were seen after one time, and up to another. With a box, those that touch it. */
  seen(after: number, upTo: number, box?: Rectangle): Change[] {
    return this.#changes.filter(({ to, tiles }) =>
      to > after && to <= upTo && (box === undefined || tiles.touches(box))
    );
  }
}

/** All the tiles of some changes, as those of a frame. */
export function tilesOf(changes: readonly Change[], frame: Frame): Tiles {
  return changes.reduce((all, { tiles }) => all.add(tiles), Tiles.noneOf(frame));
}
