import type { AuditedOperation } from "../host/requests/audit_record.ts";
import type { Manifest } from "../manifest/manifest.ts";
import { isReservedTool } from "../service/names.ts";
import { delay } from "../system/delay.ts";
import { isSuspended } from "../system/process/process_table.ts";
import type { Program } from "../system/process/program.ts";
import { own } from "../text/json.ts";

// How long after its cause a game's reaction to Control+z, or to a thaw, is looked for.
const REACTION_MS = 2000;
const POLL_MS = 50;

/** Keeps a game frozen while that is wanted and nothing needs it. */
export class Pause {
  readonly #target: () => Program | undefined;
  #frozen?: Program;
  #needs = 0;
  #thawedAt = -Infinity;
  #wakesUntil?: number;

  /** `target` gives the game if it may be frozen now: not without `pause`, nor while it starts or stops. */
  constructor(target: () => Program | undefined) {
    this.#target = target;
  }

  get isFrozen(): boolean {
    return this.#frozen !== undefined;
  }

  get hasJustThawed(): boolean {
    return performance.now() - this.#thawedAt < REACTION_MS;
  }

  /** A game that suspends itself at Control+z has no shell to bring it back, so this does. */
  async undoSuspension(program: Program): Promise<void> {
    const isWatching = this.#wakesUntil !== undefined;
    this.#wakesUntil = performance.now() + REACTION_MS;
    if (isWatching) return;
    const members = [...program.members()];
    while (performance.now() < this.#wakesUntil && program.lives()) {
      if (!this.isFrozen && members.some(isSuspended)) program.signal("SIGCONT");
      await delay(POLL_MS);
    }
    this.#wakesUntil = undefined;
  }

  /** Lets the game run until the function that this returns is called, once. */
  letRun(): () => void {
    this.#needs++;
    this.update();
    return () => {
      this.#needs--;
      this.update();
    };
  }

  async whileRunning<T>(work: () => Promise<T>): Promise<T> {
    const done = this.letRun();
    try {
      return await work();
    } finally {
      done();
    }
  }

  /** To be called when the target may have changed. */
  update(): void {
    const wanted = this.#needs === 0 ? this.#target() : undefined;
    if (wanted === this.#frozen) return;
    if (this.#frozen !== undefined) this.#thawedAt = performance.now();
    this.#frozen?.thaw();
    this.#frozen = wanted;
    wanted?.freeze();
  }
}

/** Whether a request may need an answer from the game. In doubt it does: a frozen game would let it time out. */
export function needsRunningGame(operation: AuditedOperation | "look", name: string, manifest: Manifest): boolean {
  if (operation === "state/get" || operation === "state/set") return true;
  if (operation === "read") return mayAskGame(own(manifest.resources ?? {}, name));
  if (operation !== "call" && operation !== "task") return false;
  return isReservedTool(name) ? name === "host/wait" : mayAskGame(own(manifest.tools ?? {}, name));
}

/** Steps are requests of their own. */
function mayAskGame(entry: object = {}): boolean {
  return ("needs_game" in entry && entry.needs_game === true) ||
    !["shell", "file", "steps"].some((key) => key in entry);
}
