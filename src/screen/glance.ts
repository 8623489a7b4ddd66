import { fitted } from "../picture/scale.ts";
import type { Glance } from "../service/glance.ts";
import { HostError } from "../service/host_error.ts";
import { framesOf } from "./frame_stream.ts";
import { isText, textResult } from "./scaled_frame.ts";
import type { Screen, TextFrame } from "./screen.ts";

const NO_PICTURE = "the game runs without a window, as with --headless, and so draws no picture";

const texts = new WeakMap<TextFrame, Glance>();

/** Takes a frame outside the screen's stream, so that no wait and no recording sees more than it would have. */
export async function glanceAt(screen: Screen, maxImage: number, isEngine: boolean): Promise<Glance> {
  // An engine has one file for its pictures, which must not be written anew while a call reads it.
  const stream = framesOf(screen);
  for (let awaited; isEngine && awaited !== stream.latest;) await (awaited = stream.latest)?.frame.catch(() => {});
  const frame = stream.newest = await screen.capture();
  if (isText(frame)) {
    const { width, height } = frame;
    if (!texts.has(frame)) texts.set(frame, { text: { ...textResult(frame, undefined, true), width, height } });
    return texts.get(frame)!;
  }
  if (frame.isUndrawn) throw new HostError("unavailable", NO_PICTURE);
  if (frame.hint !== undefined) throw new HostError("unavailable", frame.hint);
  return { picture: frame, size: fitted(frame, maxImage), delaysGame: isEngine };
}
