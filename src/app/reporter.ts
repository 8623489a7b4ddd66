import type { LogLine } from "../host/service.ts";
import type { Host } from "../host/host.ts";
import { LOG_CHANNEL } from "../host/names.ts";
import { readerAndWriter } from "../system/byte_stream.ts";
import { settlesWithin } from "../system/delay.ts";
import { GatheredWriter } from "../system/gathered_writer.ts";
import { count } from "../text/wording.ts";

const MOST_BACKLOG = 4 * 1024 * 1024;
const FLUSH_MS = 500;

/** Writes to stderr for a running host. It never waits, so a stderr that nobody reads cannot stall the game. */
export class Reporter {
  readonly #writer = new GatheredWriter({ ...readerAndWriter(Deno.stdin, Deno.stderr), end: () => Promise.resolve() });
  #dropped = 0;

  say(text: string): void {
    if (this.#writer.backlog > MOST_BACKLOG) return void this.#dropped++;
    if (this.#dropped > 0) {
      this.#writer.write(`gabp-host: ${count(this.#dropped, "line")} not shown, as stderr was too slow\n`);
    }
    this.#dropped = 0;
    this.#writer.write(`${text}\n`);
  }

  /** Shows the host's warnings, and unless `quiet` the game's output. */
  follow(host: Host, quiet: boolean): void {
    host.reports.add((text) => this.say(`gabp-host: ${text}`));
    if (quiet) return;
    host.events.subscribe(LOG_CHANNEL, ({ payload }) => {
      const { stream, text } = payload as LogLine;
      if (stream !== "host") this.say(text);
    });
  }

  async flush(): Promise<void> {
    await settlesWithin(this.#writer.drainedTo(0), FLUSH_MS);
  }
}
