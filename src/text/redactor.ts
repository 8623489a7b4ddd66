import { literalPattern } from "./pattern.ts";

// Hiding a shorter value, such as "1", would garble every line and hide nothing.
const SHORTEST_SECRET = 4;
/** V8 refuses a pattern of some thousand groups, so a longer secret is hidden in pieces. */
const LONGEST_PIECE = 500;
/** Each level of JSON inside JSON doubles a backslash. This is four levels. */
const MOST_BACKSLASHES = 16;

/** Each level of a URL inside a URL adds a "25". */
const PERCENT = "%(?:25){0,2}";
const BACKSLASH = `(?:\\\\|${PERCENT}5[Cc])`;
const ESCAPE = `${BACKSLASH}{1,${MOST_BACKSLASHES}}`;
const MAY_BE_ESCAPED = /[\\%&+]/;
const LETTER_ESCAPES: Record<string, string> = { "\b": "b", "\f": "f", "\n": "n", "\r": "r", "\t": "t" };
const ENTITIES: Record<string, string> = { "&": "amp", "<": "lt", ">": "gt", '"': "quot", "'": "apos" };

/**
 * Replaces the secrets in a text, and each line of one, also where they are escaped: for a URL, for JSON, for HTML or
 * as a string in source code, and for a URL or JSON inside another.
 */
export function redactor(secrets: Iterable<string>): (text: string) => string {
  const hidden = [...new Set([...secrets].flatMap((secret) => [secret, ...secret.split(/\r?\n/)]).flatMap(pieces))]
    .filter((secret) => secret.length >= SHORTEST_SECRET).sort((a, b) => b.length - a.length);
  if (hidden.length === 0) return (text) => text;
  const plain = new RegExp(hidden.map(literalPattern).join("|"), "g");
  // No encoder escapes these characters, and most secrets have no others.
  const spelled = hidden.map((secret) => secret.replace(/\\+|[^\w-]/gu, anySpelling)).join("|");
  const escaped = spelled === plain.source ? undefined : new RegExp(spelled, "g");
  // Most texts are keys and numbers that are shorter than any secret, and no escape is shorter than its character.
  const shortest = hidden.at(-1)!.length;
  return (text) =>
    text.length < shortest
      ? text
      : text.replace(escaped !== undefined && MAY_BE_ESCAPED.test(text) ? escaped : plain, "[hidden]");
}

/** Of equal length, so that none is too short to hide. */
function pieces(secret: string): string[] {
  const characters = [...secret];
  const count = Math.ceil(characters.length / LONGEST_PIECE);
  const start = (piece: number): number => Math.floor(piece * characters.length / count);
  return Array.from({ length: count }, (_, piece) => characters.slice(start(piece), start(piece + 1)).join(""));
}

// A character at a time, because each encoder escapes a different set.
function anySpelling(character: string): string {
  // One group for a whole run: with one for each, there would be countless ways to share the text out among them.
  if (character.startsWith("\\")) {
    const { length } = character;
    return `(?:(?:${ESCAPE}u005[Cc]){${length}}|${BACKSLASH}{${length},${length * MOST_BACKSLASHES}})`;
  }
  const point = character.codePointAt(0)!;
  const bytes = [...new TextEncoder().encode(character)];
  const inUrl = bytes.map((byte) => PERCENT + hex(byte, 2)).join("");
  const spellings = [
    inUrl,
    character.split("").map((half) => `${ESCAPE}u${hex(half.charCodeAt(0), 4)}`).join(""),
    // As Python prints bytes. Its text and Rust's differ from that and from JSON only beyond ASCII.
    bytes.map((byte) => `${ESCAPE}x${hex(byte, 2)}`).join(""),
    ...point > 0x7f ? [`${ESCAPE}(?:(?:x|U000)${hex(point, 2)}|u\\{${hex(point, 1)}\\})`] : [],
    `&(?:#0{0,3}${point}|#[xX]0{0,3}${hex(point, 1)}${character in ENTITIES ? `|${ENTITIES[character]}` : ""});`,
    ...character in LETTER_ESCAPES ? [ESCAPE + LETTER_ESCAPES[character]] : [],
    ...`"'/`.includes(character) ? [`${ESCAPE}(?:${character}|${inUrl})`] : [],
    ...character === " " ? [`\\+|${PERCENT}2[Bb]`] : [],
    // Last, or a secret that ends in "%" or "&" would leave the rest of its escape behind.
    literalPattern(character),
  ];
  return `(?:${spellings.join("|")})`;
}

/** In either case. */
function hex(value: number, digits: number): string {
  return value.toString(16).padStart(digits, "0").replace(/[a-f]/g, (digit) => `[${digit}${digit.toUpperCase()}]`);
}
