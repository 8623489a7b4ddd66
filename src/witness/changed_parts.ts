// Cuts the changed parts of a screen out, as what a step can look for.
import { colourDistance, type Picture, pixelsOf, type Rectangle } from "../picture/picture.ts";
import { boundsOf, centreOf, grown, overlap } from "../picture/rectangle.ts";
import { isText, type ScaledFrame, textResult } from "../screen/scaled_frame.ts";
import type { Frame, TextFrame } from "../screen/screen.ts";
import type { JsonObject } from "../text/json.ts";
import { findShapes, hasShape } from "../vision/find_picture.ts";
import { imageOf, patchOf } from "./patches.ts";
import type { Tiles } from "./tiles.ts";

const MOST_PARTS = { inPlace: 3, anywhere: 2 };
const LONGEST_SIDE = 400;
/** So that a patch shows what is beside the change: a lit cell, and the dark one next to it. */
const MARGIN = { inPlace: 12, anywhere: 2 };
/** What lies this near to something that moved by itself may be that thing, where it happened to stop. */
const NEAR_MOTION = 32;
/** A button's face reaches this far beyond its label. */
const PADDING = 16;

export interface Comparison {
  before: Frame;
  view: ScaledFrame;
  changed: Tiles;
  /** The boxes of the labels in both frames. */
  labels: Rectangle[];
  /** What may be otherwise in a replay. */
  unsure: Tiles;
  /** Where something has glided under a key, and by how many pixels it may be off. */
  glide?: { tiles: Tiles; slack: number };
  /** What has been moving by itself, unless that repeats exactly. */
  moving?: Tiles;
  /** Whether a part need not be in its place. */
  isAnywhere: boolean;
}

/** A part of the screen, and the arguments of a wait for its picture, or of a look at its `text`. */
export interface ChangedPart {
  box: Rectangle;
  args: JsonObject;
  text?: string;
}

/** With `isWhole`, the screen is one part. `astray` has the changes whose place depends on real time. */
export async function changedParts(
  comparison: Comparison,
  isWhole: boolean,
): Promise<{ parts: ChangedPart[]; astray: Tiles }> {
  const { view: { frame }, changed, labels, glide, moving, isAnywhere } = comparison;
  const astray = glide ? changed.empty().addShared(glide.tiles, changed) : changed.empty();
  if (isText(frame)) return { parts: changedCells(frame, comparison), astray };
  const boxes = isWhole
    ? [boundsOf(frame)]
    : changed.groups(2).filter((box) => !labels.some((it) => overlap(box, grown(it, 2))));
  const parts: ChangedPart[] = [];
  for (const box of boxes.sort((a, b) => b.width * b.height - a.width * a.height)) {
    const hasGlided = glide?.tiles.touches(box);
    if (!isWhole && !hasGlided && moving?.touches(grown(box, NEAR_MOTION))) astray.addBox(box);
    else if (parts.length < MOST_PARTS[isAnywhere ? "anywhere" : "inPlace"]) {
      parts.push(
        ...[await (hasGlided ? glidedPart : stillPart)(frame, box, comparison)].filter((it) => it !== undefined),
      );
    }
  }
  return { parts, astray };
}

async function stillPart(
  frame: Picture,
  changed: Rectangle,
  { before, view, labels, unsure, isAnywhere }: Comparison,
): Promise<ChangedPart | undefined> {
  const whole = overlap(grown(changed, MARGIN[isAnywhere ? "anywhere" : "inPlace"]), boundsOf(frame))!;
  const box = overlap(whole, grown({ ...centreOf(whole), width: 0, height: 0 }, LONGEST_SIDE / 2))!;
  const leftOut = labels.reduce((tiles, label) => tiles.addBox(grown(label, PADDING)), unsure.empty().add(unsure));
  const patch = patchOf(frame, box, leftOut);
  if (!hasShape(patch)) return undefined;
  // Where only colours have changed, they are what there is to check.
  const isRecoloured = (await findShapes(before as Picture, patch, box)).length > 0;
  if (isRecoloured && isAnywhere) return undefined;
  const image = { ...(await imageOf(patch)).argument, ...!isRecoloured && { any_colours: true } };
  return { box, args: { image, ...!isAnywhere && { region: regionOf(box, 2, view) } } };
}

/** Something that looks the same wherever it is, which is sought near where it came to rest. */
async function glidedPart(
  frame: Picture,
  changed: Rectangle,
  { before, view, glide }: Comparison,
): Promise<ChangedPart | undefined> {
  const around = overlap(grown(changed, 2), boundsOf(frame))!;
  const [pixels, earlier] = [pixelsOf(frame), pixelsOf(before as Picture)];
  const ground = pixels[around.y * frame.width + around.x];
  const onGround = boxWhere(around, frame.width, (at) => colourDistance(pixels[at], ground) > 0);
  const standsFree = onGround !== undefined && onGround.width < around.width && onGround.height < around.height;
  const thing = standsFree
    ? onGround
    : boxWhere(around, frame.width, (at) => colourDistance(pixels[at], earlier[at]) > 0);
  if (thing === undefined || Math.max(thing.width, thing.height) > LONGEST_SIDE) return undefined;
  const box = overlap(grown(thing, 2), around)!;
  const patch = patchOf(frame, box);
  if (!hasShape(patch) || (!standsFree && (await findShapes(before as Picture, patch)).length === 0)) return undefined;
  const image = { ...(await imageOf(patch)).argument, any_colours: true };
  return { box, args: { image, region: regionOf(box, glide!.slack, view) } };
}

/** The box round those pixels of an area that count, by their index in a picture of that width. */
function boxWhere(area: Rectangle, width: number, counts: (at: number) => boolean): Rectangle | undefined {
  const [from, to] = [{ x: Infinity, y: Infinity }, { x: -1, y: -1 }];
  for (let y = area.y; y < area.y + area.height; y++) {
    for (let x = area.x; x < area.x + area.width; x++) {
      if (!counts(y * width + x)) continue;
      [from.x, from.y, to.x, to.y] = [Math.min(from.x, x), Math.min(from.y, y), Math.max(to.x, x), y];
    }
  }
  return to.x < 0 ? undefined : { ...from, width: to.x - from.x + 1, height: to.y - from.y + 1 };
}

/** Where the middle of a match may be, as a client counts. */
function regionOf(box: Rectangle, slack: number, view: ScaledFrame): number[] {
  const { x, y, width, height } = view.box(
    overlap(grown({ ...centreOf(box), width: 1, height: 1 }, Math.ceil(slack)), view.whole)!,
  );
  return [x, y, width, height];
}

/** A terminal's board or map, as the text of a region. A new screen's has no place to be found by. */
function changedCells(frame: TextFrame, { changed, labels, unsure, glide, isAnywhere }: Comparison): ChangedPart[] {
  if (isAnywhere) return [];
  const words = labels.reduce(
    (tiles, label) => tiles.addBox({ ...label, x: label.x - 2, width: label.width + 4 }),
    changed.empty(),
  );
  return changed.empty().add(changed).remove(words).groups(2)
    .filter((box) => !words.touches(box) && !unsure.touches(box) && !glide?.tiles.touches(box))
    .map((box) => ({
      box,
      args: { region: [box.x, box.y, box.width, box.height] },
      text: textResult(frame, box).text as string,
    }))
    .filter(({ text }) => text.trim() !== "").slice(0, MOST_PARTS.inPlace);
}
