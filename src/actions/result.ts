import { Buffer } from "node:buffer";
import { typedText } from "../schema/typed_text.ts";
import { HostError } from "../service/host_error.ts";
import type { Decoded } from "../text/encoding.ts";
import { parseExactJson, textNestsDeeperThan } from "../text/json.ts";
import { plainText } from "../text/output/plain_text.ts";
import { terminalText } from "../text/output/terminal_text.ts";
import { compilePattern, groupsOf } from "../text/pattern.ts";
import { bytes } from "../text/units.ts";
import { messageOf, quote } from "../text/wording.ts";
import { type ActionContext, excerpt, type Output } from "./action.ts";
import { bareType, base64, decodeOutput, imageType } from "./media.ts";
import type { ResultKeys } from "./result_keys.ts";

const DEFAULT_MAX_OUTPUT = 65_536;
// So that an error can quote its cause, however small `max_output` is.
const SPARE_BYTES = 8192;
// A progress bar writes far more than is left to see of it.
const TERMINAL_BYTES = 4 * 1024 * 1024;
const REPLACED = "Some bytes could not be read, and stand as \ufffd: set the encoding in the manifest";
const TRUNCATED = { truncated: true };

/** How the outputs of one kind differ from plain text. */
export interface OutputTraits {
  /** It comes over the network, and so `limits.reply_size` bounds it. */
  isReply?: boolean;
  /** Without `output`, it is read as JSON where its type says so. */
  mayBeJson?: boolean;
  /** It is written for a terminal, and is read as one would show it. */
  isForTerminal?: boolean;
}

type Context = Pick<ActionContext, "limits" | "redact" | "warn">;

/** Turns an action's output into its result, as `output`, `match`, `match_all`, `fail` and `output_schema` say. */
export class ResultShape {
  readonly #entry: ResultKeys;
  readonly #traits: OutputTraits;
  readonly #context: Context;
  readonly #maxOutput: number;
  readonly #match?: RegExp;
  readonly #fail?: RegExp;
  #hasWarned = false;

  constructor(entry: ResultKeys, traits: OutputTraits, context: Context) {
    const { match, match_all, fail, max_output = DEFAULT_MAX_OUTPUT } = entry;
    this.#entry = entry;
    this.#traits = traits;
    this.#context = context;
    this.#maxOutput = bytes(max_output);
    this.#match = match !== undefined
      ? compilePattern(match)
      : match_all !== undefined
      ? compilePattern(match_all, "g")
      : undefined;
    this.#fail = fail === undefined ? undefined : compilePattern(fail);
  }

  /** The most that is ever read of this action's output, and the limit that says so. */
  get ceiling(): { size: number; key: string } {
    const key = this.#traits.isReply ? "reply_size" : "message_size";
    return { size: this.#context.limits[key], key };
  }

  /** How many bytes to keep. Patterns, JSON and images need the whole; text needs what is shown, even in UTF-16. */
  get capacity(): number {
    const { output = this.#traits.mayBeJson ? undefined : "text" } = this.#entry;
    const isText = (output === "text" || output === "lines") && !this.#match && !this.#fail;
    const spare = this.#traits.isForTerminal ? TERMINAL_BYTES : SPARE_BYTES;
    return Math.min(this.ceiling.size, isText ? 2 * this.#maxOutput + spare : Infinity);
  }

  /** Throws a `HostError` that quotes the output when it is not what the manifest expects. */
  shape(output: Output): unknown {
    const isJsonReply = this.#traits.mayBeJson && !this.#match && output.bytes.length > 0 &&
      /[/+]json$/.test(bareType(output.mimeType) ?? "");
    const kind = this.#entry.output ?? (isJsonReply ? "json" : "text");
    if (kind === "image" || kind === "json") this.requireWhole(output);
    if (kind === "image") return this.#image(output);
    const { text, wasReplaced } = this.decode(output);
    const shown = this.shown(text);
    this.checkForFailure(text, shown, output);
    if (kind === "json") {
      if (wasReplaced) this.warnOfReplaced(text);
      return this.#json(text, shown);
    }
    const result = this.#match === undefined
      ? this.#text(shown, kind, output.overflowed)
      : this.#matches(this.#traits.isForTerminal ? plainText(shown) : shown, this.#match, output);
    const typed = typedText(result, this.#entry.output_schema, (name, text, type) => {
      throw this.#failure(`output_schema declares ${quote(name)} as ${type}, but the output had`, text);
    });
    return { ...typed as object, ...this.#notes(output, wasReplaced, result as object) };
  }

  decode(output: Output): Decoded {
    return decodeOutput(output, this.#entry.encoding);
  }

  /** What a person would see of the text. */
  shown(text: string): string {
    return this.#traits.isForTerminal ? terminalText(text) : text;
  }

  requireWhole({ overflowed }: Output): void {
    if (overflowed) throw new HostError("failed", `${this.#tooLarge}, and cannot be cut`);
  }

  checkForFailure(written: string, shown: string, { overflowed }: Output): void {
    if (this.#fail === undefined) return;
    // A complaint counts even if the program has written over it.
    for (const text of this.#traits.isForTerminal ? new Set([plainText(shown), plainText(written)]) : [written]) {
      const found = this.#fail.exec(text);
      if (found) throw this.#failure("the output says", text.slice(text.lastIndexOf("\n", found.index) + 1) || text);
    }
    if (!overflowed) return;
    throw new HostError("failed", `${this.#tooLarge}, so its end cannot be checked with "fail". The action has run`);
  }

  /** For a result that has no place for a flag. */
  warnOfReplaced(text: string): void {
    if (this.#hasWarned) return;
    this.#hasWarned = true;
    const around = /.{0,20}\ufffd.{0,20}/u.exec(this.#context.redact(text))?.[0] ?? "";
    this.#context.warn?.(`An action's output has ${quote(around)}. ${REPLACED}`);
  }

  get #tooLarge(): string {
    const { size, key } = this.ceiling;
    return `the output is larger than ${size} bytes (limits.${key})`;
  }

  /** What is said beside a result, where that takes no group's name and breaks no schema. */
  #notes({ hint, overflowed }: Output, wasReplaced: boolean, result: object): object {
    const isPartial = overflowed && this.#match !== undefined;
    const hints = [hint, wasReplaced && REPLACED, isPartial && `Only the start was searched: ${this.#tooLarge}`];
    const notes = Object.entries({ replaced: wasReplaced, hint: hints.filter(Boolean).join(". ") });
    const isClosed = this.#entry.output_schema?.additionalProperties === false;
    return Object.fromEntries(notes.filter(([name, value]) => value && !isClosed && !(name in result)));
  }

  #text(whole: string, kind: "text" | "lines", overflowed: boolean): unknown {
    const trimmed = overflowed ? whole : whole.replace(/\r?\n$/, "");
    const text = cut(trimmed, this.#maxOutput);
    const flag = (overflowed || text.length < trimmed.length) && TRUNCATED;
    if (kind === "text") return { text, ...flag };
    const lines = whole === "" ? [] : (flag ? text.replace(/\r?\n?$/, "") : text).split(/\r?\n/);
    return { lines, ...flag };
  }

  #matches(text: string, pattern: RegExp, { overflowed, hint }: Output): unknown {
    // What reaches the cut may go on behind it, as a number does.
    const isWhole = (match: RegExpExecArray): boolean => !overflowed || match.index + match[0].length < text.length;
    if (!pattern.global) {
      const match = pattern.exec(text);
      if (overflowed && (match === null || !isWhole(match))) {
        throw new HostError("failed", `${this.#tooLarge}, and its start has no whole match for ${pattern.source}`);
      }
      if (match === null) throw this.#failure(`the output does not match ${pattern.source}:`, text, hint);
      const groups = Object.entries(groupsOf(match));
      const kept = groups.map(([name, value]) => [name, cut(value, this.#maxOutput)]);
      const wasCut = kept.some(([, value], position) => value !== groups[position][1]);
      return { ...Object.fromEntries(kept), ...(wasCut || overflowed) && TRUNCATED };
    }
    const matches: Record<string, string>[] = [];
    let size = 0;
    for (const match of text.matchAll(pattern)) {
      size += Buffer.byteLength(match[0]) + 1;
      if (size > this.#maxOutput + 1 || !isWhole(match)) return { matches, ...TRUNCATED };
      matches.push(match.groups === undefined ? { text: match[0] } : groupsOf(match));
    }
    return { matches, ...overflowed && TRUNCATED };
  }

  #json(written: string, shown: string): unknown {
    const { json_depth } = this.#context.limits;
    // JSON has no escape codes of its own, but a carriage return between its tokens is only space.
    const text = /^\s*[[{]/.test(written) && !written.includes("\x1b") ? written : shown;
    if (textNestsDeeperThan(text, json_depth) && /^\s*[[{]/.test(text)) {
      throw new HostError("failed", `the output nests deeper than ${json_depth} levels (limits.json_depth)`);
    }
    try {
      return parseExactJson(text);
    } catch (error) {
      const place = /at position \d+/.exec(messageOf(error))?.[0];
      throw this.#failure(`the output is not JSON${place === undefined ? "" : ` (${place})`}:`, text);
    }
  }

  #image(output: Output): unknown {
    const mimeType = imageType(output);
    if (mimeType !== undefined) return { mimeType, data: base64(output.bytes) };
    const { text } = this.decode(output);
    this.checkForFailure(text, this.shown(text), output);
    throw this.#failure("the output is not a PNG, JPEG, GIF, WebP or BMP image:", text);
  }

  #failure(cause: string, text: string, hint?: string): HostError {
    return new HostError("failed", `${cause} ${excerpt(text, this.#context)}${hint === undefined ? "" : `. ${hint}`}`);
  }
}

/** At most `size` bytes of the text, without splitting a character. */
export function cut(text: string, size: number): string {
  if (text.length * 3 <= size) return text;
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(Math.min(size, text.length * 3))).read);
}
