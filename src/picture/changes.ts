import { type Picture, pixelsOf, type Rectangle } from "./picture.ts";
import { boundsOf } from "./rectangle.ts";

const TILE = 32;
const COLOUR = 0xffffff;

/** Rectangles of whole tiles that do not overlap, and hold every pixel in which `now` differs from `before`. */
export function changedParts(before: Picture | undefined, now: Picture): Rectangle[] {
  const { width, height } = now;
  if (before?.width !== width || before.height !== height) return [boundsOf(now)];
  if (before.data === now.data) return [];
  const [old, fresh] = [pixelsOf(before), pixelsOf(now)];
  const parts: { x: number; y: number; width: number; height: number }[] = [];
  /** The last part that began at each column. */
  const above = new Map<number, typeof parts[number]>();
  for (let y = 0; y < height; y += TILE) {
    const rows = Math.min(TILE, height - y);
    for (let x = 0; x < width; x += TILE) {
      const left = x;
      while (x < width && differ(old, fresh, y * width + x, Math.min(TILE, width - x), rows, width)) x += TILE;
      if (x === left) continue;
      const [part, last] = [{ x: left, y, width: Math.min(x, width) - left, height: rows }, above.get(left)];
      if (last?.width === part.width && last.y + last.height === y) last.height += rows;
      else above.set(left, parts[parts.push(part) - 1]);
    }
  }
  return parts;
}

function differ(a: Uint32Array, b: Uint32Array, start: number, columns: number, rows: number, stride: number): boolean {
  for (let row = 0; row < rows; row++) {
    let bits = 0;
    for (let at = start + row * stride, end = at + columns; at < end; at++) bits |= a[at] ^ b[at];
    if ((bits & COLOUR) !== 0) return true;
  }
  return false;
}
