// What can be looked for on a screen: a text, a pattern or a picture.
import { Buffer } from "node:buffer";
import { agentPattern } from "../host/builtin/builtin_tool.ts";
import type { Picture, Rectangle } from "../picture/picture.ts";
import { centreOf, contains, grown, overlap, union } from "../picture/rectangle.ts";
import type { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import { listOf, messageOf, quote } from "../text/wording.ts";
import { inReadingOrder, rowsOf } from "../vision/reading_order.ts";
import type { TextLine } from "../vision/text_line.ts";
import { type ScreenReader, shownLabels } from "./reading.ts";
import { isText, requirePicture, type ScaledFrame } from "./scaled_frame.ts";
import type { Frame, Label, TextFrame } from "./screen.ts";

const MOST_NAMED = 8;
/** Text is read this many pixels beyond a region, whose edge would otherwise make 10 of 100. */
const REGION_MARGIN = 40;

/** Where a frame shows something: in its own pixels, or in its cells. */
export interface Match extends Rectangle {
  /** The whole label, for a text. */
  text?: string;
  /** As in `Label`. */
  refusal?: string;
}

export interface Finding {
  /** In reading order. */
  matches: Match[];
  /** A sentence on what is there instead. */
  instead?(): string;
  /** For a frame with labels: whether only those were searched and had no match, and whether the picture had one. */
  isPartial?: boolean;
  isInPicture?: boolean;
}

/** Says whether and where a frame shows something. */
export interface Matcher {
  /** For a message: `text "Options"`. */
  name: string;
  /** If `isQuick`, it may leave the picture of a frame with labels unread. */
  find(view: ScaledFrame, call: Call, isQuick?: boolean): Promise<Finding>;
}

/** Where a match counts. Each is `[x, y, width, height]`, as a client sees the screen. */
export interface Scope {
  region?: number[];
  ignore?: number[][];
}

export async function textMatcher(text: string, scope: Scope, reader: ScreenReader): Promise<Matcher> {
  const { findText, nearestTexts } = await import("../vision/find_text.ts");
  return {
    name: `text ${quote(text)}`,
    async find(view, call, isQuick): Promise<Finding> {
      const [{ frame }, part, counts] = [view, scope.region && view.part(scope.region), counter(view, scope)];
      const search = (lines: readonly Label[]): Finding => ({
        matches: findText(lines, text, counts).map((match) => withRefusal(match, lines)),
        instead(): string {
          const hidden = hiddenMatch(frame, (labels) => findText(labels, text));
          const shown = showing(nearestTexts(lines.filter((it) => overlap(it, part ?? it)), text), part);
          return hidden ? `${quote(hidden.text, 80)} is there, but ${hidden.refusal}. ${shown}` : shown;
        },
      });
      return await labelsFirst(frame, search, () => linesAround(part, view, reader, call), isQuick);
    },
  };
}

/** Matches a frame that shows all of the texts, or one that shows any. */
export async function textsMatcher(
  texts: string[],
  needs: "all" | "any",
  scope: Scope,
  reader: ScreenReader,
): Promise<Matcher> {
  const { findText, nearestTexts } = await import("../vision/find_text.ts");
  return {
    name: `text ${listOf(texts.map((text) => quote(text)), needs === "all" ? "and" : "or")}`,
    find(view, call, isQuick): Promise<Finding> {
      const [part, counts] = [scope.region && view.part(scope.region), counter(view, scope)];
      // What the labels have shown is not sought again in the picture.
      const found = new Map<string, Match>();
      const search = (lines: readonly Label[]): Finding => {
        for (const text of texts.filter((it) => !found.has(it))) {
          const [match] = findText(lines, text, counts);
          if (match) found.set(text, match);
        }
        const missing = texts.filter((it) => !found.has(it));
        const others = (): Label[] => lines.filter((it) => overlap(it, part ?? it));
        const lack = (text: string): string => {
          const hidden = hiddenMatch(view.frame, (labels) => findText(labels, text));
          const [nearest] = nearestTexts(others(), text);
          return quote(text, 80) +
            (hidden ? ` (${hidden.refusal})` : nearest ? ` (nearest: ${quote(nearest, 80)})` : "");
        };
        return {
          matches: needs === "all" && missing.length > 0 ? [] : inReadingOrder([...found.values()]),
          instead: () => `The ${part ? "region" : "screen"} does not show ${listOf(missing.map(lack), "or")}.`,
        };
      };
      return labelsFirst(view.frame, search, () => linesAround(part, view, reader, call), isQuick);
    },
  };
}

/** Searches what an engine gives, and only then all that can be read. */
async function labelsFirst(
  frame: Frame,
  search: (lines: readonly Label[]) => Finding,
  read: () => Promise<TextLine[]>,
  isQuick?: boolean,
): Promise<Finding> {
  const inLabels = frame.labels && search(shownLabels(frame));
  if (inLabels?.matches.length) return inLabels;
  if (inLabels && isQuick) return { ...inLabels, isPartial: !frame.isUndrawn };
  const found = search(await read());
  return { ...found, isInPicture: found.matches.length > 0 };
}

function withRefusal(match: Match, lines: readonly Label[]): Match {
  const { refusal } = lines.find((line) => overlap(line, match) && match.text?.includes(line.text)) ?? {};
  return refusal === undefined ? match : { ...match, refusal };
}

/** The first match in the text that an engine has but does not show, with the reason. */
function hiddenMatch({ labels = [] }: Frame, find: (labels: Label[]) => Match[]): Match | undefined {
  const hidden = labels.filter((it) => it.isHidden);
  const [match] = find(hidden);
  return match && { refusal: "hidden", ...withRefusal(match, hidden) };
}

/** Reads so far round a part that no line in it is cut off. */
async function linesAround(
  part: Rectangle | undefined,
  view: ScaledFrame,
  reader: ScreenReader,
  call: Call,
): Promise<TextLine[]> {
  const { frame, whole } = view;
  if (part === undefined || isText(frame)) return await reader.lines(frame, undefined, call);
  const around = overlap(grown(part, REGION_MARGIN), whole)!;
  const lines = await reader.lines(frame, around, call);
  const touching = lines.filter((line) => overlap(line, part));
  // The reader overlooks a lone digit, unless it is given little else.
  if (touching.length === 0) return await reader.lines(frame, part, call);
  const [left, right] = [around.x, around.x + around.width];
  const mayGoOn = ({ x, width, height }: Rectangle): boolean =>
    (left > 0 && x - left < height) || (right < whole.width && right - (x + width) < height);
  if (!touching.some(mayGoOn)) return lines;
  return await reader.lines(frame, { ...around, x: 0, width: whole.width }, call);
}

/** Finds the lines that an agent's pattern matches first. A terminal is searched whole, whatever the region. */
export async function patternMatcher(pattern: string, scope: Scope, reader: ScreenReader): Promise<Matcher> {
  const compiled = await agentPattern(pattern, { eachLine: true });
  const matchesIn = (readings: Iterable<Line[]>): Match[] => {
    for (const lines of readings) {
      const text = lines.map((line) => line.text).join("\n");
      const match = compiled.matcher(text);
      if (lines.length === 0 || !match.find()) continue;
      const [first, last] = [match.start(), match.end()].map((at) => lines[text.slice(0, at).split("\n").length - 1]);
      return [union(first, last)];
    }
    return [];
  };
  return {
    name: `match for ${quote(pattern)}`,
    async find(view, call, isQuick): Promise<Finding> {
      const { frame } = view;
      if (isText(frame)) return { matches: matchesIn(readingsOf(without(frame, view.parts(scope.ignore)))) };
      const part = scope.region && view.part(scope.region);
      const search = (all: readonly Label[]): Finding => {
        const lines = all.filter(counter(view, scope));
        const instead = (): string => showing(lines.map((line) => line.text), part);
        return { matches: matchesIn([lines, rowsOf(lines).map(joined)]), instead };
      };
      return await labelsFirst(frame, search, () => reader.lines(frame, part, call), isQuick);
    },
  };
}

/** With `anyColours`, a frame that has no exact match is searched for the image's shapes. */
export async function imageMatcher(data: string, scope: Scope, anyColours = false): Promise<Matcher> {
  const { findPicture, findShapes, hasShape, patchOf, soughtPicture } = await import("../vision/find_picture.ts");
  const sought = await soughtPicture(Buffer.from(data, "base64")).catch((error) => {
    throw new HostError("bad-arguments", `argument "image": ${messageOf(error)}`);
  });
  const patch = anyColours ? patchOf(sought) : undefined;
  const isShapeless = patch !== undefined && !hasShape(patch);
  return {
    name: `match for the ${sought.width}x${sought.height} image`,
    async find(view): Promise<Finding> {
      const { frame } = view;
      if (isText(frame)) return { matches: [] };
      requirePicture(frame);
      const [part, counts] = [scope.region && view.part(scope.region), counter(view, scope)];
      const around = (of: Rectangle | undefined, whole: Rectangle): Rectangle | undefined =>
        of && overlap(grown(of, Math.ceil(Math.max(sought.width, sought.height) / 2)), whole);
      let [nearest, smaller]: [Rectangle?, Picture?] = [];
      const inEitherSize = async (
        search: (picture: Picture, region?: Rectangle) => Promise<Rectangle[]>,
      ): Promise<Match[]> => {
        const matches = (await search(frame, around(part, view.whole))).filter(counts);
        // The image may have been cut out of the whole picture, which is smaller than the frame.
        if (matches.length > 0 || (smaller ??= await view.picture()) === frame) return matches;
        const inSmaller = await search(smaller, around(part && view.box(part), view.box(view.whole)));
        return inSmaller.map(({ x, y, width, height }) => view.part([x, y, width, height])).filter(counts);
      };
      let matches = await inEitherSize(async (picture, region) => {
        const found = await findPicture(picture, sought, region);
        if (picture === frame) nearest = found.nearest;
        return found.matches;
      });
      if (matches.length === 0 && patch && !isShapeless) {
        matches = await inEitherSize((picture, region) => findShapes(picture, patch, region));
      }
      const hints = [
        nearest
          ? `What is most like it is at ${view.place(nearest)}.`
          : `Nothing ${part ? "in the region" : "on the screen"} looks like it.`,
        ...isShapeless ? ["The image has too few edges to be found in other colours: cut it with its outline."] : [],
      ];
      return { matches: inReadingOrder(matches), instead: () => hints.join(" ") };
    },
  };
}

/** A match counts where its middle is. */
function counter(view: ScaledFrame, { region, ignore }: Scope): (box: Rectangle) => boolean {
  const [part, ignored] = [region ? view.part(region) : view.whole, view.parts(ignore)];
  return (box) => contains(part, centreOf(box)) && !ignored.some((each) => contains(each, centreOf(box)));
}

function showing(texts: string[], part: Rectangle | undefined): string {
  const named = texts.slice(0, MOST_NAMED).map((text) => quote(text, 80));
  if (texts.length > MOST_NAMED) named.push(`${texts.length - MOST_NAMED} more`);
  return `The ${part ? "region" : "screen"} shows ${listOf(named, "and") || "no text that can be read"}.`;
}

type Line = Omit<TextLine, "edges">;

function joined(row: Line[]): Line {
  return { ...row.reduce<Rectangle>(union, row[0]), text: row.map((line) => line.text).join(" ") };
}

/** With spaces in some parts. */
function without(frame: TextFrame, parts: Rectangle[]): TextFrame {
  if (parts.length === 0) return frame;
  const cells = frame.cells.map((row, y) =>
    row.map((cell, x) => parts.some((it) => contains(it, { x, y })) ? " " : cell)
  );
  const wrapped = frame.wrapped?.filter((line) =>
    !parts.some((it) => overlap(it, { ...line, x: 0, width: frame.width }))
  );
  return { ...frame, cells, wrapped };
}

/** Row by row, and then with each wrapped line whole. A prompt's pattern may end with its space, or with $. */
function* readingsOf({ cells, width, wrapped = [] }: TextFrame): Generator<Line[]> {
  const rows = cells.map((row, y) => ({ text: row.join(""), x: 0, y, width, height: 1 }));
  const whole = rows.flatMap((row) => {
    const line = wrapped.find(({ y, height }) => row.y >= y && row.y < y + height) ?? row;
    return line.y === row.y ? [{ ...row, ...line }] : [];
  });
  for (const lines of wrapped.length > 0 ? [rows, whole] : [rows]) {
    yield lines.map((line) => ({ ...line, text: line.text.trimEnd() }));
    yield lines;
  }
}
