// What can be seen of a game between two inputs. Looking runs no frame, and leaves no record.
import { Buffer } from "node:buffer";
import { decodePng } from "../picture/decode_png.ts";
import type { Rectangle } from "../picture/picture.ts";
import { HostError } from "../service/host_error.ts";
import type { JsonObject } from "../text/json.ts";
import type { GameRun } from "./game_run.ts";
import { differenceOf, type Sketch, sketchOf } from "./sketch.ts";

/** A picture that is all new takes about as long to read as this many inputs take. */
const INPUTS_FOR_A_READ = 4;
const KEPT_READS = 500;

export type Line = Rectangle & { text: string };

export interface Sight {
  lines: Line[];
  /** The `watch` values and the like. */
  values: JsonObject;
  sketch?: Sketch;
  /** About how many inputs could have been given in the time that the look took. No clock decides that. */
  cost: number;
}

/** Looks at one playground's games. */
export class Eyes {
  readonly #run: GameRun;
  /** The text of pictures that have been read. */
  readonly #read = new Map<string, Line[]>();
  #lastRead?: Sketch;
  #isUndrawn = false;

  constructor(run: GameRun) {
    this.#run = run;
  }

  /** `result` is that of the last move, which is all that a game without a screen shows. */
  async look(components: string[], result?: unknown): Promise<Sight> {
    const { screen, service } = this.#run.playground;
    const values = components.length === 0 ? {} : await this.#ask((it) => service.state.get(components, undefined, it));
    const sight: Sight = { lines: [], values: { ...values }, cost: 0 };
    if (screen === undefined) return { ...sight, values: { ...values, result } };
    if (screen === "terminal") {
      const { cursor, cursorHidden, styles } = await this.#call("screen/look", { styles: true }) ?? {};
      const marks = { cursor: cursorHidden ? null : cursor, highlights: JSON.stringify(styles) };
      return { ...sight, lines: await this.#lines({}), values: { ...values, ...marks } };
    }
    const shown = this.#isUndrawn ? undefined : await this.#call("screen/look", {});
    const exact = screen === "engine" ? await this.#lines({ exact: true }) : [];
    if (typeof shown?.data !== "string") {
      this.#isUndrawn ||= screen === "engine" && !this.#run.isOver && this.#lastRead === undefined;
      return { ...sight, lines: exact };
    }
    const sketch = sketchOf(decodePng(Buffer.from(shown.data, "base64")));
    const known = exact.length > 0 ? exact : this.#read.get(sketch.hash);
    const cost = known ? 0 : INPUTS_FOR_A_READ * differenceOf(sketch, this.#lastRead);
    if (known === undefined || this.#lastRead === undefined) this.#lastRead = sketch;
    const lines = known ?? await this.#lines({});
    if (this.#read.size >= KEPT_READS) this.#read.clear();
    this.#read.set(sketch.hash, lines);
    return { ...sight, sketch, lines, cost };
  }

  async #lines(args: JsonObject): Promise<Line[]> {
    return (await this.#call("screen/read", args))?.lines as Line[] ?? [];
  }

  #call(tool: string, args: JsonObject): Promise<JsonObject | undefined> {
    return this.#ask((call) => this.#run.playground.service.tools.call(tool, args, call) as Promise<JsonObject>);
  }

  /** Nothing if the game has no answer, which the next input finds out too. */
  async #ask<T>(request: (call: GameRun["call"]) => Promise<T>): Promise<T | undefined> {
    try {
      return await this.#run.call.withInner((call) => request(Object.assign(call, { isWatching: true })));
    } catch (error) {
      this.#run.call.throwIfCancelled();
      if (!(error instanceof HostError)) throw error;
    }
  }
}
