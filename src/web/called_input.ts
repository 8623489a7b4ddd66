import { Call } from "../service/call.ts";
import { INPUT_TOOLS, type PersonInput } from "../service/takeover.ts";
import { defined, type JsonObject } from "../text/json.ts";
import { chordName, isModifier, isNamed, MODIFIERS } from "../text/key_names.ts";
import type { Tab } from "./tab.ts";

/** More than this many calls behind, the game would go on long after the person has stopped. */
const MOST_WAITING = 50;
const MOST = { keys: 1000, notches: 200 };
/** A key that is down for this long is being held, and is then pressed for as long again, until it is let go. */
const HOLD_MS = 250;
/** A pointer that has moved this far with its button down has dragged. */
const DRAG_PIXELS = 5;

type Args = JsonObject & { keys?: string[]; by?: number };

/** A person's input as whole calls, for a game whose `screen/…` tools are its adapter's or its manifest's. */
export class CalledInput {
  readonly #tab: Tab;
  readonly #onError: (error: unknown) => void;
  readonly #modifiers = new Set<string>();
  /** The chord of each other key that is down. */
  readonly #down = new Map<string, string>();
  readonly #waiting: { tool: string; args: Args }[] = [];
  #loneModifier?: string;
  #pressed?: { x?: number; y?: number };
  #timer?: ReturnType<typeof setTimeout>;
  #isHolding = false;
  #sending?: Promise<void>;

  constructor(tab: Tab, onError: (error: unknown) => void) {
    this.#tab = tab;
    this.#onError = onError;
  }

  give(input: PersonInput): void {
    if (input.type === "move" || input.type === "turn") return;
    if (input.type === "key") return this.#key(input);
    this.#loneModifier = undefined;
    if (input.type === "text") return void this.#send(INPUT_TOOLS.text, { text: input.text });
    const [{ x, y }, holding] = [input, chordName(this.#heldModifiers) || undefined];
    if (input.type === "wheel") return void this.#send(INPUT_TOOLS.wheel, { x, y, by: input.by, holding });
    const from = this.#pressed;
    this.#pressed = input.isDown ? { x, y } : undefined;
    if (input.isDown || from === undefined) return;
    const args = { ...from, button: input.button === "left" ? undefined : input.button, holding };
    if (Math.hypot(x! - from.x!, y! - from.y!) >= DRAG_PIXELS) this.#send("screen/drag", { ...args, to: [x, y] });
    else this.#send(INPUT_TOOLS.button, args);
  }

  /** Resolves when nothing is left to send. */
  async letGo(): Promise<void> {
    clearTimeout(this.#timer);
    this.#down.clear();
    await this.#sending;
  }

  get #heldModifiers(): string[] {
    return MODIFIERS.filter((it) => this.#modifiers.has(it));
  }

  #key({ key, isDown, isRepeat }: PersonInput & { type: "key" }): void {
    // A tool that cannot hold a key gets each repeat, and no modifier by itself.
    const canHold = this.#takes(INPUT_TOOLS.key, "hold");
    if (isRepeat && canHold) return;
    const isAlone = !isDown && (key === this.#loneModifier || (key === "Control" && this.#down.size > 0));
    this.#loneModifier = isDown && isModifier(key) && this.#down.size === 0 ? key : undefined;
    if (isAlone && canHold) this.#send(INPUT_TOOLS.key, { keys: [key] });
    if (isModifier(key)) return void this.#modifiers[isDown ? "add" : "delete"](key);
    if (!isDown) return void this.#down.delete(key);
    // Shift is part of the character that it makes.
    const held = this.#heldModifiers.filter((it) => it !== "Shift" || isNamed(key) || this.#modifiers.has("Control"));
    const chord = chordName([...held, key]);
    this.#send(INPUT_TOOLS.key, { keys: [chord] });
    if (!canHold) return;
    this.#down.set(key, chord);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#hold(), HOLD_MS);
  }

  async #hold(): Promise<void> {
    if (this.#isHolding) return;
    this.#isHolding = true;
    while (this.#down.size > 0 && this.#takes(INPUT_TOOLS.key, "hold")) {
      await this.#send(INPUT_TOOLS.key, { keys: [[...this.#down.values()].join("+")], hold: HOLD_MS / 1000 });
    }
    this.#isHolding = false;
  }

  #takes(tool: string, argument: string): boolean {
    return this.#tab.tool(tool)?.inputSchema.properties?.[argument] !== undefined;
  }

  /** What piles up meanwhile goes in one call. */
  async #send(tool: string, args: Args): Promise<void> {
    if (this.#tab.tool(tool) === undefined) return;
    const last = this.#waiting.at(-1);
    const before = last?.tool === tool && !("hold" in args || "hold" in last.args) ? last.args : {};
    if (before.keys && args.keys && before.keys.length < MOST.keys) before.keys.push(...args.keys);
    else if (before.by && args.by) before.by = Math.max(-MOST.notches, Math.min(MOST.notches, before.by + args.by));
    else if (this.#waiting.length < MOST_WAITING) this.#waiting.push({ tool, args });
    await (this.#sending ??= this.#sendAll().finally(() => this.#sending = undefined));
  }

  async #sendAll(): Promise<void> {
    for (let next; (next = this.#waiting.shift());) {
      // The live screen shows the outcome, so the tool need not wait for it.
      const args = defined({ ...next.args, look: this.#takes(next.tool, "look") ? false : undefined });
      await this.#tab.service.tools.call(next.tool, args, new Call()).catch((error) => {
        this.#down.clear();
        this.#onError(error);
      });
    }
  }
}
