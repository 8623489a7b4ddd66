// The inputs of `screen/play` as single steps in the order of their times, which are whole milliseconds.
import type { Point } from "../picture/picture.ts";
import { type Chord, isModifier, type Key } from "../text/key_names.ts";
import type { Button } from "./screen.ts";
import { MOTION_STEP_MS } from "./timings.ts";

/** A game that puts the pointer back after each frame loses what goes past its edge, so a long move is made in parts. */
const LONGEST_MOVE = 100;

export interface TimedInput {
  at: number;
  keys: Chord;
  button?: Button;
  /** Absent for a tap. */
  holdMs?: number;
  point?: Point;
  distance?: Point;
  notches?: number;
}

/** `input` is the index of the input that it is a part of. */
export type Step =
  & { at: number; input: number }
  & ({ key: Key; isDown: boolean } | { button: Button; isDown: boolean } | { point: Point } | { distance: Point } | {
    notches: number;
  });

/** One stretch for which a key or a button is down. */
interface Press {
  what: { key: Key } | { button: Button };
  from: number;
  to: number;
  isTap: boolean;
  input: number;
}

/** The order of steps that have the same time. A move ends a drag, and an aim belongs to the click after it. */
const ORDER = [
  "move",
  "button up",
  "key up",
  "modifier up",
  "aim",
  "modifier down",
  "key down",
  "button down",
  "wheel",
];

/** The pointer sets out early enough to have arrived by its time, so the first steps may be before 0. */
export function stepsOf(inputs: readonly TimedInput[], strokeMs: number): Step[] {
  const inOrder = inputs.map((it, input) => ({ ...it, input })).sort((a, b) => a.at - b.at);
  const presses = pressesOf(inOrder, strokeMs);
  const steps = presses.flatMap(({ what, from, to, input }): [string, Step][] => {
    const kind = "button" in what ? "button" : isModifier(what.key) ? "modifier" : "key";
    return [
      [`${kind} down`, { ...what, at: from, isDown: true, input }],
      [to === from ? `${kind} down` : `${kind} up`, { ...what, at: to, isDown: false, input }],
    ];
  });
  const clicks = presses.filter(({ what }) => "button" in what);
  let movedAt = -Infinity;
  for (const { at, point, distance, button, notches, input } of inOrder) {
    if (notches) steps.push(["wheel", { notches, at, input }]);
    const moves = point ? [{ point }] : distance ? partsOf(distance).map((distance) => ({ distance })) : [];
    // Many games take a click for what was under the pointer a frame earlier.
    const earlyMs = (moves.length - 1) * MOTION_STEP_MS + (button ? strokeMs : 0);
    // An earlier click stays where it was aimed.
    const clickedAt = clicks.filter(({ from }) => from < at).map(({ from, to }) => to <= at ? to : from);
    const start = Math.max(at - earlyMs, movedAt, ...clickedAt.map((it) => Math.min(at, it + 1)));
    moves.forEach((move, index) =>
      steps.push([button ? "aim" : "move", { ...move, at: movedAt = start + index * MOTION_STEP_MS, input }])
    );
  }
  return steps.sort(([one, a], [other, b]) => a.at - b.at || ORDER.indexOf(one) - ORDER.indexOf(other))
    .map(([, step]) => step);
}

/** Inputs that hold the same key at once keep it down until the last ends. A tap ends early enough for the next. */
function pressesOf(inOrder: (TimedInput & { input: number })[], strokeMs: number): Press[] {
  const [presses, latest] = [[] as Press[], new Map<string, Press>()];
  for (const { at, keys, button, holdMs, input } of inOrder) {
    for (const what of [...keys.map((key) => ({ key })), ...button ? [{ button }] : []]) {
      // A terminal's tap takes no time, or it might repeat. Its modifiers outlast the keys of the same moment.
      const lengthMs = Math.max("key" in what && isModifier(what.key) ? 1 : 0, holdMs ?? strokeMs);
      const press = { what, from: at, to: at + lengthMs, isTap: holdMs === undefined, input };
      const last = latest.get(JSON.stringify(what));
      if (last?.isTap && last.from < at) last.to = Math.min(last.to, Math.ceil((last.from + at) / 2));
      if (last !== undefined && last.to > at) {
        [last.to, last.isTap] = [Math.max(last.to, press.to), last.isTap && press.isTap];
      } else {
        presses.push(press);
        latest.set(JSON.stringify(what), press);
      }
    }
  }
  return presses;
}

/** A distance as equal parts in whole pixels, none longer than `longest`. */
export function partsOf({ x, y }: Point, longest: number = LONGEST_MOVE): Point[] {
  const count = Math.max(1, Math.ceil(Math.hypot(x, y) / longest));
  const part = (whole: number, index: number): number =>
    Math.round(whole * (index + 1) / count) - Math.round(whole * index / count);
  return Array.from({ length: count }, (_, index) => ({ x: part(x, index), y: part(y, index) }));
}
