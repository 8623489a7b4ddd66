/** @import { ToolForm } from "../messages.ts" */
import { act } from "./host.js";
import { notifyOf } from "./notices.js";

/** More than this many inputs behind, the game would go on long after the person has stopped. */
const MOST_WAITING = 50;
const MOST_KEYS = 1000;

/** @typedef {Record<string, unknown> & { keys?: string[], by?: number }} Arguments */

/** Sends a person's input to the screen tools, in order. What piles up meanwhile goes in one call. */
export class Input {
  /** @type {ToolForm[]} */
  tools = [];
  /** @type {{ tool: string, args: Arguments }[]} */
  #waiting = [];
  /** @type {Promise<void> | undefined} */
  #sending;

  /** @param {string} tool */
  has(tool) {
    return this.tools.some(({ name }) => name === tool);
  }

  /**
   * Resolves when nothing is left to send.
   * @param {string} tool
   * @param {Arguments} args
   */
  async send(tool, args) {
    if (!this.has(tool)) return;
    const last = this.#waiting.at(-1);
    const before = last?.tool === tool && !("hold" in args || "hold" in last.args) ? last.args : {};
    if (before.keys && args.keys && before.keys.length < MOST_KEYS) before.keys.push(...args.keys);
    else if (before.by && args.by) before.by = Math.max(-200, Math.min(200, before.by + args.by));
    else if (this.#waiting.length < MOST_WAITING) this.#waiting.push({ tool, args });
    await (this.#sending ??= this.#sendAll().finally(() => this.#sending = undefined));
  }

  async #sendAll() {
    for (let next; (next = this.#waiting.shift());) {
      const { tool, args } = next;
      // The live screen shows the outcome, so the tool need not wait for it.
      const canSkipLook = this.tools.find(({ name }) => name === tool)?.fields.some(({ name }) => name === "look");
      await act("run", { tool, json: JSON.stringify(canSkipLook ? { ...args, look: false } : args) }).catch(notifyOf);
    }
  }
}
