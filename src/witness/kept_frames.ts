import { deflateRawSync, inflateRawSync } from "node:zlib";
import type { Picture } from "../picture/picture.ts";
import { isText } from "../screen/scaled_frame.ts";
import type { Frame } from "../screen/screen.ts";

/** Bytes of pictures that one recording keeps as they are, and packed. */
const ROOM = { plain: 128 * 2 ** 20, packed: 256 * 2 ** 20 };

/** A frame that a recording may need at its end. */
export class KeptFrame {
  #frame: Frame;
  #isPacked = false;
  #unpacked?: WeakRef<Frame>;

  constructor(frame: Frame) {
    this.#frame = frame;
  }

  get(): Frame {
    if (!this.#isPacked) return this.#frame;
    const { data } = this.#frame as Picture;
    const frame = this.#unpacked?.deref() ?? { ...this.#frame, data: new Uint8Array(inflateRawSync(data)) };
    this.#unpacked = new WeakRef(frame);
    return frame;
  }

  /** Gives the bytes that it takes then. */
  pack(): number {
    const data = deflateRawSync((this.#frame as Picture).data, { level: 1 });
    [this.#frame, this.#isPacked] = [{ ...this.#frame, data }, true];
    return data.length;
  }
}

/** Keeps each frame once, and packs the oldest. */
export class KeptFrames {
  /** Whether it has had to turn a frame away. */
  isFull = false;
  readonly #known = new WeakMap<Frame, KeptFrame>();
  readonly #plain: { kept: KeptFrame; bytes: number }[] = [];
  readonly #bytes = { plain: 0, packed: 0 };

  keep(frame: Frame): KeptFrame | undefined {
    if (this.#known.has(frame) || this.isFull) return this.#known.get(frame);
    const kept = new KeptFrame(frame);
    this.#known.set(frame, kept);
    if (isText(frame)) this.#bytes.packed += 8 * frame.width * frame.height;
    else if (!frame.isUndrawn) {
      this.#plain.push({ kept, bytes: frame.data.length });
      this.#bytes.plain += frame.data.length;
    }
    while (this.#bytes.plain > ROOM.plain) {
      const oldest = this.#plain.shift()!;
      this.#bytes.plain -= oldest.bytes;
      this.#bytes.packed += oldest.kept.pack();
    }
    this.isFull = this.#bytes.packed > ROOM.packed;
    return kept;
  }
}
