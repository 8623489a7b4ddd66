import type { Path } from "../schema/violations.ts";
import { announcedEncoding } from "../text/encoding.ts";
import { ManifestError } from "./problem.ts";

/** Levels of tables and lists in a file. */
export const DEEPEST = 200;
export const TOO_DEEP = `It nests deeper than ${DEEPEST} levels, which is the limit`;

/** A manifest file that has been parsed. */
export interface Source {
  data: unknown;
  /** Looks up the line of each key. Only a manifest with a problem pays for this. */
  lines(): Promise<KeyLines>;
}

/** Where the keys of a file stand. */
export class KeyLines {
  readonly #lines = new Map<string, number>();

  /** Notes a key and the tables around it, unless they have come up before. */
  note(path: Path, line: number): void {
    for (let length = 1; length <= path.length; length++) {
      const key = JSON.stringify(path.slice(0, length));
      if (!this.#lines.has(key)) this.#lines.set(key, line);
    }
  }

  /** The line of the key, or for a missing one that of the nearest table around it. */
  lineOf(path: Path): number {
    return path.length === 0 ? 1 : this.#lines.get(JSON.stringify(path)) ?? this.lineOf(path.slice(0, -1));
  }
}

/** How a file is encoded. UTF-16 shows by its zeros, also without a byte-order mark. */
export function sourceEncoding(bytes: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  return bytes[1] === 0 && bytes[0] !== 0 ? "utf-16le" : bytes[0] === 0 ? "utf-16be" : announcedEncoding(bytes);
}

/** The text of a file, however an editor or PowerShell saved it, with plain line breaks. */
export function decodeSource(bytes: Uint8Array, file: string): string {
  const encoding = sourceEncoding(bytes);
  try {
    return withPlainBreaks(new TextDecoder(encoding, { fatal: true }).decode(bytes));
  } catch {
    const line = withPlainBreaks(new TextDecoder(encoding).decode(bytes)).split("\ufffd")[0].split("\n").length;
    const cause = encoding === "utf-8"
      ? "is not UTF-8; it looks like a legacy code page such as Windows-1252"
      : "is damaged";
    throw new ManifestError(file, [{ line, message: `The text ${cause}: save the file as UTF-8` }]);
  }
}

function withPlainBreaks(text: string): string {
  return text.replace(/\r*\n|\r/g, "\n");
}
