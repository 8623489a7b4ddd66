import type { Host } from "../host/host.ts";
import { LOG_CHANNEL } from "../service/names.ts";
import type { LogLine } from "../service/service.ts";
import { readerAndWriter } from "../system/byte_stream.ts";
import { settlesWithin } from "../system/delay.ts";
import { GatheredWriter } from "../system/gathered_writer.ts";
import { printable } from "../text/printable.ts";
import { count } from "../text/wording.ts";
import { RepeatFilter } from "./repeat_filter.ts";

const MOST_BACKLOG = 4 * 1024 * 1024;
const FLUSH_MS = 500;
const LINE_FEED = 0x0a;

/** Writes to stderr for a running host. It never waits, so a stderr that nobody reads cannot stall the game. */
export class Reporter {
  readonly #stderr = readerAndWriter(Deno.stdin, Deno.stderr);
  readonly #writer = new GatheredWriter({ write: (bytes) => this.#write(bytes), end: () => Promise.resolve() });
  readonly #repeats = new RepeatFilter((text) => this.#show(text));
  #dropped = 0;
  #lost = 0;

  /** The text may quote a player or an adapter, so its control characters are shown and not obeyed. */
  say(text: string): void {
    this.#repeats.add(text);
  }

  /** Shows the host's warnings, and unless `quiet` the game's output. `label` tells them from those of other hosts. */
  follow(host: Host, quiet: boolean, label?: string): void {
    const prefix = label === undefined ? "" : `[${label}] `;
    host.reports.add((text) => this.say(`${prefix}gabp-host: ${text}`));
    if (quiet) return;
    host.events.subscribe(LOG_CHANNEL, ({ payload }) => {
      const { stream, text } = payload as LogLine;
      if (stream !== "host") this.say(prefix + text);
    });
  }

  async flush(): Promise<void> {
    this.#repeats.close();
    await settlesWithin(this.#writer.drainedTo(0), FLUSH_MS);
  }

  #show(text: string): void {
    if (this.#writer.backlog > MOST_BACKLOG) return void this.#dropped++;
    if (this.#dropped > 0) {
      this.#writer.write(`gabp-host: ${count(this.#dropped, "line")} not shown, as stderr was too slow\n`);
    }
    this.#dropped = 0;
    this.#writer.write(`${printable(text)}\n`);
  }

  /** Never fails, which would end the writer: a disk that is full now may have room later. */
  async #write(bytes: Uint8Array): Promise<void> {
    try {
      if (this.#lost > 0) {
        const note = `\ngabp-host: up to ${count(this.#lost, "line")} not shown, as stderr could not be written\n`;
        await this.#stderr.write(new TextEncoder().encode(note));
        this.#lost = 0;
      }
      await this.#stderr.write(bytes);
    } catch {
      for (let at = -1; (at = bytes.indexOf(LINE_FEED, at + 1)) !== -1;) this.#lost++;
    }
  }
}
