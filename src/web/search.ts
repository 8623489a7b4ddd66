// The page's searches. They go through all of a value, of which a row shows only the beginning.
import { printableLine } from "../text/printable.ts";
import type { Found } from "./messages.ts";
import { type Hide, wholeJson } from "./values.ts";

const AROUND = 40;

/** Finds a text in any letter case. */
export class Search {
  readonly #wanted: string;

  constructor(wanted: string = "") {
    this.#wanted = wanted.toLowerCase();
  }

  get isEmpty(): boolean {
    return this.#wanted === "";
  }

  /** Undefined unless one of the texts, which have had their secrets hidden, holds it. A row shows `shown` characters. */
  inTexts(texts: (string | undefined)[], shown: number): Found | undefined {
    if (this.isEmpty) return {};
    // In JSON, a quote or a backslash has been escaped.
    for (const wanted of new Set([this.#wanted, JSON.stringify(this.#wanted).slice(1, -1)])) {
      for (const text of texts) {
        const at = text?.toLowerCase().indexOf(wanted) ?? -1;
        if (at === -1) continue;
        const end = at + wanted.length;
        return end <= shown ? {} : { excerpt: printableLine(text!.slice(Math.max(0, at - AROUND), end + AROUND)) };
      }
    }
  }

  /** A value as JSON, and as a row words it: `n: 1, name: "Ada"`. */
  textsOf(value: unknown, hide: Hide): string[] {
    if (this.isEmpty || value === undefined) return [];
    const json = wholeJson(value, hide);
    if (!/[:,] /.test(this.#wanted)) return [json];
    const worded = (token: string, string?: string, colon?: string): string =>
      string === undefined ? ", " : colon ? `${string.slice(1, -1)}: ` : token;
    return [json, json.replace(/("[^"\\]*(?:\\.[^"\\]*)*")(:)?|,/g, worded)];
  }
}
