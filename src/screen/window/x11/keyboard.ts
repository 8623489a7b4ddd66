import { HostError } from "../../../service/host_error.ts";
import { isNamed, type Key } from "../../../text/key_names.ts";
import { quote } from "../../../text/wording.ts";
import { isUnicodeKeysym, keysymOf } from "./keysyms.ts";
import { INPUT, type Locks, type XServer } from "./server.ts";

/** How to make a key's meaning on this keyboard. */
export interface Stroke {
  key: Key;
  /** Go down in this order. */
  keycodes: number[];
  /** What must be locked meanwhile, and what was, if they differ. */
  locks?: { needed: Locks; before: Locks };
}

const [CAPS_LOCK, NUM_LOCK] = [1 << 1, 1 << 4];
/** Some toolkits take keycode 8 for "no key". */
const FIRST_SPARE = 9;

/** Presses keys by their meaning, whatever the layout. What the layout lacks is put on a keycode that it leaves unused. */
export class Keyboard {
  readonly #server: XServer;
  readonly #caughtUp: () => Promise<void>;
  readonly #held = new Map<Key, Stroke>();
  /** The keycodes that we have given a meaning, the one used longest ago first. */
  readonly #borrowed = new Set<number>();
  /** Those whose presses the game may not have read yet. It looks a meaning up when it reads, so they must keep theirs. */
  readonly #unread = new Set<number>();
  #locksBefore?: Locks;

  /** `caughtUp` resolves when the game has read all input so far. */
  constructor(server: XServer, caughtUp: () => Promise<void>) {
    this.#server = server;
    this.#caughtUp = caughtUp;
  }

  get isHolding(): boolean {
    return this.#held.size > 0;
  }

  /** The layout is read each time, since the user can change it at any moment. */
  async strokeFor(key: Key): Promise<Stroke> {
    const [keymap, before] = await Promise.all([this.#server.keymap(), this.#server.locks()]);
    const keysym = keysymOf(key);
    const stroke = (keycodes: number[], layout = before.layout, modifiers = before.modifiers): Stroke => {
      const needed = { layout, modifiers: isNamed(key) ? modifiers : modifiers & ~CAPS_LOCK };
      const isSame = needed.layout === before.layout && needed.modifiers === before.modifiers;
      return { key, keycodes, locks: isSame ? undefined : { needed, before } };
    };
    const find = (wanted: number, ...columns: number[]): number | undefined =>
      [...keymap].find(([, symbols]) => columns.some((column) => symbols[column] === wanted))?.[0];

    const named = isNamed(key) ? find(keysym, ...key.startsWith("Numpad") ? [0, 1] : [0]) : undefined;
    if (named !== undefined && !this.#borrowed.has(named)) {
      return stroke([named], before.layout, before.modifiers | (keymap.get(named)![0] === keysym ? 0 : NUM_LOCK));
    }
    for (const layout of isNamed(key) ? [] : before.layout === 1 ? [1, 0] : [0, 1]) {
      const keycode = find(keysym, 2 * layout, 2 * layout + 1);
      if (keycode === undefined || this.#borrowed.has(keycode)) continue;
      if (keymap.get(keycode)![2 * layout] === keysym) return stroke([keycode], layout);
      const shift = find(keysymOf("Shift"), 0);
      if (shift !== undefined) return stroke([shift, keycode], layout);
    }
    return stroke([await this.#borrow(key, keymap)]);
  }

  press(stroke: Stroke): void {
    if (stroke.locks !== undefined) {
      this.#locksBefore ??= stroke.locks.before;
      this.#server.setLocks(stroke.locks.needed);
    }
    for (const keycode of stroke.keycodes) if (!this.#isDown(keycode)) this.#server.fake(INPUT.keyDown, keycode);
    this.#held.set(stroke.key, stroke);
  }

  release(key: Key): void {
    const keycodes = this.#held.get(key)?.keycodes ?? [];
    this.#held.delete(key);
    for (const keycode of keycodes.toReversed()) if (!this.#isDown(keycode)) this.#server.fake(INPUT.keyUp, keycode);
    if (this.isHolding || this.#locksBefore === undefined) return;
    this.#server.setLocks(this.#locksBefore);
    this.#locksBefore = undefined;
  }

  releaseAll(): void {
    for (const key of [...this.#held.keys()].reverse()) this.release(key);
  }

  /** Leaves the keyboard as it was found. */
  restore(): void {
    this.releaseAll();
    for (const keycode of this.#borrowed) this.#server.remap(keycode, 0);
    this.#borrowed.clear();
  }

  #isDown(keycode: number): boolean {
    return [...this.#held.values()].some(({ keycodes }) => keycodes.includes(keycode));
  }

  async #borrow(key: Key, keymap: Map<number, number[]>): Promise<number> {
    const keysym = keysymOf(key);
    let keycode = [...this.#borrowed].find((it) => keymap.get(it)![0] === keysym);
    if (keycode === undefined) {
      keycode = [...keymap].find(([it, symbols]) =>
        it >= FIRST_SPARE && !this.#borrowed.has(it) && isSpare(symbols)
      )?.[0] ??
        [...this.#borrowed].find((it) => !this.#isDown(it));
      if (keycode === undefined) {
        throw new HostError("failed", `the keyboard layout has no ${quote(key)}, and no unused key to put it on`);
      }
      if (this.#unread.has(keycode)) {
        await this.#caughtUp();
        this.#unread.clear();
      }
      this.#server.remap(keycode, keysym);
    }
    this.#borrowed.delete(keycode);
    this.#borrowed.add(keycode);
    this.#unread.add(keycode);
    return keycode;
  }
}

/** Unused, or as a host that was killed has left it. */
function isSpare([first, ...others]: number[]): boolean {
  return (first === 0 || (isUnicodeKeysym(first) && others[0] === first)) &&
    others.every((it) => it === 0 || it === first);
}
