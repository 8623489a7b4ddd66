import { type Chord, isModifier, isNamed, type Key } from "../../text/key_names.ts";

const ESC = "\x1b";

/** What a game has asked of the terminal's keyboard. */
export interface KeyModes {
  applicationCursorKeysMode: boolean;
  applicationKeypadMode: boolean;
}

// deno-fmt-ignore
const CURSOR_KEYS: Record<Key, string> = {
  ArrowUp: "A", ArrowDown: "B", ArrowRight: "C", ArrowLeft: "D", Clear: "E", End: "F", Home: "H",
};
const FIRST_FUNCTION_KEYS: Record<Key, string> = { F1: "P", F2: "Q", F3: "R", F4: "S" };
// deno-fmt-ignore
const NUMBERED_KEYS: Record<Key, number> = {
  Insert: 2, Delete: 3, PageUp: 5, PageDown: 6, Help: 28, ContextMenu: 29,
  F5: 15, F6: 17, F7: 18, F8: 19, F9: 20, F10: 21, F11: 23, F12: 24,
};
/** What each sends as a character, and in application mode. */
// deno-fmt-ignore
const KEYPAD: Record<Key, string> = {
  Numpad0: "0p", Numpad1: "1q", Numpad2: "2r", Numpad3: "3s", Numpad4: "4t",
  Numpad5: "5u", Numpad6: "6v", Numpad7: "7w", Numpad8: "8x", Numpad9: "9y",
  NumpadMultiply: "*j", NumpadAdd: "+k", NumpadSubtract: "-m", NumpadDecimal: ".n", NumpadDivide: "/o", NumpadEnter: "\rM",
};
const CHARACTERS: Record<Key, string> = { Enter: "\r", Tab: "\t", Escape: ESC, Backspace: "\x7f" };
const [UNSHIFTED, SHIFTED] = ["`1234567890-=[]\\;',./", '~!@#$%^&*()_+{}|:"<>?'];
// deno-fmt-ignore
const WITH_CONTROL: Record<string, number> = {
  " ": 0, "2": 0, "3": 27, "4": 28, "5": 29, "6": 30, "7": 31, "/": 31, "-": 31, "8": 127, "?": 127, "\x7f": 8,
};

/** What xterm sends for a key while the modifiers among `held` are down. Undefined where it sends nothing. */
export function keyBytes(key: Key, held: Chord, modes: KeyModes): string | undefined {
  if (isModifier(key)) return undefined;
  const [shift, alt, control] = ["Shift", "Alt", "Control"].map((modifier) => held.includes(modifier));
  const modifiers = Number(shift) + Number(alt) * 2 + Number(control) * 4;
  const parameter = modifiers === 0 ? "" : `;${modifiers + 1}`;
  // Its terminal description has the keys past F12 as the first ones with Shift.
  if (/^F(1[3-9]|20)$/.test(key)) return keyBytes(`F${Number(key.slice(1)) - 12}`, [...held, "Shift"], modes);
  if (key in NUMBERED_KEYS) return `${ESC}[${NUMBERED_KEYS[key]}${parameter}~`;
  const letter = CURSOR_KEYS[key] ?? FIRST_FUNCTION_KEYS[key];
  if (letter !== undefined) {
    if (modifiers !== 0) return `${ESC}[1${parameter}${letter}`;
    return `${ESC}${key in FIRST_FUNCTION_KEYS || modes.applicationCursorKeysMode ? "O" : "["}${letter}`;
  }
  if (key in KEYPAD && modes.applicationKeypadMode) return `${ESC}O${KEYPAD[key][1]}`;
  if (key === "Tab" && shift) return `${ESC}[Z`;
  const plain = isNamed(key) ? CHARACTERS[key] ?? KEYPAD[key]?.[0] : shift ? shifted(key) : key;
  return plain && `${alt ? ESC : ""}${control ? withControl(plain) : plain}`;
}

function shifted(character: string): string {
  return SHIFTED[UNSHIFTED.indexOf(character)] ?? character.toUpperCase();
}

function withControl(character: string): string {
  const code = /^[@-~]$/.test(character) ? character.charCodeAt(0) & 31 : WITH_CONTROL[character];
  return code === undefined ? character : String.fromCharCode(code);
}
