import { blankPicture, type Picture, pixelsOf, type Size } from "./picture.ts";
import { inSlices } from "./slices.ts";

// Red and blue are weighed in one multiplication, with a byte of room above each. Weights add up to this.
const WHOLE = 256;
const RED_BLUE = 0xff00ff;
const GREEN = 0xff00;

/** The size with the same shape whose longest side is at most `longest`. Nothing is enlarged. */
export function fitted({ width, height }: Size, longest: number): Size {
  const factor = Math.min(1, longest / Math.max(width, height));
  return { width: Math.max(1, Math.round(width * factor)), height: Math.max(1, Math.round(height * factor)) };
}

/** The picture at another size. Each pixel is the mean of the area that it covers, so thin lines and small text stay. */
export async function scale(picture: Picture, size: Size): Promise<Picture> {
  if (size.width === picture.width && size.height === picture.height) return picture;
  const scaled = blankPicture(size);
  const [source, target] = [pixelsOf(picture), pixelsOf(scaled)];
  const [columns, rows] = [coverage(picture.width, size.width), coverage(picture.height, size.height)];
  const line = new Uint32Array(picture.width);
  await inSlices(size.height, (y) => {
    for (let x = 0; x < line.length; x++) line[x] = mean(source, x, line.length, rows, y);
    for (let x = 0; x < size.width; x++) target[y * size.width + x] = mean(line, 0, 1, columns, x);
  });
  return scaled;
}

/** Along one side: new pixel `n` covers the old ones from `first[n]`, with the weights from `starts[n]` to the next. */
interface Coverage {
  first: Int32Array;
  starts: Int32Array;
  weights: Int32Array;
}

function coverage(from: number, to: number): Coverage {
  const [first, starts, weights] = [new Int32Array(to), new Int32Array(to + 1), [] as number[]];
  for (let index = 0; index < to; index++) {
    first[index] = Math.floor(index * from / to);
    for (let old = first[index], given = 0; given < WHOLE; old++) {
      const upToItsEnd = Math.min(WHOLE, Math.round(((old + 1) * to - index * from) * WHOLE / from));
      weights.push(upToItsEnd - given);
      given = upToItsEnd;
    }
    starts[index + 1] = weights.length;
  }
  return { first, starts, weights: Int32Array.from(weights) };
}

function mean(pixels: Uint32Array, offset: number, stride: number, along: Coverage, index: number): number {
  let redBlue = 0x800080;
  let green = 0x8000;
  let at = offset + along.first[index] * stride;
  for (let each = along.starts[index], end = along.starts[index + 1]; each < end; each++, at += stride) {
    redBlue = (redBlue + Math.imul(pixels[at] & RED_BLUE, along.weights[each])) | 0;
    green = (green + Math.imul(pixels[at] & GREEN, along.weights[each])) | 0;
  }
  return ((redBlue >>> 8) & RED_BLUE) | ((green >>> 8) & GREEN);
}
