import { Buffer } from "node:buffer";
import { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import type { Service } from "../service/service.ts";
import { traitsOf } from "../service/traits.ts";
import { isObject, type JsonObject, partAt } from "../text/json.ts";
import type { ScenarioOutcome, Snapshot } from "./outcome.ts";

const PATIENCE_MS = 5000;
/** To ask for a tool that there is not is to wait for a game that still starts. */
const ANNOUNCEMENT_MS = 1000;
/** A window goes with the game that crashes, so it is looked at this often beforehand. */
const WATCH_GAP_MS = 1000;
/** Steps that are faster than their pictures would else pile them up without end. */
const MOST_OPEN_LOOKS = 16;

/**
 * Looks at the screen beside a scenario, for its failure and its report. It lets no paused game run, leaves no record,
 * and never fails.
 */
export class Onlooker {
  readonly #service: Service;
  readonly #hide: (text: string) => string;
  readonly #calls = new Set<Call>();
  readonly #open = new Set<Promise<unknown>>();
  /** How the game may be looked at while the steps run, if at all. */
  #manner?: "between steps" | "at any time";
  /** Set for an engine that draws nothing, and still knows its text. */
  #onlyReads = false;
  #last?: { screen: Snapshot; at: number };
  #lookedAt = -Infinity;
  #timer?: ReturnType<typeof setInterval>;

  constructor(service: Service, hide: (text: string) => string) {
    this.#service = service;
    this.#hide = hide;
  }

  /** The seed of an engine's random numbers. */
  async seed(): Promise<number | undefined> {
    const seed = partAt(await this.#ask("host/status"), ["game", "seed"]);
    return typeof seed === "number" ? seed : undefined;
  }

  /** For a game that has started. A `screen/look` of its own is left alone, since that makes it run, and may do more. */
  async begin(): Promise<void> {
    if (traitsOf({ name: "", tags: await this.#tagsOfLook() }).recordAs !== "look") return;
    // A wait that is under way would take our look for its own, and in an engine then end at another frame.
    const { runFrames } = this.#service;
    const asked = runFrames ? this.#attempt((call) => runFrames.call(this.#service, 0, call)) : this.seed();
    const countsFrames = await asked !== undefined;
    this.#manner = countsFrames ? "between steps" : "at any time";
    if (!countsFrames) this.#timer = setInterval(() => this.keepUp(), WATCH_GAP_MS / 4);
    await this.keepUp();
  }

  /** `take` gets the screen as it is now. Unless the game waits meanwhile, this does not: its input would come later. */
  async glance(take?: (screen: Snapshot | undefined) => void): Promise<void> {
    if (this.#manner === undefined || this.#open.size >= MOST_OPEN_LOOKS) return;
    const look = this.#look().then(take).finally(() => this.#open.delete(look));
    this.#open.add(look);
    if (this.#manner === "between steps") await look;
  }

  /** Glances, if the last look is a while ago. */
  async keepUp(): Promise<void> {
    if (this.#open.size === 0 && performance.now() - this.#lookedAt >= WATCH_GAP_MS) await this.glance();
  }

  /** Takes note of the whole screen in a step's result, if that has it. */
  saw(result: unknown): Snapshot | undefined {
    const screen = isObject(result) && ("data" in result || "cursor" in result) ? this.#snapshotOf(result) : undefined;
    if (screen !== undefined) this.#last = { screen, at: this.#lookedAt = performance.now() };
    return screen;
  }

  /** Waits for the glances, and gives the latest screen. */
  async end({ looksAgain }: { looksAgain: boolean }): Promise<ScenarioOutcome["lastScreen"]> {
    clearInterval(this.#timer);
    const mayLook = looksAgain && (this.#manner !== undefined || (await this.#tagsOfLook())?.includes("read-only"));
    const [now] = await Promise.all([mayLook ? this.#look() : undefined, ...this.#open]);
    return now ?? (this.#last && { ...this.#last.screen, isEarlier: true });
  }

  close(): void {
    clearInterval(this.#timer);
    for (const call of this.#calls) call.cancel();
  }

  async #look(): Promise<Snapshot | undefined> {
    const at = this.#lookedAt = performance.now();
    let screen = this.#onlyReads ? undefined : this.#snapshotOf(await this.#ask("screen/look"));
    // Any screen but an engine's is read from its picture.
    if (screen === undefined && (this.#onlyReads || await this.seed() !== undefined)) {
      screen = this.#snapshotOf(await this.#ask("screen/read"));
      this.#onlyReads ||= screen !== undefined && this.#last === undefined;
    }
    if (screen !== undefined && at >= (this.#last?.at ?? 0)) this.#last = { screen, at };
    return screen;
  }

  async #tagsOfLook(): Promise<string[] | undefined> {
    return (await this.#attempt((call) => this.#service.tools.get("screen/look", call), ANNOUNCEMENT_MS))?.tags;
  }

  #ask(tool: string): Promise<unknown> {
    return this.#attempt((call) => this.#service.tools.call(tool, {}, call));
  }

  async #attempt<T>(request: (call: Call) => Promise<T> | undefined, patienceMs = PATIENCE_MS): Promise<T | undefined> {
    const call = new Call();
    call.isWatching = true;
    call.expireAfter(patienceMs);
    this.#calls.add(call);
    try {
      return await call.withInner(async (inner) => await request(inner));
    } catch (error) {
      if (!(error instanceof HostError)) throw error;
    } finally {
      this.#calls.delete(call);
      call.finish();
    }
  }

  #snapshotOf(result: unknown): Snapshot | undefined {
    const { mimeType, data, text, width, height }: JsonObject = isObject(result) ? result : {};
    if (typeof data === "string" && typeof mimeType === "string") {
      const size = typeof width === "number" && typeof height === "number" ? { width, height } : undefined;
      return { mimeType, bytes: Buffer.from(data, "base64"), size };
    }
    return typeof text === "string" ? { mimeType: "text/plain", bytes: Buffer.from(this.#hide(text)) } : undefined;
  }
}
