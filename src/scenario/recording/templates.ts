import { escapeBraces } from "../../steps/placeholders.ts";
import { emptyLike, isObject, type JsonObject } from "../../text/json.ts";

const MOST_HANDLES = 1000;
const HANDLE_KEY = /^(?:id|\w+(?:Id|_id))$/;
const HANDLE_LENGTH = { least: 8, most: 200 };
/** Stands for a secret that no variable of the manifest holds, such as a token. */
export const NAMELESS_SECRET = "{{env.SECRET}}";
const HOME = `{{env.${Deno.build.os === "windows" ? "USERPROFILE" : "HOME"}}}`;
/** What the host puts in the place of a secret. */
const HIDDEN = "[hidden]";

/** What the host knows to be secret, as of now. */
export interface Secrets {
  redact(text: string): string;
  /** The manifest's variables, each with its value. */
  variables(): [name: string, value: string][];
}

/** Turns values into what a step must say to get them back: data for TOML, in which each string is a template. */
export class Templates {
  readonly #secrets: Secrets;
  /** Ids that the game gave out, each with the placeholder that leads to it. */
  readonly #handles = new Map<string, string>();

  readonly #home?: string;

  /** `home` is the game's private one. */
  constructor(secrets: Secrets, home?: string) {
    this.#home = home;
    this.#secrets = secrets;
  }

  /** For a value that holds no secret. */
  of(value: unknown): unknown {
    return this.#of(value, false);
  }

  /** For a value that may. Each secret becomes `{{env.NAME}}`. */
  ofSecret(value: unknown): unknown {
    return this.#of(value, true);
  }

  /** Whether a text holds a secret, or held one before the host hid it. */
  isSecret(text: string): boolean {
    return text.includes(HIDDEN) || this.#secrets.redact(text) !== text;
  }

  isHandle(value: unknown): boolean {
    return this.#handles.has(value as string);
  }

  /** Notes the ids in a step's result, which may be others in a replay, and says whether there were new ones. */
  noteHandles(stepId: string, result: JsonObject): boolean {
    let hasNew = false;
    for (const key in result) {
      const value = result[key];
      if (typeof value !== "string" || value.length < HANDLE_LENGTH.least || value.length > HANDLE_LENGTH.most) {
        continue;
      }
      if (!HANDLE_KEY.test(key) || this.#handles.has(value) || this.isSecret(value)) continue;
      if (this.#handles.size === MOST_HANDLES) this.#handles.delete(this.#handles.keys().next().value!);
      this.#handles.set(value, `{{${stepId}.${key}}}`);
      hasNew = true;
    }
    return hasNew;
  }

  #of(value: unknown, mayBeSecret: boolean): unknown {
    if (typeof value === "string") {
      return mayBeSecret ? this.#withVariables(value) : this.#handles.get(value) ?? this.#withHome(value);
    }
    if (Array.isArray(value)) return value.map((item) => this.#of(item, mayBeSecret));
    if (isObject(value)) {
      const copy: JsonObject = emptyLike(value);
      for (const key of Object.keys(value)) {
        if (value[key] === undefined) continue;
        copy[mayBeSecret ? this.#secrets.redact(key) : key] = this.#of(value[key], mayBeSecret);
      }
      return copy;
    }
    if (typeof value === "boolean") return value;
    if (mayBeSecret && value !== null && this.isSecret(JSON.stringify(value))) {
      return this.#withVariables(JSON.stringify(value));
    }
    // TOML has no null, and no integer of any size.
    return Number.isFinite(value) ? value : `{{${JSON.stringify(value ?? null)}}}`;
  }

  #withHome(text: string): string {
    return this.#home === undefined ? literal(text) : text.split(this.#home).map(literal).join(HOME);
  }

  #withVariables(text: string): string {
    const hidden = this.#secrets.redact(text);
    if (hidden === text) return this.of(text) as string;
    const [longest] = this.#secrets.variables().filter(([, value]) => this.isSecret(value) && text.includes(value))
      .sort(([, a], [, b]) => b.length - a.length);
    if (longest === undefined) return hidden.split(HIDDEN).map(literal).join(NAMELESS_SECRET);
    return text.split(longest[1]).map((piece) => this.#withVariables(piece)).join(`{{env.${longest[0]}}}`);
  }
}

/** A template that gives exactly this text. TOML cannot hold half of a surrogate pair, even as an escape. */
function literal(text: string): string {
  const escaped = escapeBraces(text);
  return escaped.isWellFormed() ? escaped : escaped.replace(/\{?\p{Cs}/gu, (half) => `{{${JSON.stringify(half)}}}`);
}
