import { type Picture, pixelsOf, type Point, type Rectangle, type Size } from "../picture/picture.ts";
import { isText } from "../screen/scaled_frame.ts";
import type { Frame, TextFrame } from "../screen/screen.ts";

const TILE_PIXELS = 8;

/** Some of a frame's tiles: squares of a picture, or the cells of a terminal. */
export class Tiles {
  readonly side: number;
  readonly columns: number;
  readonly rows: number;
  readonly #bits: Uint8Array;

  constructor({ width, height }: Size, side: number) {
    [this.side, this.columns, this.rows] = [side, Math.ceil(width / side), Math.ceil(height / side)];
    this.#bits = new Uint8Array(Math.ceil(this.columns * this.rows / 8));
  }

  static noneOf(frame: Frame): Tiles {
    return new Tiles(frame, isText(frame) ? 1 : TILE_PIXELS);
  }

  /** Those in which two frames differ. */
  static between(before: Frame, after: Frame): Tiles {
    const tiles = Tiles.noneOf(after);
    if (before.width !== after.width || before.height !== after.height) return tiles.addBox({ ...after, x: 0, y: 0 });
    if (isText(after)) tiles.#addCells(before as TextFrame, after);
    else if ((before as Picture).data !== after.data) tiles.#addPixels(before as Picture, after);
    return tiles;
  }

  get count(): number {
    let count = 0;
    for (let byte of this.#bits) for (; byte !== 0; byte &= byte - 1) count++;
    return count;
  }

  get share(): number {
    return this.count / (this.columns * this.rows);
  }

  has(column: number, row: number): boolean {
    const at = row * this.columns + column;
    return column >= 0 && column < this.columns && row >= 0 && (this.#bits[at >> 3] >> (at & 7) & 1) === 1;
  }

  touches(box: Rectangle): boolean {
    return this.#within(box).some(({ x, y }) => this.has(x, y));
  }

  addBox(box: Rectangle): this {
    for (const { x, y } of this.#within(box)) this.#set(x, y);
    return this;
  }

  /** Those of a frame of another size are passed over. */
  add(other: Tiles): this {
    if (this.#fits(other)) other.#bits.forEach((byte, at) => this.#bits[at] |= byte);
    return this;
  }

  remove(other: Tiles): this {
    if (this.#fits(other)) other.#bits.forEach((byte, at) => this.#bits[at] &= ~byte);
    return this;
  }

  /** Adds those that both have. */
  addShared(one: Tiles, other: Tiles): this {
    if (this.#fits(one) && this.#fits(other)) one.#bits.forEach((byte, at) => this.#bits[at] |= byte & other.#bits[at]);
    return this;
  }

  /** None, of the same frame. */
  empty(): Tiles {
    return new Tiles({ width: this.columns * this.side, height: this.rows * this.side }, this.side);
  }

  /** The box round each group of tiles that lie at most `reach` tiles from one another. */
  groups(reach: number): Rectangle[] {
    const [seen, boxes] = [this.empty(), [] as Rectangle[]];
    const isNew = (x: number, y: number): boolean => this.has(x, y) && !seen.has(x, y) && (seen.#set(x, y), true);
    for (let at = 0; at < this.columns * this.rows; at++) {
      const first = { x: at % this.columns, y: Math.floor(at / this.columns) };
      if (!isNew(first.x, first.y)) continue;
      const [group, from, to] = [[first], { ...first }, { ...first }];
      for (const { x, y } of group) {
        [from.x, to.x, to.y] = [Math.min(from.x, x), Math.max(to.x, x), Math.max(to.y, y)];
        for (let row = y - reach; row <= y + reach; row++) {
          for (let column = x - reach; column <= x + reach; column++) {
            if (isNew(column, row)) group.push({ x: column, y: row });
          }
        }
      }
      const [x, y, width, height] = [from.x, from.y, to.x - from.x + 1, to.y - from.y + 1].map((it) => it * this.side);
      boxes.push({ x, y, width, height });
    }
    return boxes;
  }

  #fits(other: Tiles): boolean {
    return other.columns === this.columns && other.rows === this.rows;
  }

  #set(column: number, row: number): void {
    const at = row * this.columns + column;
    this.#bits[at >> 3] |= 1 << (at & 7);
  }

  #within({ x, y, width, height }: Rectangle): Point[] {
    const span = (from: number, length: number, most: number): number[] => {
      const [first, end] = [
        Math.max(0, Math.floor(from / this.side)),
        Math.min(most, Math.ceil((from + length) / this.side)),
      ];
      return Array.from({ length: Math.max(0, end - first) }, (_, index) => first + index);
    };
    const columns = span(x, width, this.columns);
    return span(y, height, this.rows).flatMap((row) => columns.map((column) => ({ x: column, y: row })));
  }

  #addCells(before: TextFrame, after: TextFrame): void {
    after.cells.forEach((row, y) => row.forEach((cell, x) => cell !== before.cells[y][x] && this.#set(x, y)));
  }

  #addPixels(before: Picture, after: Picture): void {
    const [one, other, { width }] = [pixelsOf(before), pixelsOf(after), after];
    for (let at = 0; at < other.length; at++) {
      if (((one[at] ^ other[at]) & 0xffffff) === 0) continue;
      const [x, y] = [at % width, Math.floor(at / width)];
      this.#set(Math.floor(x / this.side), Math.floor(y / this.side));
      at += Math.min(width, x - x % this.side + this.side) - x - 1;
    }
  }
}
