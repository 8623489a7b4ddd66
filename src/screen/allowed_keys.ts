import { HostError } from "../service/host_error.ts";
import { type Chord, chordName, isModifier, type Key, KeyNameError, MODIFIERS, parseChord } from "../text/key_names.ts";
import { listOf, quote } from "../text/wording.ts";

/** What a desktop takes for itself. A chord that holds all the keys of one of these leaves the game. */
const LEAVES_ANY: Chord[] = [["Meta"], ["Alt", "Tab"]];
// deno-fmt-ignore
const LEAVES_A_WINDOW: Chord[] = [
  ...LEAVES_ANY, ["Control", "Alt"], ["Control", "Escape"], ["Alt", "Escape"], ["Alt", " "],
  ["Alt", "F1"], ["Alt", "F2"], ["Alt", "F4"], ["PrintScreen"],
];

/** Reads an agent's keys and text, and refuses what `screen.keys` does not allow. */
export class AllowedKeys {
  readonly #listed?: Set<string>;
  readonly #leaving: Chord[];

  constructor(listed: string[] | undefined, kind: "terminal" | "window") {
    this.#listed = listed && new Set(listed.map((text) => canonical(parseChord(text))));
    this.#leaving = kind === "window" ? LEAVES_A_WINDOW : LEAVES_ANY;
  }

  /** The listed keys, for a description or an error. */
  get list(): string | undefined {
    return this.#listed && (listOf([...this.#listed].map((name) => quote(name)), "and") || "none");
  }

  /** `argument` names where the text came from. */
  chord(text: string, argument: string): Chord {
    const chord = chordIn(text, argument);
    this.#require(chord);
    return chord;
  }

  /** Refuses keys that are each allowed, if they would not be as one chord. */
  together(keys: readonly Key[]): void {
    this.#require([...MODIFIERS.filter((it) => keys.includes(it)), ...new Set(keys.filter((it) => !isModifier(it)))]);
  }

  /** Closing a window does what Alt+F4 does on a desktop, so a list of keys must have that. */
  closing(): void {
    if (this.#listed === undefined || this.#listed.has("Alt+F4")) return;
    throw new HostError("denied", `closing the window needs "Alt+F4" in screen.keys, which allows: ${this.list}`);
  }

  /** The text with `\n` for each line break. An escape sequence or a Control-C must not get in as text. */
  text(given: string): string {
    const text = given.replace(/\r\n?/g, "\n");
    const [control] = /(?![\n\t])[\p{Cc}\p{Cs}]/u.exec(text) ?? [];
    if (control !== undefined) {
      const code = `U+${control.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`;
      const fix = `press keys such as "Escape" or "Control+c" with screen/press`;
      throw new HostError("bad-arguments", `argument "text" holds ${code}, which is not text: ${fix}`);
    }
    for (const each of new Set(text)) this.#require([each === "\n" ? "Enter" : each === "\t" ? "Tab" : each]);
    return text;
  }

  #require(chord: Chord): void {
    const listed = this.#listed;
    if (listed?.has(canonical(chord))) return;
    const name = quote(chordName(chord));
    const keys = chord.flatMap((key) => /^[A-Z]$/.test(key) && !listed?.has(key) ? ["Shift", key.toLowerCase()] : key);
    if (listed !== undefined && !keys.every((key) => listed.has(chordName([key])))) {
      throw new HostError("denied", `${name} is not among the keys that screen.keys allows: ${this.list}`);
    }
    if (this.#leaving.some((leaving) => leaving.every((key) => chord.includes(key)))) {
      throw new HostError("denied", `${name} would leave the game, so it is pressed only if screen.keys lists it`);
    }
  }
}

/** Reads a chord, whether or not it is allowed. */
export function chordIn(text: string, argument: string): Chord {
  try {
    return parseChord(text);
  } catch (error) {
    throw error instanceof KeyNameError
      ? new HostError("bad-arguments", `argument ${quote(argument)}: ${error.message}`)
      : error;
  }
}

/** `Shift+a` and `A` are one key. */
function canonical(chord: Chord): string {
  return chordName(chord).replace(/^Shift\+([a-z])$/, (_, letter: string) => letter.toUpperCase());
}
