// The game's picture. The canvas always has the size of screen/look's, so that its pixels are the tools' points.
/** @import { Patch } from "../messages.ts" */
import { unpack } from "./unpack.js";

/** Puts what the host sends onto a canvas. */
export class Canvas {
  #shown;
  /** Holds a picture that comes larger than it is shown. */
  #large = document.createElement("canvas");

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.#shown = canvas;
  }

  /**
   * @param {Patch} patch
   * @param {Uint8Array<ArrayBuffer>} bytes
   */
  patch({ size, whole, parts }, bytes) {
    const isScaled = whole.width !== size.width || whole.height !== size.height;
    const context = contextOf(isScaled ? this.#large : this.#shown, whole);
    for (const [index, pixels] of unpack(bytes, parts).entries()) {
      const { x, y, width } = parts[index];
      context.putImageData(new ImageData(pixels, width), x, y);
    }
    if (isScaled) contextOf(this.#shown, size).drawImage(this.#large, 0, 0, size.width, size.height);
  }

  /**
   * @param {string} type
   * @param {Uint8Array<ArrayBuffer>} bytes
   */
  async file(type, bytes) {
    const file = await createImageBitmap(new Blob([bytes], { type }));
    const context = contextOf(this.#shown, file);
    context.clearRect(0, 0, file.width, file.height);
    context.drawImage(file, 0, 0);
    file.close();
  }
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {{ width: number, height: number }} size
 */
function contextOf(canvas, { width, height }) {
  // Setting a size wipes a canvas, even the one that it has.
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  return /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", { alpha: false }));
}
