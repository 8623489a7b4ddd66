// Keys as a probe takes them: those of a US keyboard, with Shift as a key of its own, and the text that each press types.
import { isNamed, type Key } from "../text/key_names.ts";

const PLAIN = "`1234567890-=[]\\;',./abcdefghijklmnopqrstuvwxyz";
const SHIFTED = '~!@#$%^&*()_+{}|:"<>?ABCDEFGHIJKLMNOPQRSTUVWXYZ';
const COMMAND_KEYS = ["Control", "Alt", "Meta"];
const NUMPAD_SIGNS: Record<string, string> = { Add: "+", Subtract: "-", Multiply: "*", Divide: "/", Decimal: "." };

export type KeyInput = { type: "key"; key: Key; down: boolean; text?: string };

/** Knows which keys are down. */
export class Keyboard {
  readonly #down = new Set<Key>();

  /** What the game gets for a key that goes down or up. */
  change(key: Key, down: boolean): KeyInput[] {
    const hadShift = this.#hasShift;
    this.#down[down ? "add" : "delete"](key);
    const shift: KeyInput[] = hadShift === this.#hasShift ? [] : [{ type: "key", key: "Shift", down }];
    if (key === "Shift") return shift;
    const text = down ? this.#textOf(key) : undefined;
    const own: KeyInput = { type: "key", key: swapped(key, SHIFTED, PLAIN), down, ...text && { text } };
    return down ? [...shift, own] : [own, ...shift];
  }

  get #hasShift(): boolean {
    return [...this.#down].some((key) => key === "Shift" || swapped(key, SHIFTED, PLAIN) !== key);
  }

  #textOf(key: Key): string | undefined {
    if (COMMAND_KEYS.some((it) => this.#down.has(it))) return undefined;
    if (!isNamed(key)) return this.#hasShift ? swapped(key, PLAIN, SHIFTED) : key;
    const [, name] = /^Numpad(.+)/.exec(key) ?? [];
    return name?.length === 1 ? name : NUMPAD_SIGNS[name];
  }
}

function swapped(key: Key, from: string, to: string): Key {
  return key.length === 1 ? to[from.indexOf(key)] ?? key : key;
}
