import { Buffer } from "node:buffer";

const LINE_FEED = 10;
const MARKS = [
  { encoding: "utf-8", bytes: Uint8Array.of(0xef, 0xbb, 0xbf) },
  { encoding: "utf-16le", bytes: Uint8Array.of(0xff, 0xfe) },
  { encoding: "utf-16be", bytes: Uint8Array.of(0xfe, 0xff) },
] as const;

/** An `encoding` key of the manifest: a label, or a list to try on each line. */
export type Encoding = string | readonly string[];

export interface Decoded {
  text: string;
  /** Whether some bytes were valid in no encoding, and stand as U+FFFD. */
  wasReplaced: boolean;
}

/** The byte-order mark that the bytes begin with. */
export function byteOrderMark(bytes: Uint8Array): typeof MARKS[number] | undefined {
  return MARKS.find((mark) => hasAt(bytes, 0, mark.bytes));
}

/** Whether the next bytes could still make a byte-order mark of these. */
export function mayBecomeMark(start: Uint8Array): boolean {
  return MARKS.some(({ bytes }) => start.length < bytes.length && hasAt(bytes, 0, start));
}

/** The encoding that a file's first bytes announce: UTF-16 by its byte-order mark, else UTF-8. */
export function announcedEncoding(bytes: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  return byteOrderMark(bytes)?.encoding ?? "utf-8";
}

/** The standard name of an encoding, or undefined for a label that names none. */
export function encodingName(label: string): string | undefined {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

/** The encodings to try on a text that begins with `start`, by their standard names. A byte-order mark always wins. */
export function encodingsFor(start: Uint8Array, setting: Encoding = "utf-8"): string[] {
  const names = [setting].flat().map((label) => encodingName(label) ?? "utf-8");
  const marked = byteOrderMark(start)?.encoding;
  // A runtime that marks its own lines as UTF-8 may share the stream with native code that writes in a code page.
  return marked === undefined || marked === names[0] ? names : [marked];
}

/** Whether a character of this encoding can hold the byte of a line break, so that it cannot be split undecoded. */
export function isUtf16(label: string): boolean {
  return encodingName(label)?.startsWith("utf-16") === true;
}

/**
 * Decodes with the first of `labels` in which the bytes are valid. Where none fits, the first replaces what it cannot
 * read. With `wasCut`, half a character at the end is dropped.
 */
export function textDecoder(labels: readonly string[]): (bytes: Uint8Array, wasCut?: boolean) => Decoded {
  const lenient = pieceDecoder(labels[0], false);
  const strict = labels.map((label) => pieceDecoder(label, true));
  return (bytes, wasCut = false) => {
    const text = lenient(bytes, wasCut);
    if (!text.includes("\ufffd")) return { text, wasReplaced: false };
    for (const decode of strict) {
      try {
        return { text: decode(bytes, wasCut), wasReplaced: false };
      } catch {
        // Not this encoding.
      }
    }
    return { text, wasReplaced: true };
  };
}

function pieceDecoder(label: string, fatal: boolean): (bytes: Uint8Array, wasCut: boolean) => string {
  const options = { fatal, ignoreBOM: true };
  const decoder = new TextDecoder(label, options);
  // A decoder keeps the half character that it holds back, so each cut piece gets its own.
  return (bytes, wasCut) =>
    wasCut ? new TextDecoder(label, options).decode(bytes, { stream: true }) : decoder.decode(bytes);
}

/** A whole output, file or reply as text, without its byte-order mark. A list of encodings is tried on each line. */
export function decodeText(bytes: Uint8Array, setting?: Encoding, wasCut = false): Decoded {
  const labels = encodingsFor(bytes, setting);
  const body = bytes.subarray(byteOrderMark(bytes)?.bytes.length);
  const whole = textDecoder(labels.slice(0, 1))(body, wasCut);
  if (!whole.wasReplaced || labels.length === 1) return whole;
  const decode = textDecoder(labels);
  const result = { text: "", wasReplaced: false };
  for (let start = 0, end = 0; start < body.length; start = end) {
    end = body.indexOf(LINE_FEED, start) + 1 || body.length;
    const { text, wasReplaced } = decode(body.subarray(start, end), wasCut && end === body.length);
    result.text += text;
    result.wasReplaced ||= wasReplaced;
  }
  return result;
}

/** Encodes in UTF-8, UTF-16 or a legacy code page, and throws a `RangeError` for a character that the page lacks. */
export function textEncoder(label: string): (text: string) => Uint8Array {
  const decoder = new TextDecoder(label);
  const utf8 = new TextEncoder();
  if (decoder.encoding === "utf-8") return (text) => utf8.encode(text);
  if (decoder.encoding === "utf-16le") return (text) => Buffer.from(text, "utf16le");
  if (decoder.encoding === "utf-16be") return (text) => Buffer.from(text, "utf16le").swap16();
  let table: Map<string, number[]> | undefined;
  return (text) =>
    Uint8Array.from([...text].flatMap((character) => {
      if (character < "\x80") return character.charCodeAt(0);
      const bytes = (table ??= reverseTable(decoder)).get(character);
      if (bytes === undefined) throw new RangeError(`${JSON.stringify(character)} cannot be written in ${label}`);
      return bytes;
    }));
}

// The platform decodes every code page but encodes only UTF-8, so we ask it what each one- and two-byte code means.
function reverseTable(decoder: TextDecoder): Map<string, number[]> {
  const table = new Map<string, number[]>();
  const learn = (bytes: number[]): boolean => {
    const character = decoder.decode(Uint8Array.from(bytes));
    if (character.includes("\ufffd")) return false;
    if (!table.has(character)) table.set(character, bytes);
    return true;
  };
  for (let lead = 0x80; lead <= 0xff; lead++) {
    if (learn([lead])) continue;
    for (let trail = 0x40; trail <= 0xfe; trail++) learn([lead, trail]);
  }
  return table;
}

/** Whether `bytes` hold `piece` at a position. */
export function hasAt(bytes: Uint8Array, position: number, piece: Uint8Array): boolean {
  if (position + piece.length > bytes.length) return false;
  for (let at = 0; at < piece.length; at++) if (bytes[position + at] !== piece[at]) return false;
  return true;
}
