import { Buffer } from "node:buffer";
import { changedParts } from "../picture/changes.ts";
import { packPixels } from "../picture/pack_pixels.ts";
import type { Picture } from "../picture/picture.ts";
import { fitted, scale } from "../picture/scale.ts";
import type { Glance } from "../service/glance.ts";
import { isObject, type JsonObject } from "../text/json.ts";
import type { Channel } from "./channel.ts";
import type { PictureView, ScreenView, TerminalView } from "./messages.ts";
import type { Hide } from "./values.ts";

export const LOOK = "screen/look";

/** A browser scales a picture faster than the host does, until it is so large that sending it takes longer. */
const LONGEST_SIDE = 1920;

export type Sight = Glance | { file: PictureView } | { problem: string };

type PictureSight = Extract<Sight, { picture: Picture }>;
type Sent = { view: ScreenView; bytes?: Uint8Array };

/** What one page has of the screen. It is sent one change at a time, so a slow page skips frames and none waits. */
export class ScreenViewer {
  readonly channel: Channel;
  #isOn = false;
  /** Whether the page has yet to draw the last change. */
  #isDrawing = false;
  /** What the page shows: the pixels, and all else as a text. */
  #shown?: { sight: Sight; key: string; picture?: Picture };

  constructor(channel: Channel) {
    this.channel = channel;
  }

  get hasRoom(): boolean {
    return this.#isOn && !this.#isDrawing;
  }

  watch(isOn: boolean): void {
    this.#isOn = isOn;
    this.#shown = undefined;
  }

  drawn(): void {
    this.#isDrawing = false;
  }

  /** Sends what the page lacks of a sight, and says whether there was any. */
  async show(sight: Sight): Promise<boolean> {
    if (sight === this.#shown?.sight) return false;
    const before = this.#shown;
    const picture = "picture" in sight ? await this.#scaled(sight) : undefined;
    // Meanwhile the page may have stopped watching or begun anew, or a reload may have changed its role.
    const isAllowed = "problem" in sight || this.channel.tab.overview.may(LOOK);
    if (!this.#isOn || this.#shown !== before || !isAllowed) return false;
    const sent = "picture" in sight ? this.#patch(sight, picture!) : this.#whole(sight);
    if (sent === undefined) return false;
    this.#isDrawing = true;
    this.channel.send({ type: "screen", view: sent.view }, sent.bytes);
    return true;
  }

  async #scaled({ picture, size }: PictureSight): Promise<Picture> {
    const whole = fitted(picture, Math.max(LONGEST_SIDE, size.width, size.height));
    const { sight, picture: shown } = this.#shown ?? {};
    // Scaling costs far more than comparing.
    const isSame = whole.width < picture.width && whole.width === shown?.width && "picture" in sight! &&
      changedParts(sight.picture, picture).length === 0;
    return isSame ? shown : await scale(picture, whole);
  }

  #patch(sight: PictureSight, picture: Picture): Sent | undefined {
    const [{ size }, whole] = [sight, { width: picture.width, height: picture.height }];
    const key = JSON.stringify(size);
    const parts = changedParts(key === this.#shown?.key ? this.#shown.picture : undefined, picture);
    this.#shown = { sight, key, picture };
    if (parts.length === 0) return undefined;
    return { view: { patch: { size, whole, parts } }, bytes: packPixels(picture, parts) };
  }

  #whole(sight: Exclude<Sight, PictureSight>): Sent | undefined {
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
