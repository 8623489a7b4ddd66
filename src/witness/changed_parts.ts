// Checks for the parts of a screen that have changed, and that no label explains.
import { colourDistance, type Picture, pixelsOf, type Rectangle } from "../picture/picture.ts";
import { boundsOf, centreOf, grown, overlap } from "../picture/rectangle.ts";
import { isText, type ScaledFrame, textResult } from "../screen/scaled_frame.ts";
import type { Frame, TextFrame } from "../screen/screen.ts";
import type { JsonObject } from "../text/json.ts";
import { findShapes, hasShape } from "../vision/find_picture.ts";
import { imageOf, patchOf } from "./patches.ts";
import { Tiles } from "./tiles.ts";

/** A larger change is another screen, which its labels tell well enough. */
export const NEW_SCREEN_SHARE = 0.4;
const MOST_PARTS = 3;
const LONGEST_SIDE = 400;
/** So that a patch shows what is beside the change: a lit cell, and the dark one next to it. */
const MARGIN = 12;
/** What lies this near to something that moved by itself may be that thing, where it happened to stop. */
const NEAR_MOTION = 32;
/** A button's face reaches this far beyond its label. */
const PADDING = 16;

export interface Comparison {
  before: Frame;
  view: ScaledFrame;
  /** The boxes of the labels in both frames. */
  labels: Rectangle[];
  /** What may be otherwise in a replay. The parts that are found to be so are added. */
  unsure: Tiles;
  /** Where something has glided under a key, and by how many pixels it may be off. */
  glide?: { tiles: Tiles; slack: number };
  isExact: boolean;
  /** Whether a new screen needs a check, since it has no text to tell it by. */
  isWordless: boolean;
}

/** A part of the screen, and the arguments of a wait for its picture, or of a look at its `text`. */
export interface ChangedPart {
  box: Rectangle;
  args: JsonObject;
  text?: string;
}

export async function changedParts(comparison: Comparison): Promise<ChangedPart[]> {
  const { before, view: { frame }, labels, unsure, isExact, isWordless } = comparison;
  if (frame.isUndrawn) return [];
  const changed = Tiles.between(before, frame).remove(unsure);
  if (isText(frame)) return changedCells(frame, changed, comparison);
  const isNewScreen = changed.share > NEW_SCREEN_SHARE;
  const boxes = isNewScreen
    ? isWordless ? [boundsOf(frame)] : []
    : changed.groups(2).filter((box) => !labels.some((label) => overlap(box, grown(label, 2))));
  const parts: ChangedPart[] = [];
  for (const box of boxes.sort((a, b) => b.width * b.height - a.width * a.height)) {
    const hasGlided = comparison.glide?.tiles.touches(box);
    const isAstray = !isExact && !isNewScreen && !hasGlided && unsure.touches(grown(box, NEAR_MOTION));
    const part = parts.length < MOST_PARTS && !isAstray &&
      await (hasGlided ? glidedPart : stillPart)(frame, box, comparison);
    if (part) parts.push(part);
    if (isAstray) unsure.addBox(box);
  }
  return parts;
}

async function stillPart(
  frame: Picture,
  changed: Rectangle,
  { before, view, labels, unsure }: Comparison,
): Promise<ChangedPart | undefined> {
  const whole = overlap(grown(changed, MARGIN), boundsOf(frame))!;
  const box = overlap(whole, grown({ ...centreOf(whole), width: 0, height: 0 }, LONGEST_SIDE / 2))!;
  const leftOut = labels.reduce((tiles, label) => tiles.addBox(grown(label, PADDING)), unsure.empty().add(unsure));
  const patch = patchOf(frame, box, leftOut);
  if (!hasShape(patch)) return undefined;
  // Where only colours have changed, they are what there is to check.
  const isRecoloured = before.width === frame.width && (await findShapes(before as Picture, patch, box)).length > 0;
  const image = { ...(await imageOf(patch)).argument, ...!isRecoloured && { any_colours: true } };
  return { box, args: { image, region: regionOf(box, 2, view) } };
}

/** Something on a plain ground, which is sought near where it came to rest. */
async function glidedPart(
  frame: Picture,
  changed: Rectangle,
  { view, glide }: Comparison,
): Promise<ChangedPart | undefined> {
  const around = overlap(grown(changed, 2), boundsOf(frame))!;
  const [pixels, { width }] = [pixelsOf(frame), frame];
  const ground = pixels[around.y * width + around.x];
  const [from, to] = [{ x: Infinity, y: Infinity }, { x: -1, y: -1 }];
  for (let y = around.y; y < around.y + around.height; y++) {
    for (let x = around.x; x < around.x + around.width; x++) {
      if (colourDistance(pixels[y * width + x], ground) === 0) continue;
      [from.x, from.y, to.x, to.y] = [Math.min(from.x, x), Math.min(from.y, y), Math.max(to.x, x), Math.max(to.y, y)];
    }
  }
  const thing = { ...from, width: to.x - from.x + 1, height: to.y - from.y + 1 };
  const reachesBothEnds = thing.width === around.width || thing.height === around.height;
  if (to.x < 0 || reachesBothEnds || Math.max(thing.width, thing.height) > LONGEST_SIDE / 2) return undefined;
  const box = overlap(grown(thing, 2), around)!;
  const patch = patchOf(frame, box);
  if (!hasShape(patch)) return undefined;
  const image = { ...(await imageOf(patch)).argument, any_colours: true };
  return { box, args: { image, region: regionOf(box, glide!.slack, view) } };
}

/** Where the middle of a match may be, as a client counts. */
function regionOf(box: Rectangle, slack: number, view: ScaledFrame): number[] {
  const { x, y, width, height } = view.box(
    overlap(grown({ ...centreOf(box), width: 1, height: 1 }, Math.ceil(slack)), view.whole)!,
  );
  return [x, y, width, height];
}

/** A terminal's board or map, as the text of a region. */
function changedCells(
  frame: TextFrame,
  changed: Tiles,
  { labels, unsure, glide, isWordless }: Comparison,
): ChangedPart[] {
  if (changed.share > NEW_SCREEN_SHARE / 4 && !isWordless) return [];
  const words = labels.reduce(
    (tiles, label) => tiles.addBox({ ...label, x: label.x - 2, width: label.width + 4 }),
    changed.empty(),
  );
  return changed.remove(words).groups(2).filter((box) =>
    !words.touches(box) && !unsure.touches(box) && !glide?.tiles.touches(box)
  )
    .map((box) => ({
      box,
      args: { region: [box.x, box.y, box.width, box.height] },
      text: textResult(frame, box).text as string,
    }))
    .filter(({ text }) => text.trim() !== "").slice(0, MOST_PARTS);
}
