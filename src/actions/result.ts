import { Buffer } from "node:buffer";
import { HostError } from "../host/host_error.ts";
import { compilePattern, groupsOf } from "../text/pattern.ts";
import { bytes } from "../text/units.ts";
import { typedText } from "../schema/typed_text.ts";
import { nestsDeeperThan, parseExactJson } from "../text/json.ts";
import { plainText } from "../text/plain_text.ts";
import { messageOf, quote } from "../text/wording.ts";
import { type ActionContext, excerpt, type Output } from "./action.ts";
import { bareType, base64, decodeOutput, imageType } from "./media.ts";
import type { ResultKeys } from "./result_keys.ts";

const DEFAULT_MAX_OUTPUT = 65_536;
// So that an error can quote its cause, however small `max_output` is.
const SPARE_BYTES = 8192;
const TRUNCATED = { truncated: true };

/** How the outputs of one kind differ from plain text. */
export interface OutputTraits {
  /** It comes over the network, and so `limits.reply_size` bounds it. */
  isReply?: boolean;
  /** Without `output`, it is read as JSON where its type says so. */
  mayBeJson?: boolean;
  /** It may hold colour codes, which patterns are not to see. */
  isForTerminal?: boolean;
}

/** Turns an action's output into its result, as `output`, `match`, `match_all`, `fail` and `output_schema` say. */
export class ResultShape {
  readonly #entry: ResultKeys;
  readonly #traits: OutputTraits;
  readonly #context: Pick<ActionContext, "limits" | "redact">;
  readonly #maxOutput: number;
  readonly #match?: RegExp;
  readonly #fail?: RegExp;

  constructor(entry: ResultKeys, traits: OutputTraits, context: Pick<ActionContext, "limits" | "redact">) {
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
    return Math.min(this.ceiling.size, isText ? 2 * this.#maxOutput + SPARE_BYTES : Infinity);
  }

  /** Throws a `HostError` that quotes the output when it is not what the manifest expects. */
  shape(output: Output): unknown {
    const isJsonReply = this.#traits.mayBeJson && !this.#match && output.bytes.length > 0 &&
      /[/+]json$/.test(bareType(output.mimeType) ?? "");
    const kind = this.#entry.output ?? (isJsonReply ? "json" : "text");
    if (kind === "image" || kind === "json") this.requireWhole(output);
    if (kind === "image") return this.#image(output);
    const text = decodeOutput(output);
    // Patterns are written for what a person sees of a program's output.
    const searched = this.#traits.isForTerminal && (this.#match || this.#fail) ? plainText(text) : text;
    this.checkForFailure(searched);
    if (kind === "json") return this.#json(text);
    const result = this.#match === undefined
      ? this.#text(text, kind, output.overflowed)
      : this.#matches(searched, this.#match, output.overflowed);
    return typedText(result, this.#entry.output_schema, (name, text, type) => {
      throw this.#failure(`output_schema declares ${quote(name)} as ${type}, but the output had`, text);
    });
  }

  requireWhole({ overflowed }: Output): void {
    if (!overflowed) return;
    const { size, key } = this.ceiling;
    throw new HostError("failed", `the output is larger than ${size} bytes (limits.${key}), and cannot be cut`);
  }

  checkForFailure(text: string): void {
    const found = this.#fail?.exec(text);
    if (found) throw this.#failure("the output says", text.slice(text.lastIndexOf("\n", found.index) + 1) || text);
  }

  #text(whole: string, kind: "text" | "lines", overflowed: boolean): unknown {
    const trimmed = overflowed ? whole : whole.replace(/\r?\n$/, "");
    const text = cut(trimmed, this.#maxOutput);
    const flag = (overflowed || text.length < trimmed.length) && TRUNCATED;
    if (kind === "text") return { text, ...flag };
    const lines = whole === "" ? [] : (flag ? text.replace(/\r?\n?$/, "") : text).split(/\r?\n/);
    return { lines, ...flag };
  }

  #matches(text: string, pattern: RegExp, overflowed: boolean): unknown {
    if (!pattern.global) {
      const match = pattern.exec(text);
      if (match === null) throw this.#failure(`the output does not match ${pattern.source}:`, text);
      const groups = Object.entries(groupsOf(match));
      const kept = groups.map(([name, value]) => [name, cut(value, this.#maxOutput)]);
      const wasCut = kept.some(([, value], position) => value !== groups[position][1]);
      return { ...Object.fromEntries(kept), ...wasCut && TRUNCATED };
    }
    const matches: Record<string, string>[] = [];
    let size = 0;
    for (const match of text.matchAll(pattern)) {
      size += Buffer.byteLength(match[0]) + 1;
      if (size > this.#maxOutput + 1) return { matches, ...TRUNCATED };
      matches.push(match.groups === undefined ? { text: match[0] } : groupsOf(match));
    }
    return { matches, ...overflowed && TRUNCATED };
  }

  #json(text: string): unknown {
    const { json_depth } = this.#context.limits;
    let value: unknown;
    try {
      value = parseExactJson(text);
    } catch (error) {
      const place = /at position \d+/.exec(messageOf(error))?.[0];
      throw this.#failure(`the output is not JSON${place === undefined ? "" : ` (${place})`}:`, text);
    }
    if (!nestsDeeperThan(value, json_depth)) return value;
    throw new HostError("failed", `the output nests deeper than ${json_depth} levels (limits.json_depth)`);
  }

  #image(output: Output): unknown {
    const mimeType = imageType(output);
    if (mimeType !== undefined) return { mimeType, data: base64(output.bytes) };
    const text = decodeOutput(output);
    this.checkForFailure(text);
    throw this.#failure("the output is not a PNG, JPEG, GIF, WebP or BMP image:", text);
  }

  #failure(cause: string, text: string): HostError {
    return new HostError("failed", `${cause} ${excerpt(text, this.#context)}`);
  }
}

/** At most `size` bytes of the text, without splitting a character. */
export function cut(text: string, size: number): string {
  if (text.length * 3 <= size) return text;
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(Math.min(size, text.length * 3))).read);
}
