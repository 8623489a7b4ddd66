// Reads the pixels that the host's picture/pack_pixels.ts has packed. That file has the format.

/**
 * Gives each part's pixels, as a canvas takes them: red, green, blue and 255.
 * @param {Uint8Array} bytes
 * @param {{ width: number, height: number }[]} parts
 */
export function unpack(bytes, parts) {
  const slots = new Int32Array(64);
  const all = [];
  let [at, colour] = [0, 0];
  for (const { width, height } of parts) {
    const pixels = new Int32Array(width * height);
    for (let to = 0; to < pixels.length;) {
      const byte = bytes[at++];
      const low = byte & 63;
      if (byte >> 6 === 1) {
        for (const end = to + low; to <= end; to++) pixels[to] = pixels[to - width];
        colour = swapped(pixels[to - 1]);
        continue;
      }
      if (byte >> 6 === 2) colour = slots[low];
      else if (byte >> 6 === 3) {
        if (byte === 255) colour = bytes[at++] << 16 | bytes[at++] << 8 | bytes[at++];
        else colour += (low - 32) * 0x010101 + ((bytes[at] >> 4) - 8) * 0x010000 + (bytes[at++] & 15) - 8;
        slots[Math.imul(colour, 0x9e3779b1) >>> 26] = colour;
      }
      const pixel = 0xff000000 | swapped(colour);
      for (const end = byte < 64 ? to + low : to; to <= end; to++) pixels[to] = pixel;
    }
    all.push(new Uint8ClampedArray(pixels.buffer));
  }
  return all;
}

/** @param {number} colour Red and blue change places. */
function swapped(colour) {
  return (colour & 255) << 16 | colour & 0xff00 | colour >> 16 & 255;
}
