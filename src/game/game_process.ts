import { resolve } from "node:path";
import { HostError } from "../host/host_error.ts";
import { type Limits, requireRoom } from "../host/limits.ts";
import { withVariables } from "../actions/variables.ts";
import type { GameSettings } from "../manifest/manifest.ts";
import { milliseconds } from "../text/units.ts";
import { writableSink } from "../system/byte_stream.ts";
import { settlesWithin } from "../system/delay.ts";
import { GatheredWriter } from "../system/gathered_writer.ts";
import type { Program } from "../system/program.ts";
import type { Launch, Processes } from "../system/processes.ts";
import { Pump } from "../system/pump.ts";
import { textEncoder } from "../text/encoding.ts";
import { messageOf } from "../text/wording.ts";
import type { StreamName } from "../console/reply.ts";
import { GameConsole } from "../console/game_console.ts";
import { ADAPTER_PREFIX, type OutputOptions, OutputReader } from "../text/output_reader.ts";
import { inTerminal } from "./terminal.ts";

const NUDGE_MS = 500;
const LEFTOVER_GRACE_MS = 1000;

/** What one run of the game needs. */
export interface RunOptions {
  settings: GameSettings;
  folder: string;
  /** The variables that lead the game to the adapter socket. */
  env: Record<string, string>;
  processes: Processes;
  limits: Limits;
  onLine(stream: StreamName, text: string): void;
  adapter: OutputOptions["adapter"];
}

/** One run of the game: its process tree, its input, its output and its console. */
export class GameProcess {
  readonly input: GatheredWriter;
  readonly console: GameConsole;
  /** Resolves when the game has exited and its last output has been delivered. */
  readonly exited: Promise<Deno.CommandStatus>;
  readonly #tree: Program;

  /** Launches the game, or throws. */
  constructor(options: RunOptions) {
    const { settings, limits, onLine, adapter } = options;
    const launch = launchOf(options);
    this.#tree = options.processes.spawn(settings.tty ? inTerminal(launch) : launch);
    const { child } = this.#tree;
    this.input = new GatheredWriter(writableSink(child.stdin));

    const encodings = [settings.encoding ?? "utf-8"].flat();
    const reader = (stream: StreamName): OutputReader =>
      new OutputReader({
        limits,
        encodings,
        adapter: stream === "stdout" ? adapter : undefined,
        onLine: (text) => this.console.line(stream, text) && onLine(stream, text),
      });
    const readers = { stdout: reader("stdout"), stderr: reader("stderr") };
    const encode = textEncoder(encodings[0]);
    this.console = new GameConsole({
      unfinished: (stream) => readers[stream].unfinished.text,
      write: (line) => {
        requireRoom(this.input.backlog, limits);
        this.input.write(typedBytes(line, encode));
      },
    });
    const pumps = (["stdout", "stderr"] as const).map((stream) =>
      new Pump(child[stream], (chunk) => {
        readers[stream].push(chunk);
        this.console.heard(stream);
      })
    );
    this.exited = child.status.then(async (status) => {
      await Promise.all(pumps.map((pump) => pump.finish()));
      Object.values(readers).forEach((each) => each.end());
      this.input.end();
      return status;
    });
  }

  get pid(): number {
    return this.#tree.child.pid;
  }

  /** Ends the game and all that it started: by the `stop` line, then SIGTERM, then SIGKILL. */
  async stop(settings: GameSettings): Promise<void> {
    const patience = milliseconds(settings.stop_timeout ?? "10s");
    // Children that left the game's process group can be found only while the game is their parent.
    this.#tree.members();
    if (settings.stop !== undefined) {
      await this.#typeStop(settings.stop, milliseconds(settings.console?.gap ?? "50ms"), patience).catch(() => {});
    } else if (Deno.build.os === "windows") {
      // There is no SIGTERM, so the end of its input is the game's only warning.
      this.input.end();
      await settlesWithin(this.exited, LEFTOVER_GRACE_MS);
    }
    await this.#tree.end(patience / 2);
    await this.exited;
  }

  /** Ends what a game that has exited left running, which could hold its ports and files. */
  endLeftovers(): Promise<void> {
    return this.#tree.end(LEFTOVER_GRACE_MS);
  }

  async #typeStop(line: string, gap: number, patience: number): Promise<void> {
    const deadline = performance.now() + patience;
    await this.console.type(withVariables(line), gap);
    for (let left = patience; left > 0; left = deadline - performance.now()) {
      if (await settlesWithin(this.exited, Math.min(left, NUDGE_MS))) return;
      await this.console.type("", gap);
    }
  }
}

function launchOf({ settings, folder, env }: RunOptions): Launch {
  const own = Object.entries(settings.env ?? {}).map(([name, value]) => [name, withVariables(value)]);
  return {
    argv: settings.command!.map(withVariables),
    cwd: resolve(folder, withVariables(settings.cwd ?? ".")),
    env: { ...env, ...Object.fromEntries(own) },
    stdin: "piped",
  };
}

function typedBytes(line: string, encode: (text: string) => Uint8Array): Uint8Array {
  if (line.startsWith(ADAPTER_PREFIX)) {
    throw new HostError("bad-arguments", `a console line must not start with "${ADAPTER_PREFIX}", as adapter lines do`);
  }
  try {
    return encode(`${line}\n`);
  } catch (error) {
    throw new HostError("bad-arguments", `${messageOf(error)} (game.encoding)`);
  }
}
