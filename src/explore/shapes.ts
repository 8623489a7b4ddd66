// The things that come and go in one scene's picture. Each is known apart, so that known ones together are no news.
import { grown } from "../picture/rectangle.ts";
import type { Line, Sight } from "./sight.ts";
import { buttonOf, cellsUnder, colourOf, placeOf } from "./sketch.ts";

/** The marks of one colour that first came together, or first went together. */
export interface Shape {
  id: number;
  size: number;
  /** Whether it lies on labels, as what marks a menu's chosen item does. */
  isHighlight: boolean;
}

export class Shapes {
  readonly #firstLabelCells: Set<number>;
  readonly #ofCome = new Map<number, Shape>();
  readonly #ofGone = new Map<number, Shape>();
  #count = 0;

  constructor(first: Sight) {
    this.#firstLabelCells = labelCellsOf(first);
  }

  /** The shapes by which a sight's `marks` differ from the scene's `first`, the newest first. None is under `ignored`. */
  in(sight: Sight, marks: Set<number>, first: Set<number>, ignored: Line[]): Shape[] {
    if (sight.sketch === undefined) return [];
    const [cells, labelCells] = [cellsUnder(sight.sketch, ignored), labelCellsOf(sight)];
    const only = (one: Set<number>, not: Set<number>): number[] =>
      [...one].filter((it) => !not.has(it) && !cells.has(placeOf(it)));
    const isOnLabel = (mark: number): boolean =>
      labelCells.has(placeOf(mark)) || this.#firstLabelCells.has(placeOf(mark));
    return [
      ...this.#wholeIn(only(first, marks), this.#ofGone, isOnLabel),
      ...this.#wholeIn(only(marks, first), this.#ofCome, isOnLabel),
    ].sort((a, b) => b.id - a.id);
  }

  #wholeIn(marks: number[], known: Map<number, Shape>, isOnLabel: (mark: number) => boolean): Shape[] {
    const [added, seen] = [new Map<number, Shape>(), new Map<Shape, number>()];
    for (const mark of marks) {
      if (!known.has(mark)) {
        const shape = added.get(colourOf(mark)) ?? { id: this.#count++, size: 0, isHighlight: true };
        shape.size++;
        shape.isHighlight &&= isOnLabel(mark);
        added.set(colourOf(mark), shape);
        known.set(mark, shape);
      }
      seen.set(known.get(mark)!, (seen.get(known.get(mark)!) ?? 0) + 1);
    }
    return [...seen].filter(([shape, size]) => size === shape.size).map(([shape]) => shape);
  }
}

function labelCellsOf({ lines, sketch }: Sight): Set<number> {
  if (sketch === undefined) return new Set();
  return cellsUnder(sketch, lines.flatMap((line) => [grown(line, line.height), buttonOf(sketch, line) ?? line]));
}
