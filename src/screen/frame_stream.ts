import { differingShare } from "../picture/picture.ts";
import { isText } from "./scaled_frame.ts";
import type { Frame, Screen } from "./screen.ts";

/** One look at a screen. */
export interface Capture {
  /** When it began, by the clock of whoever asked for it. */
  at: number;
  frame: Promise<Frame>;
}

const streams = new WeakMap<Screen, FrameStream>();

/** The one stream of a screen. */
export function framesOf(screen: Screen): FrameStream {
  return streams.get(screen) ?? streams.set(screen, new FrameStream(screen)).get(screen)!;
}

/**
 * A screen's frames for all who look at it: one capture at a time, and one comparison for each. A picture is the same
 * object for as long as the window looks the same.
 */
class FrameStream {
  /** The capture that began last. */
  latest?: Capture;
  /** The last frame that anybody has got, the live page too. */
  newest?: Frame;
  /** Hears each frame, before whoever has asked for it. */
  onFrame?: (frame: Frame, at: number) => void;
  readonly #screen: Screen;
  #next?: Promise<Capture>;
  #shown?: Frame;

  constructor(screen: Screen) {
    this.#screen = screen;
  }

  /** A capture that began after `seen`. One that is under way may have missed what the caller has just done. */
  after(seen: Capture | undefined, now: () => number): Promise<Capture> {
    if (this.latest !== seen) return Promise.resolve(this.latest!);
    const begin = (): Capture => {
      this.#next = undefined;
      const at = now();
      return this.latest = { at, frame: this.#capture(at) };
    };
    return this.#next ??= Promise.resolve(seen?.frame).then(begin, begin);
  }

  async #capture(at: number): Promise<Frame> {
    const [frame, shown] = [await this.#screen.capture(), this.#shown];
    const isSame = shown !== undefined && !isText(shown) && !isText(frame) &&
      JSON.stringify(shown.labels) === JSON.stringify(frame.labels) &&
      (shown.data === frame.data || differingShare(shown, frame) === 0);
    this.newest = this.#shown = isSame ? shown : frame;
    this.onFrame?.(this.#shown, at);
    return this.#shown;
  }
}
