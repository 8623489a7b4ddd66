import { print } from "./print.ts";

const MOST_WAITING = 1000;

/** Prints lines as they come. Those that come during a write leave together, so that a burst does not pile up. */
export class LinePrinter {
  readonly #onFailure: (error: unknown) => void;
  #lines: string[] = [];
  #writing?: Promise<void>;
  #failure?: { error: unknown };

  constructor(onFailure: (error: unknown) => void) {
    this.#onFailure = onFailure;
  }

  /** Queues a line, and waits only while many are waiting. */
  async add(line: string): Promise<void> {
    this.#lines.push(line);
    this.#writing ??= this.#write();
    if (this.#lines.length >= MOST_WAITING) await this.flush();
  }

  /** Resolves when all is written. Throws as `print` does. */
  async flush(): Promise<void> {
    await this.#writing;
    if (this.#failure !== undefined) throw this.#failure.error;
  }

  async #write(): Promise<void> {
    try {
      while (this.#lines.length > 0) await print(this.#lines.splice(0).join("\n"));
      this.#writing = undefined;
    } catch (error) {
      this.#failure = { error };
      this.#onFailure(error);
    }
  }
}
