import type { Captured, ReplyEnding } from "../host/game_control.ts";
import type { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import { requireRoom } from "../service/limits.ts";
import type { GatheredWriter } from "../system/gathered_writer.ts";
import type { Encoding } from "../text/encoding.ts";
import { ADAPTER_PREFIX, type Line } from "../text/output/output_reader.ts";
import { promptMeasure } from "../text/output/prompt.ts";
import type { ConsolePlace, ConsoleSurroundings } from "./connection.ts";
import { GameConsole } from "./game_console.ts";
import { lineEncoder } from "./line_encoder.ts";
import type { RemoteConsole } from "./remote_console.ts";
import type { StreamName } from "./reply.ts";

// For a game that does not say when it is ready.
const UNANNOUNCED_START_MS = 20_000;
const OWN_STREAMS: StreamName[] = ["stdout", "stderr", "log"];
const HELD_BACK = "a game that holds its output back needs game.tty = true";

/** What the manifest says of the console. */
export interface ConsoleSettings {
  /** Absent for stdin. */
  place?: ConsolePlace;
  launchesGame: boolean;
  hasLogs: boolean;
  gap: number;
}

/** A run of the launched game. */
export interface ConsoleRun {
  input: GatheredWriter;
  unfinished(stream: StreamName): Line | undefined;
  encoding?: Encoding;
  prompt?: string;
  newline?: string;
  saysWhenReady: boolean;
}

/** The game's console, wherever the manifest puts it, across runs of the game and reloads. */
export class Consoles {
  readonly #game: Omit<ConsoleSurroundings, "output">;
  #settings: ConsoleSettings = { launchesGame: false, hasLogs: false, gap: 0 };
  #run?: ConsoleRun;
  #stdin?: GameConsole;
  #loading?: Promise<RemoteConsole>;
  #remote?: RemoteConsole;

  constructor(game: Omit<ConsoleSurroundings, "output">) {
    this.#game = game;
  }

  /** A connection stays while its settings do. */
  configure(settings: ConsoleSettings): void {
    const lasting = ({ place, launchesGame }: ConsoleSettings): string => JSON.stringify([place, launchesGame]);
    const isSame = lasting(settings) === lasting(this.#settings);
    this.#settings = settings;
    if (isSame) return;
    this.#closeRemote(new HostError("unavailable", "game.console has been changed"));
    if (this.#run !== undefined || !settings.launchesGame) this.#openRemote();
  }

  started(run: ConsoleRun): void {
    const encode = lineEncoder(run.encoding, run.newline);
    this.#run = run;
    this.#stdin = new GameConsole({
      streams: OWN_STREAMS,
      unfinished: run.unfinished,
      prompt: promptMeasure(run.prompt),
      needsNudges: true,
      advice: () => HELD_BACK,
      write: (lines) => {
        if (lines.some((line) => line.startsWith(ADAPTER_PREFIX))) {
          const rule = `a console line must not start with "${ADAPTER_PREFIX}", as adapter lines do`;
          throw new HostError("bad-arguments", rule);
        }
        requireRoom(run.input.backlog, this.#game.limits);
        lines.map(encode).forEach((bytes) => run.input.write(bytes));
      },
    });
    this.#openRemote(run.saysWhenReady ? 0 : UNANNOUNCED_START_MS);
  }

  /** Fails what waits for a game that has ended, or for a host that does. */
  close(reason: HostError): void {
    this.#run = undefined;
    this.#stdin?.close(reason);
    this.#closeRemote(reason);
  }

  /** Takes a line of the game's own output, which may be part of a reply. */
  line(stream: StreamName, line: Line): void {
    this.#stdin?.line(stream, line);
    this.#remote?.listener?.line(stream, line);
  }

  /** Takes the news that a piece of that output has been read. */
  heard(stream: StreamName): void {
    this.#stdin?.heard(stream);
    this.#remote?.listener?.heard(stream);
  }

  async exchange(command: string, ending: ReplyEnding, capacity: number, call: Call): Promise<Captured> {
    return await (await this.#console()).exchange(command, ending, capacity, call);
  }

  /** Types a person's line. It takes its turn among the calls, so that replies do not mix. */
  async interject(line: string): Promise<void> {
    await (await this.#console()).interject(line, this.#settings.gap);
  }

  /** Types a line of `game.stop`, which waits for no call. */
  async type(line: string): Promise<void> {
    await (await this.#console()).type(line, this.#settings.gap);
  }

  /** Says that the game is to get no more lines. */
  hangUp(): void {
    this.#remote?.hangUp();
  }

  #console(): Promise<RemoteConsole> | GameConsole {
    const console = this.#settings.place === undefined ? this.#stdin : this.#loading;
    if (console !== undefined) return console;
    const cause = this.#settings.launchesGame ? "is not running" : "is not launched by the host, and has no console";
    throw new HostError("unavailable", `the game ${cause}`);
  }

  #openRemote(startsWithinMs?: number): void {
    const { place } = this.#settings;
    if (place === undefined) return;
    const run = this.#run;
    const output: ConsoleSurroundings["output"] = {
      streams: run === undefined ? ["log"] : OWN_STREAMS,
      unfinished: (stream) => run?.unfinished(stream),
      advice: () => run !== undefined ? HELD_BACK : this.#settings.hasLogs ? undefined : "replies need game.logs",
    };
    this.#loading = import("./remote_console.ts").then(({ RemoteConsole }) =>
      this.#remote = new RemoteConsole(place, { ...this.#game, output }, startsWithinMs)
    );
  }

  #closeRemote(reason: HostError): void {
    this.#loading?.then((remote) => remote.close(reason));
    this.#loading = this.#remote = undefined;
  }
}
