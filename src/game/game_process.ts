import { resolve } from "node:path";
import type { Home } from "../actions/action.ts";
import { withVariables } from "../actions/variables.ts";
import type { Consoles } from "../console/consoles.ts";
import { stopEntries } from "../manifest/entries.ts";
import type { GameSettings } from "../manifest/manifest.ts";
import type { Limits } from "../service/limits.ts";
import { writableSink } from "../system/byte_stream.ts";
import { delay } from "../system/delay.ts";
import { GatheredWriter } from "../system/gathered_writer.ts";
import type { Processes } from "../system/process/processes.ts";
import type { GameLaunch, Program } from "../system/process/program.ts";
import { Pump } from "../system/pump.ts";
import { processExists } from "../system/runtime.ts";
import { type Line, type OutputOptions, OutputReader } from "../text/output/output_reader.ts";
import { promptMeasure } from "../text/output/prompt.ts";
import { milliseconds } from "../text/units.ts";
import type { Attachment, Preparation } from "./attachment.ts";
import { TerminalInput } from "./terminal_input.ts";

const FORKED_POLL_MS = 200;

type StreamName = "stdout" | "stderr";

/** What one run of the game needs. */
export interface RunOptions {
  settings: GameSettings;
  home: Home;
  /** Variables for the game, besides the attachment's and the manifest's. */
  env: Record<string, string>;
  processes: Processes;
  limits: Limits;
  attachment: Attachment;
  consoles: Consoles;
  onLine(stream: StreamName, line: Line): void;
  adapter: OutputOptions["adapter"];
}

/** How a run ended. */
export interface Exit extends Pick<Deno.CommandStatus, "code" | "signal"> {
  /** Whether this is only the launcher's status, because the game outlived it. */
  isLaunchers?: boolean;
}

/** One run of the game: its process tree, its input and its output. */
export class GameProcess {
  readonly program: Program;
  readonly input: GatheredWriter;
  /** Resolves when the game has exited and its last output has been delivered. */
  readonly exited: Promise<Exit>;
  /** The game's process id, which after its launcher's exit is that of the first process left. */
  pid: number;
  /** Begins to read the output. Until then, no line can come before those who wait for it are in place. */
  readonly listen: () => void;
  readonly #readers: Record<StreamName, OutputReader>;

  /** Launches the game, or rejects. */
  static async launch(options: RunOptions): Promise<GameProcess> {
    const { attachment, processes } = options;
    try {
      const written = launchOf(options);
      const surroundings = { argv: [...written.argv], cwd: written.cwd, env: processes.environmentWith(written.env) };
      const preparation = await attachment.prepare?.(surroundings) ?? {};
      const { preload = [], terminal = written.terminal, argv = written.argv } = preparation;
      const env = { ...options.env, ...preparation.env, ...written.env, ...preparation.forcedEnv };
      if (preload.length > 0) env.LD_PRELOAD = [surroundings.env.LD_PRELOAD, ...preload].filter(Boolean).join(":");
      return new GameProcess(await processes.launch({ ...written, argv, env, terminal }), options, preparation);
    } catch (error) {
      attachment.ended?.();
      throw error;
    }
  }

  private constructor(program: Program, options: RunOptions, { terminal }: Preparation) {
    const { settings, limits, onLine, attachment, consoles } = options;
    // A screen echoes what is typed, which must not pass for the game's own adapter lines.
    const adapter = terminal?.kind === "screen" ? undefined : options.adapter;
    const { child } = this.program = program;
    this.pid = child.pid;
    const sink = writableSink(child.stdin);
    this.input = terminal?.kind === "screen" ? new TerminalInput(sink, child.discipline) : new GatheredWriter(sink);

    const { encoding, console: { prompt, newline } = {} } = settings;
    const reader = (stream: StreamName): OutputReader =>
      new OutputReader({
        limits,
        encodings: encoding,
        prompt: promptMeasure(prompt),
        isOnScreen: terminal?.kind === "screen",
        adapter: stream === "stdout" ? adapter : undefined,
        onLine: (_text, line) => {
          consoles.line(stream, line);
          onLine(stream, line);
        },
      });
    const readers = this.#readers = { stdout: reader("stdout"), stderr: reader("stderr") };
    consoles.started({
      input: this.input,
      unfinished: (stream) => stream === "stdout" || stream === "stderr" ? readers[stream].unfinished : undefined,
      encoding,
      prompt,
      // A console of Windows takes only the Enter key for the end of a line.
      newline: newline ?? (terminal?.kind === "screen" && Deno.build.os === "windows" ? "\r" : undefined),
      saysWhenReady: settings.ready !== undefined,
    });
    attachment.started?.({ program, input: this.input });
    const { promise, resolve } = Promise.withResolvers<void>();
    this.listen = resolve;
    this.exited = promise.then(() => this.#readUntilExit(options));
  }

  /** The text after the last line end of its output. */
  get unfinished(): string {
    return this.#readers.stdout.unfinished.text + this.#readers.stderr.unfinished.text;
  }

  async #readUntilExit({ settings, attachment, consoles }: RunOptions): Promise<Exit> {
    const { child } = this.program;
    const pumps = (["stdout", "stderr"] as const).map((stream) =>
      new Pump(child[stream], (chunk) => {
        const drawing = stream === "stdout" ? attachment.output?.(chunk) : undefined;
        this.#readers[stream].push(chunk);
        consoles.heard(stream);
        return drawing;
      })
    );
    const { code, signal } = await child.status;
    const isLaunchers = settings.forks && await this.#outliveLauncher();
    await Promise.all(pumps.map((pump) => pump.finish()));
    Object.values(this.#readers).forEach((each) => each.end());
    this.input.end();
    attachment.ended?.();
    return { code, signal, isLaunchers };
  }

  /** Waits for the end of all that a launcher has left running, and says whether there was any. */
  async #outliveLauncher(): Promise<boolean> {
    const { program } = this;
    if (!program.lives()) return false;
    do {
      if (this.pid === program.child.pid || !processExists(this.pid)) [this.pid = this.pid] = program.members();
      await delay(FORKED_POLL_MS);
    } while (program.lives());
    return true;
  }
}

/** The launch as the manifest has it. */
function launchOf({ settings, home }: RunOptions): GameLaunch {
  const filled = (text: string): string => withVariables(text, home.variables);
  const own = Object.entries(settings.env ?? {}).map(([name, value]) => [name, filled(value)]);
  const [signal] = stopEntries(settings).flatMap(({ entry }) => typeof entry === "object" && entry.signal || []).slice(
    -1,
  );
  return {
    argv: settings.command!.map(filled),
    cwd: resolve(home.folder, filled(settings.cwd ?? ".")),
    env: Object.fromEntries(own),
    stdin: "piped",
    terminal: settings.tty ? { kind: "console" } : undefined,
    forks: settings.forks,
    lastResort: { signal, graceMs: milliseconds(settings.stop_timeout ?? "5s") },
  };
}
