import { delay } from "../system/delay.ts";
import { fileAt, filesMatching, findAgain, type LogFile } from "../system/files/log_files.ts";
import { type OutputOptions, OutputReader } from "../text/output/output_reader.ts";
import { LogCursor } from "./log_cursor.ts";

const POLL_MS = 100;
// A log that is rewritten and then grows past its old size looks appended to, unless a look comes in between.
const EAGER_POLL_MS = 10;
const EAGER_MS = 5000;
// So that a folder of thousands of logs takes no more than this share of the time.
const SEARCH_SHARE = 0.02;
const LONGEST_SEARCH_PAUSE_MS = 5000;

/**
 * Follows a log from its present end, through rotation, truncation, rewriting and late creation. With `*` in its path,
 * that is the match that was written last. It polls, because change notifications do not come from network drives and
 * container mounts, where servers often keep their logs.
 */
export class LogFollower {
  readonly #pattern: string;
  readonly #options: OutputOptions;
  /** By the files' ids, so that one that is renamed, or becomes the newest again, is not read twice. */
  readonly #cursors = new Map<string, LogCursor>();
  #current?: LogCursor;
  #nextSearch = 0;
  #eagerUntil = 0;
  #isClosed = false;

  constructor(pattern: string, options: OutputOptions) {
    this.#pattern = pattern;
    this.#options = options;
    // At once, so that nothing is missed of a game that is launched next.
    for (const file of filesMatching(pattern)) {
      const cursor = this.#cursorOf(file);
      cursor.skipToEnd(options.encodings);
      this.#current ??= cursor;
    }
    this.#follow();
  }

  /** Takes the news that the game is being launched, and may write the very same log again. */
  expectRewrite(): void {
    for (const cursor of this.#cursors.values()) cursor.expectsRewrite = true;
    this.#eagerUntil = performance.now() + EAGER_MS;
  }

  close(): void {
    this.#isClosed = true;
  }

  async #follow(): Promise<void> {
    while (!this.#isClosed) {
      await this.#look();
      await delay(this.#current?.expectsRewrite && performance.now() < this.#eagerUntil ? EAGER_POLL_MS : POLL_MS);
    }
  }

  async #look(): Promise<void> {
    const matches = await this.#search();
    const [newest] = matches ?? [];
    const last = this.#current;
    if (last !== undefined && newest?.id !== last.file.id) {
      // A game writes to its rotated log until it opens the next.
      const file = await findAgain(last.file);
      if (file !== undefined) await this.#readToEnd(last, file);
      if (file === undefined || newest !== undefined) {
        last.flush();
        this.#current = undefined;
      }
    }
    if (newest !== undefined) await this.#readToEnd(this.#current = this.#cursorOf(newest), newest);
    if (matches === undefined) return;
    const ids = new Set([this.#current?.file.id, ...matches.map(({ id }) => id)]);
    for (const id of this.#cursors.keys()) if (!ids.has(id)) this.#cursors.delete(id);
  }

  /** Gives undefined while no search is due. */
  async #search(): Promise<LogFile[] | undefined> {
    if (!this.#pattern.includes("*")) return [await fileAt(this.#pattern) ?? []].flat();
    const began = performance.now();
    if (began < this.#nextSearch) return undefined;
    const matches = filesMatching(this.#pattern);
    this.#nextSearch = began + Math.min((performance.now() - began) / SEARCH_SHARE, LONGEST_SEARCH_PAUSE_MS);
    return matches;
  }

  async #readToEnd(cursor: LogCursor, file: LogFile): Promise<void> {
    while (!this.#isClosed && cursor.advance(file)) await delay(0);
  }

  #cursorOf(file: LogFile): LogCursor {
    const cursor = this.#cursors.get(file.id) ?? new LogCursor(file, () => new OutputReader(this.#options));
    this.#cursors.set(file.id, cursor);
    return cursor;
  }
}
