import { Buffer } from "node:buffer";
import { changedParts, rgbaOf } from "../picture/changes.ts";
import { crop, type Picture, type Size } from "../picture/picture.ts";
import { union } from "../picture/rectangle.ts";
import { fitted, scale } from "../picture/scale.ts";
import type { Glance } from "../service/glance.ts";
import { isObject, type JsonObject } from "../text/json.ts";
import type { Channel } from "./channel.ts";
import type { PictureView, ScreenView, TerminalView } from "./messages.ts";
import type { Hide } from "./values.ts";

export const LOOK = "screen/look";

/** A browser scales a picture faster than the host does, until it is so large that sending it takes longer. */
const LONGEST_SIDE = 1920;
/** Bare pixels cost least on one machine. A page that is this slow for them so often in a row is behind a tunnel. */
const SLOW_LINK = { bytes: 100_000, ms: 200, times: 3 };
/** It then gets PNG files, and after this long bare pixels are tried once more. */
const SLOW_LINK_MS = 30_000;

export type Sight = Glance | { file: PictureView } | { problem: string };

type Sent = { view: ScreenView; bytes?: Uint8Array };

/** What one page has of the screen. It is sent one change at a time, so a slow page skips frames and none waits. */
export class ScreenViewer {
  readonly channel: Channel;
  #isOn = false;
  /** The change that the page has yet to draw. */
  #pending?: { at: number; bareBytes: number };
  /** What the page shows: the pixels, and all else as a text. */
  #shown?: { sight: Sight; key: string; picture?: Picture };
  #slowTimes = 0;
  #slowUntil = 0;

  constructor(channel: Channel) {
    this.channel = channel;
  }

  get hasRoom(): boolean {
    return this.#isOn && this.#pending === undefined;
  }

  watch(isOn: boolean): void {
    this.#isOn = isOn;
    this.#shown = undefined;
  }

  drawn(): void {
    const { at = 0, bareBytes = 0 } = this.#pending ?? {};
    this.#pending = undefined;
    if (bareBytes < SLOW_LINK.bytes) return;
    this.#slowTimes = performance.now() - at > SLOW_LINK.ms ? this.#slowTimes + 1 : 0;
    if (this.#slowTimes >= SLOW_LINK.times) this.#slowUntil = performance.now() + SLOW_LINK_MS;
  }

  /** Sends what the page lacks of a sight, and says whether there was any. */
  async show(sight: Sight): Promise<boolean> {
    if (sight === this.#shown?.sight) return false;
    const sent = "picture" in sight ? await this.#patchTo(sight) : this.#whole(sight);
    if (sent === undefined) return false;
    // A reload may have changed the role during the look.
    if (!("problem" in sight || this.channel.tab.overview.may(LOOK))) return (this.#shown = undefined, false);
    const isBare = "patch" in sent.view && !sent.view.patch.isPng;
    this.#pending = { at: performance.now(), bareBytes: isBare ? sent.bytes!.length : 0 };
    this.channel.send({ type: "screen", view: sent.view }, sent.bytes);
    return true;
  }

  async #patchTo(sight: { picture: Picture; size: Size; delaysGame: boolean }): Promise<Sent | undefined> {
    const [{ picture: source, size }, before] = [sight, this.#shown];
    const isPng = performance.now() < this.#slowUntil;
    const whole = isPng ? size : fitted(source, Math.max(LONGEST_SIDE, size.width, size.height));
    const key = JSON.stringify([size, whole]);
    const last = before?.key === key && "picture" in before.sight ? before.sight.picture : undefined;
    // Scaling costs far more than comparing.
    if (whole.width !== source.width && changedParts(last, source).length === 0) return undefined;
    const picture = await scale(source, whole);
    const parts = changedParts(last && before!.picture, picture);
    // Otherwise the page has begun anew meanwhile, and needs all.
    if (this.#shown !== before) return undefined;
    this.#shown = { sight, key, picture };
    if (parts.length === 0) return undefined;
    if (!isPng) return { view: { patch: { size, whole, parts, isPng } }, bytes: rgbaOf(picture, parts) };
    const { encodePng } = await import("../picture/encode_png.ts");
    const part = parts.reduce(union);
    return { view: { patch: { size, whole, parts: [part], isPng } }, bytes: await encodePng(crop(picture, part)) };
  }

  #whole(sight: Exclude<Sight, { picture: Picture }>): Sent | undefined {
    const hide = this.channel.tab.overview.withoutSecrets;
    const view: ScreenView = "file" in sight
      ? { file: { mimeType: sight.file.mimeType } }
      : "text" in sight
      ? { terminal: terminalView(sight.text, hide) }
      : { problem: hide(sight.problem) };
    const [key, before] = ["file" in sight ? sight.file.data : JSON.stringify(view), this.#shown];
    this.#shown = { sight, key };
    if (key === before?.key) return undefined;
    return { view, bytes: "file" in sight ? Buffer.from(sight.file.data, "base64") : undefined };
  }
}

function terminalView({ text, width, height, cursor, cursorHidden, styles }: JsonObject, hide: Hide): TerminalView {
  const spans: TerminalView["styles"] = Array.isArray(styles) ? styles.filter(isObject) as TerminalView["styles"] : [];
  const view = { text: hide(text), width, height, cursor: cursorHidden ? undefined : cursor };
  return { ...view, styles: spans.map((span) => ({ ...span, text: hide(String(span.text)) })) } as TerminalView;
}
