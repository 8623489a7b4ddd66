import { nearest } from "./suggest.ts";
import { listOf, quote } from "./wording.ts";

export const MODIFIERS = ["Control", "Alt", "Shift", "Meta", "AltGraph"] as const;

/** The web's names (`KeyboardEvent.key`), and its `code`s for the number pad, which games tell from the other digits. */
// deno-fmt-ignore
export const NAMED_KEYS = [
  ...MODIFIERS,
  "Enter", "Tab", "Escape", "Backspace", "Delete", "Insert", "Home", "End", "PageUp", "PageDown",
  "ArrowUp", "ArrowDown", "ArrowLeft", "ArrowRight",
  "CapsLock", "NumLock", "ScrollLock", "Pause", "PrintScreen", "ContextMenu", "Clear", "Help",
  "F1", "F2", "F3", "F4", "F5", "F6", "F7", "F8", "F9", "F10", "F11", "F12",
  "F13", "F14", "F15", "F16", "F17", "F18", "F19", "F20",
  "Numpad0", "Numpad1", "Numpad2", "Numpad3", "Numpad4", "Numpad5", "Numpad6", "Numpad7", "Numpad8", "Numpad9",
  "NumpadAdd", "NumpadSubtract", "NumpadMultiply", "NumpadDivide", "NumpadDecimal", "NumpadEnter",
] as const;

export type NamedKey = (typeof NAMED_KEYS)[number];

/** One of `NAMED_KEYS`, or one character: `a`, `A`, `é`, and ` ` for the space bar. */
export type Key = string;

/** Keys that go down in this order and are then let go together. */
export type Chord = readonly Key[];

/** A name that stands for no key. */
export class KeyNameError extends Error {}

// deno-fmt-ignore
const ALIASES: Record<string, Key> = {
  Space: " ", Spacebar: " ", Plus: "+", Minus: "-",
  Up: "ArrowUp", Down: "ArrowDown", Left: "ArrowLeft", Right: "ArrowRight",
  Ctrl: "Control", Option: "Alt", AltGr: "AltGraph", Cmd: "Meta", Command: "Meta", Super: "Meta", Win: "Meta",
  Esc: "Escape", Return: "Enter", Del: "Delete", Ins: "Insert", PgUp: "PageUp", PgDn: "PageDown",
};

const BY_LOWER_CASE = new Map<string, Key>([
  ...NAMED_KEYS.map((name) => [name.toLowerCase(), name] as const),
  ...Object.entries(ALIASES).map(([alias, key]) => [alias.toLowerCase(), key] as const),
]);

export function isModifier(key: Key): boolean {
  return (MODIFIERS as readonly Key[]).includes(key);
}

export function isNamed(key: Key): key is NamedKey {
  return (NAMED_KEYS as readonly Key[]).includes(key);
}

/** Reads `a`, `Enter`, `ctrl+s` or `Control++`. Throws a `KeyNameError` with the nearest name. */
export function parseChord(text: string): Chord {
  // A plus is a key where a name is due, and a joint after one.
  const names = text.match(/^(?:\+|[^+]+)(?:\+(?:\+|[^+]+))*$/) === null
    ? [text]
    : [...`${text}+`.matchAll(/(\+|[^+]+)\+/g)].map(([, name]) => name.trim() || name);
  const keys = [...new Set(names.map(keyNamed))];
  const modifiers = MODIFIERS.filter((modifier) => keys.includes(modifier));
  // People write Control+S for the key that bears an S, and do not mean Shift by it.
  const isCommand = modifiers.includes("Control") || modifiers.includes("Meta") || modifiers.includes("Shift");
  const others = keys.filter((key) => !isModifier(key));
  return [...modifiers, ...others.map((key) => isCommand && /^[A-Z]$/.test(key) ? key.toLowerCase() : key)];
}

/** A chord as `parseChord` reads it. */
export function chordName(chord: Chord): string {
  return chord.map((key) => key === " " ? "Space" : key).join("+");
}

function keyNamed(name: string): Key {
  const character = name.normalize("NFC");
  if (/^[^\p{Cc}\p{Cs}]$/u.test(character)) return character;
  const key = BY_LOWER_CASE.get(name.toLowerCase());
  if (key !== undefined) return key;
  throw new KeyNameError(`unknown key ${quote(name)}: ${adviceFor(name)}`);
}

function adviceFor(name: string): string {
  // As tmux, Emacs and manuals write chords: C-s, ^S, Ctrl-S.
  const chord = name.replace(/^(C-|\^)(?=.)/, "Control+").replace(/^M-(?=.)/, "Alt+")
    .replace(/\b(ctrl|control|alt|shift)[- _](?=.)/gi, "$1+");
  const close = chord === name ? nearest(name, [...NAMED_KEYS, ...Object.keys(ALIASES)], 2) : [chord];
  const guess = close.length === 0 ? "" : `did you mean ${listOf(close.map((each) => quote(each)), "or")}? `;
  return `${guess}${guess === "" ? "a" : "A"} key is one character, a name such as "Enter", "ArrowUp" or "F1", or a ` +
    `chord such as "Control+s". Give several keys as a list, and text to screen/type`;
}
