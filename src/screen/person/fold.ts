// A person's downs, ups and moves, as the one call that does the same.
import type { Point } from "../../picture/picture.ts";
import { defined, type JsonObject } from "../../text/json.ts";
import { chordName, isModifier, isNamed, type Key } from "../../text/key_names.ts";
import type { Button } from "../screen.ts";
import { partsOf } from "../timeline.ts";
import { PERSON_MS, STROKE_MS } from "../timings.ts";

/** A hand is not still: a pointer that stays within so many pixels has not moved. */
const TREMOR = 4;
/** In an engine, a longer move of a timeline would set out frames before its time. */
const LONGEST_TURN = { engine: 50, window: 5000, terminal: 5000 };
/** Games are steered with these, and may miss a key that is typed, so they alone make no text. */
const STEERING = /^[wasdhjklzxc\d ]*$/;
const MOST = { keys: 1000, clicks: 3, notches: 200 };

/** What has reached the game. Points are in the picture's pixels. */
export type Act =
  | { key: Key; isDown: boolean }
  | { button: Button; isDown: boolean }
  | { point: Point }
  | { distance: Point }
  | { notches: number }
  | { text: string };

/** `at` is in milliseconds of the game's, from the first act. */
export type TimedAct = Act & { at: number };

export interface Folded {
  name: string;
  args: JsonObject;
}

export interface FoldSettings {
  /** In an engine, the call must take the very same frames. */
  kind: "terminal" | "window" | "engine";
  strokeMs: number;
}

/** Keys that went down and up together, or a button. */
interface Press {
  keys: Key[];
  button?: Button;
  from: number;
  to: number;
}

export function fold(acts: readonly TimedAct[], settings: FoldSettings): Folded {
  const [first] = acts;
  if ("text" in first) return call("type", { text: first.text });
  const presses = pressesOf(acts);
  const plain = presses.some(({ button }) => button) || acts.some((it) => "notches" in it)
    ? asPointing(acts, presses, settings)
    : acts.every((it) => "key" in it) && asKeys(presses, settings);
  return plain || asTimeline(acts, presses, settings);
}

export function isNear(one: Point, other: Point, kind: FoldSettings["kind"]): boolean {
  return Math.hypot(one.x - other.x, one.y - other.y) <= (kind === "terminal" ? 0 : TREMOR);
}

function asKeys(presses: Press[], { kind, strokeMs }: FoldSettings): Folded | undefined {
  if (kind === "engine") {
    const [{ keys, from, to }] = presses;
    return presses.length === 1 && canHold(to - from, strokeMs)
      ? call("press", { keys: [chordName(keys)], hold: seconds(to - from) })
      : undefined;
  }
  const chords = chordsOf(presses, kind);
  if (chords === undefined) return undefined;
  const [names, { from, to }] = [chords.map(({ keys }) => chordName(keys)), chords[0]];
  if (chords.length === 1) {
    return call("press", {
      keys: names,
      hold: kind === "window" && to - from > strokeMs ? seconds(to - from) : undefined,
    });
  }
  const text = textOf(chords);
  if (text !== undefined) return call("type", { text });
  const isQuick = chords.length <= MOST.keys && chords.at(-1)!.to - from <= chords.length * PERSON_MS.eachOfList &&
    chords.every((it, index) => it.to - it.from <= PERSON_MS.tap && (index === 0 || it.from >= chords[index - 1].to));
  return isQuick ? call("press", { keys: names }) : undefined;
}

/** Each key with the modifiers that were down for it. Nothing where a modifier has been a key in its own right. */
function chordsOf(presses: Press[], kind: FoldSettings["kind"]): Press[] | undefined {
  const modifiers = presses.filter(({ keys }) => keys.length > 0 && keys.every(isModifier));
  const others = presses.filter((it) => !modifiers.includes(it));
  if (others.length === 0) return presses;
  const isFor = (modifier: Press, { from }: Press): boolean => modifier.from <= from && from <= modifier.to;
  const onlyModifies = (modifier: Press): boolean => {
    const own = others.filter((it) => isFor(modifier, it));
    return own.length > 0 && own[0].from - modifier.from <= PERSON_MS.modifier &&
      Math.abs(modifier.to - own.at(-1)!.to) <= PERSON_MS.modifier;
  };
  if (kind === "window" && !modifiers.every(onlyModifies)) return undefined;
  return others.map((it) => ({
    ...it,
    keys: [...modifiers.filter((m) => isFor(m, it)).flatMap((m) => m.keys), ...it.keys],
  }));
}

function textOf(chords: Press[]): string | undefined {
  let text = "";
  for (const [index, { keys, from, to }] of chords.entries()) {
    const [key, ...more] = keys.filter((it) => it !== "Shift");
    const isLastEnter = key === "Enter" && index === chords.length - 1;
    if (key === undefined || more.length > 0 || to - from > PERSON_MS.typed || (isNamed(key) && !isLastEnter)) return;
    text += isLastEnter ? "\n" : keys.includes("Shift") ? key.toUpperCase() : key;
  }
  return new Set(text.trim()).size >= 3 && !STEERING.test(text.trim()) ? text : undefined;
}

function asPointing(acts: readonly TimedAct[], presses: Press[], { kind, strokeMs }: FoldSettings): Folded | undefined {
  const [clicks, held] = [presses.filter(({ button }) => button), presses.filter(({ button }) => !button)];
  const own = acts.filter((it) => "button" in it || "notches" in it);
  const [from, to] = [own[0].at, own.at(-1)!.at];
  const isHolding = held.every((it) => it.keys.every(isModifier) && it.from <= from && it.to >= to);
  if (!isHolding || acts.some((it) => "distance" in it)) return undefined;
  const holding = chordName(held.flatMap(({ keys }) => keys)) || undefined;
  const pointsIn = (part: readonly TimedAct[]): Point[] => part.flatMap((it) => "point" in it ? it.point : []);
  const point = pointsIn(acts.slice(0, acts.indexOf(own[0]))).at(-1);
  const path = pointsIn(acts.slice(acts.indexOf(own[0]), acts.indexOf(own.at(-1)!)));
  const isStill = path.every((it) => point && isNear(it, point, kind));
  const notches = own.flatMap((it) => "notches" in it ? it.notches : []);
  if (notches.length > 0) {
    const by = notches.reduce((sum, it) => sum + it);
    const isPlain = kind !== "engine" && clicks.length === 0 && isStill && Math.abs(by) <= MOST.notches &&
      notches.every((it) => it * by > 0);
    return isPlain ? call("scroll", { ...point, by, holding }) : undefined;
  }
  const button = clicks[0].button === "left" ? undefined : clicks[0].button;
  if (kind === "engine") {
    // The tool moves the pointer one stroke before it clicks.
    const isAsTool = clicks.length === 1 && isStill && !holding && (point === undefined) === (from === 0);
    return isAsTool && canHold(to - from, strokeMs)
      ? call("click", { ...point, button, hold: seconds(to - from) })
      : undefined;
  }
  if (!isStill) {
    const isDrag = clicks.length === 1 && point && isStraight([point, ...path]);
    return isDrag ? call("drag", { ...point, to: [path.at(-1)!.x, path.at(-1)!.y], button, holding }) : undefined;
  }
  const isLong = clicks.some((it) => it.to - it.from > PERSON_MS.typed);
  if (clicks.length === 1) {
    return call("click", { ...point, button, hold: isLong ? seconds(to - from) : undefined, holding });
  }
  const isSeries = !isLong && clicks.length <= MOST.clicks && clicks.every((it) => it.button === clicks[0].button);
  return isSeries ? call("click", { ...point, button, count: clicks.length, holding }) : undefined;
}

/** Whether a path is hardly longer than the line between its ends. */
function isStraight(path: Point[]): boolean {
  const between = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);
  const length = path.slice(1).reduce((sum, it, index) => sum + between(it, path[index]), 0);
  return length <= 1.2 * between(path[0], path.at(-1)!);
}

function asTimeline(acts: readonly TimedAct[], presses: Press[], { kind }: FoldSettings): Folded {
  const inputs: (JsonObject & { at: number })[] = [];
  for (const { keys, button, from, to } of kind === "terminal" ? chordsOf(presses, kind)! : presses) {
    // A terminal repeats a key that is held, and each of the person's repeats is here already.
    const hold = kind === "terminal" && !button ? undefined : seconds(to) - seconds(from);
    inputs.push({ at: from, key: chordName(keys) || undefined, button, hold: hold ? seconds(1000 * hold) : undefined });
  }
  for (const act of thinned(acts, kind === "engine" ? 0 : PERSON_MS.betweenMoves)) {
    if ("point" in act) inputs.push({ at: act.at, ...act.point });
    if ("notches" in act) inputs.push({ at: act.at, scroll: act.notches });
    if ("distance" in act) {
      inputs.push(...partsOf(act.distance, LONGEST_TURN[kind]).map(({ x, y }) => ({ at: act.at, move: [x, y] })));
    }
  }
  inputs.sort((a, b) => a.at - b.at || Number("button" in a) - Number("button" in b));
  return call("play", { inputs: inputs.map((it) => defined({ ...it, at: seconds(it.at) })) });
}

/** Makes one move of those that follow each other within a time. */
function thinned(acts: readonly TimedAct[], withinMs: number): TimedAct[] {
  const kept: TimedAct[] = [];
  for (const act of acts) {
    const last = kept.at(-1);
    if (last === undefined || act.at - last.at > withinMs) kept.push({ ...act });
    else if ("point" in last && "point" in act) last.point = act.point;
    else if ("distance" in last && "distance" in act) {
      last.distance = { x: last.distance.x + act.distance.x, y: last.distance.y + act.distance.y };
    } else kept.push({ ...act });
  }
  return kept;
}

/** What is still down at the end is let go there. */
function pressesOf(acts: readonly TimedAct[]): Press[] {
  const [all, down] = [[] as Press[], new Map<string, Press>()];
  for (const act of acts) {
    if (!("isDown" in act)) continue;
    const name = "key" in act ? act.key : `${act.button} button`;
    if (act.isDown) {
      const what = "key" in act ? { keys: [act.key] } : { keys: [], button: act.button };
      all.push(down.set(name, { ...what, from: act.at, to: acts.at(-1)!.at }).get(name)!);
    } else if (down.has(name)) down.get(name)!.to = act.at;
    if (!act.isDown) down.delete(name);
  }
  return all.reduce<Press[]>((joined, it) => {
    const last = joined.at(-1);
    const isChord = last && !last.button && !it.button && last.from === it.from && last.to === it.to && it.to > it.from;
    if (isChord) last.keys.push(...it.keys);
    else joined.push(it);
    return joined;
  }, []);
}

/** Where `screen.tap` has been raised, the tools hold nothing for less. */
function canHold(holdMs: number, strokeMs: number): boolean {
  return holdMs > 0 && (holdMs >= strokeMs || strokeMs <= STROKE_MS);
}

function seconds(milliseconds: number): number {
  return Math.round(milliseconds) / 1000;
}

/** The person has watched, and has not waited for the screen to settle. */
function call(tool: string, args: JsonObject): Folded {
  return { name: `screen/${tool}`, args: defined({ ...args, look: false }) };
}
