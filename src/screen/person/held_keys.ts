import { HostError } from "../../service/host_error.ts";
import { isModifier, isNamed, type Key } from "../../text/key_names.ts";
import type { AllowedKeys } from "../allowed_keys.ts";

/** What Shift makes of the signs of a US keyboard, which a virtual display and an engine have. */
const SHIFTED_SIGNS = '~!@#$%^&*()_+{}|:"<>?';

export interface KeyChange {
  key: Key;
  isDown: boolean;
}

/**
 * The keys that a person holds, and those that are therefore down in the game. A modifier that `screen.keys` allows only
 * within a chord is kept back until that is complete.
 */
export class HeldKeys {
  /** By the name that each came with: the key that it is in the game, and whether Shift would spoil that. */
  readonly #held = new Map<Key, { key: Key; shunsShift: boolean }>();
  /** Why each modifier is kept back, until it has been of use. */
  readonly #unused = new Map<Key, HostError>();
  #down: Key[] = [];

  get down(): readonly Key[] {
    return this.#down;
  }

  /** Throws for a key that is not allowed, alone or with those that are down. */
  press(name: Key, allowed: AllowedKeys): KeyChange[] {
    const hasShift = this.#held.has("Shift");
    // A capital would keep Shift down in the game after the person has let go of that.
    const key = /^[A-Z]$/.test(name) && this.#down.includes("Shift") ? name.toLowerCase() : name;
    // On another layout, Shift may make a sign that has a plain key in the game.
    const shunsShift = hasShift && !isNamed(name) && !/^[A-Z ]$/.test(name) && !SHIFTED_SIGNS.includes(name);
    this.#held.set(name, { key, shunsShift: shunsShift && !/^[a-z]$/.test(name) });
    const { keys, refusal } = this.#wanted(allowed);
    if (refusal === undefined) {
      this.#unused.clear();
      return this.#become(keys);
    }
    if (isModifier(name) && this.#down.every(isModifier)) {
      this.#unused.set(name, refusal);
      return [];
    }
    this.#held.delete(name);
    this.#unused.clear();
    throw refusal;
  }

  /** Throws for a modifier that was kept back to the end. */
  release(name: Key, allowed: AllowedKeys): KeyChange[] {
    if (!this.#held.delete(name)) return [];
    const unused = this.#unused.get(name);
    if (this.#unused.delete(name) && !this.#down.includes(name)) throw unused;
    // A modifier that has been kept back does not go down because another key goes up.
    if (this.#down.length === 0) return [];
    const { keys, refusal } = this.#wanted(allowed);
    if (refusal === undefined) return this.#become(keys);
    // What is left of a listed chord need not be allowed by itself.
    for (const each of this.#held.keys()) if (!isModifier(each)) this.#held.delete(each);
    return this.#become([]);
  }

  releaseAll(): KeyChange[] {
    this.#held.clear();
    this.#unused.clear();
    return this.#become([]);
  }

  #wanted(allowed: AllowedKeys): { keys: Key[]; refusal?: HostError } {
    const held = [...this.#held.values()];
    const all = [...new Set(held.map(({ key }) => key))];
    const unshifted = all.filter((key) => key !== "Shift");
    const keys = held.some(({ shunsShift }) => shunsShift) ? unshifted : all;
    const refusal = refusalOf(keys, allowed);
    // A list may have "?" and no "Shift".
    const bringsShift = unshifted.some((key) => /^[A-Z]$/.test(key) || SHIFTED_SIGNS.includes(key));
    return refusal && bringsShift && !refusalOf(unshifted, allowed) ? { keys: unshifted } : { keys, refusal };
  }

  #become(keys: Key[]): KeyChange[] {
    const before = this.#down;
    this.#down = keys;
    return [
      ...before.filter((key) => !keys.includes(key)).reverse().map((key) => ({ key, isDown: false })),
      ...keys.filter((key) => !before.includes(key)).map((key) => ({ key, isDown: true })),
    ];
  }
}

function refusalOf(keys: Key[], allowed: AllowedKeys): HostError | undefined {
  try {
    if (keys.length > 0) allowed.together(keys);
  } catch (error) {
    if (error instanceof HostError) return error;
    throw error;
  }
}
