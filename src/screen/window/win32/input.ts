// Keys and mouse movements as SendInput takes them.
import type { Point, Rectangle } from "../../../picture/picture.ts";
import { HostError } from "../../../service/host_error.ts";
import { isNamed, type Key, type NamedKey } from "../../../text/key_names.ts";
import type { Button } from "../../screen.ts";
import { user32 } from "./libraries.ts";

/** One key of the keyboard, or one UTF-16 unit that no key makes. */
export interface KeyCode {
  virtual: number;
  scan: number;
  flags: number;
}

/** An INPUT, as its ten 32-bit words. */
type Input = number[];

// deno-fmt-ignore
const VIRTUAL_KEYS: Record<Exclude<NamedKey, `F${number}` | `Numpad${number}`>, number> = {
  Control: 0xa2, Alt: 0xa4, Shift: 0xa0, Meta: 0x5b, AltGraph: 0xa5,
  Enter: 0x0d, Tab: 0x09, Escape: 0x1b, Backspace: 0x08, Delete: 0x2e, Insert: 0x2d,
  Home: 0x24, End: 0x23, PageUp: 0x21, PageDown: 0x22, ArrowLeft: 0x25, ArrowUp: 0x26, ArrowRight: 0x27, ArrowDown: 0x28,
  CapsLock: 0x14, NumLock: 0x90, ScrollLock: 0x91, Pause: 0x13, PrintScreen: 0x2c, ContextMenu: 0x5d, Clear: 0x0c, Help: 0x2f,
  NumpadAdd: 0x6b, NumpadSubtract: 0x6d, NumpadMultiply: 0x6a, NumpadDivide: 0x6f, NumpadDecimal: 0x6e, NumpadEnter: 0x0d,
};
const [F1, NUMPAD_0] = [0x70, 0x60];
/** These share their scan code with another key, and are told from it by a prefix. */
const EXTENDED_KEYS =
  /^(Arrow.*|Page.*|Home|End|Insert|Delete|Meta|AltGraph|ContextMenu|NumLock|Numpad(Divide|Enter))$/;
/** By scan code, Windows would make another key of these, or one that depends on Num Lock. */
const BY_MEANING = /^(Numpad(\d|Decimal)|NumLock|Pause|PrintScreen|Clear|Help)$/;
const KEY = { extended: 1, up: 2, unicode: 4, byScanCode: 8 };
const MOUSE = { move: 1, left: 2, right: 8, middle: 0x20, wheel: 0x800, onDesktop: 0xc000 };
const [TO_SCAN_CODE, TO_CHARACTER] = [0, 2];
const [NOTCH, BUTTONS_SWAPPED, INPUT_SIZE] = [120, 23, 40];

/** What makes a key's meaning on the layout of a window's thread, in the order of going down. */
export function codesOf(key: Key, thread: number): KeyCode[] {
  const layout = user32.GetKeyboardLayout(thread);
  const code = (virtual: number, name = ""): KeyCode => {
    const scan = user32.MapVirtualKeyExW(virtual, TO_SCAN_CODE, layout);
    // Games that read the keyboard raw see only scan codes.
    const byScanCode = scan === 0 || BY_MEANING.test(name) ? 0 : KEY.byScanCode;
    return { virtual, scan, flags: byScanCode | (EXTENDED_KEYS.test(name) ? KEY.extended : 0) };
  };
  if (isNamed(key)) {
    const first = key.startsWith("F") ? F1 - 1 : NUMPAD_0;
    return [code(VIRTUAL_KEYS[key as keyof typeof VIRTUAL_KEYS] ?? first + Number(key.replace(/\D+/, "")), key)];
  }
  const found = key.length === 1 ? user32.VkKeyScanExW(key.charCodeAt(0), layout) : -1;
  const [virtual, modifiers] = [found & 0xff, found >> 8];
  const isDead = user32.MapVirtualKeyExW(virtual, TO_CHARACTER, layout) >>> 31 === 1;
  if ((modifiers !== 0 && modifiers !== 1) || isDead) return unicodeOf(key);
  return modifiers === 1 ? [code(VIRTUAL_KEYS.Shift), code(virtual)] : [code(virtual)];
}

/** A character as text, past the layout and Caps Lock. */
export function unicodeOf(character: string): KeyCode[] {
  return character.split("").map((unit) => ({ virtual: 0, scan: unit.charCodeAt(0), flags: KEY.unicode }));
}

export function isCapsLockOn(): boolean {
  return (user32.GetKeyState(VIRTUAL_KEYS.CapsLock) & 1) === 1;
}

export function keyInput({ virtual, scan, flags }: KeyCode, isDown: boolean): Input {
  return [1, 0, virtual | scan << 16, flags | (isDown ? 0 : KEY.up), 0, 0, 0, 0, 0, 0];
}

export function buttonInput(button: Button, isDown: boolean): Input {
  const isSwapped = button !== "middle" && user32.GetSystemMetrics(BUTTONS_SWAPPED) !== 0;
  const down = MOUSE[isSwapped ? (button === "left" ? "right" : "left") : button];
  return mouseInput(isDown ? down : down << 1);
}

export function wheelInput(direction: "up" | "down"): Input {
  return mouseInput(MOUSE.wheel, undefined, direction === "up" ? NOTCH : -NOTCH);
}

/** Windows counts 65,536 steps across the desktop. The middle of a pixel survives its rounding. */
export function moveToInput({ x, y }: Point, desktop: Rectangle): Input {
  const steps = (offset: number, length: number): number => Math.floor((offset + 0.5) * 0x10000 / length);
  const place = { x: steps(x - desktop.x, desktop.width), y: steps(y - desktop.y, desktop.height) };
  return mouseInput(MOUSE.move | MOUSE.onDesktop, place);
}

export function moveByInput(distance: Point): Input {
  return mouseInput(MOUSE.move, distance);
}

/** Sends inputs with nothing in between, and says whether Windows took them. */
export function trySend(...inputs: Input[]): boolean {
  return inputs.length === 0 ||
    user32.SendInput(inputs.length, Int32Array.from(inputs.flat()), INPUT_SIZE) === inputs.length;
}

export function send(...inputs: Input[]): void {
  if (trySend(...inputs)) return;
  throw new HostError(
    "failed",
    "Windows refused the input: unlock the screen, and do not run the game as administrator",
  );
}

function mouseInput(flags: number, { x, y }: Point = { x: 0, y: 0 }, data = 0): Input {
  return [0, 0, x, y, data, flags, 0, 0, 0, 0];
}
