import { fileURLToPath } from "node:url";
import { join } from "node:path";
import { randomToken } from "../../src/system/token.ts";

export const TOKEN: string = randomToken();

const here = (file: string): string => fileURLToPath(new URL(file, import.meta.url));
/** The command line that runs a script of the benchmark. */
export const run = (
  file: string,
  ...flags: string[]
): string[] => [Deno.execPath(), "run", "-A", "--quiet", ...flags, here(file)];

/** The command line that `deno task start` runs. */
export function hostFromSource(...flags: string[]): string[] {
  return run("../../main.ts", "--unstable-lazy-dynamic-imports", ...flags);
}

export const GAME_MANIFEST = `[game]\ncommand = ${JSON.stringify(run("game.ts"))}\nadapter = true\n`;

/** One server under measurement, as a process of its own. */
export class Server {
  port = 0;
  /** What stands first in its requests. */
  readonly envelope: string;
  readonly #child: Deno.ChildProcess;
  readonly #stderr: ReadableStreamDefaultReader<string>;
  readonly #folder: string;

  private constructor(argv: string[], envelope: string, folder: string) {
    this.envelope = envelope;
    this.#folder = folder;
    const [program, ...args] = argv;
    const env = { GABP_TOKEN: TOKEN };
    this.#child = new Deno.Command(program, { args, env, cwd: folder, stdin: "null", stdout: "null", stderr: "piped" })
      .spawn();
    this.#stderr = this.#child.stderr.pipeThrough(new TextDecoderStream()).getReader();
  }

  /**
   * The host as `deno task start` runs it, from the folder `bundle`, or as an `executable`. It has the game behind it
   * and a manifest of `extraTools` more tools, or `manifest` instead.
   */
  static host({ extraTools = 0, isProbed = false, bundle = "", executable = "", manifest = "" } = {}): Promise<Server> {
    const folder = Deno.makeTempDirSync();
    const tools = Array.from(
      { length: extraTools },
      (_, n) =>
        `[tools."extra/t${n}"]\ndescription = "Tool ${n}."\nparams.slot = "string"\nshell = ["echo", "{{slot}}"]\n`,
    );
    Deno.writeTextFileSync(join(folder, "gabp.toml"), manifest || GAME_MANIFEST + tools.join(""));
    const flags = isProbed ? ["--v8-flags=--expose-gc", `--preload=${here("heap_probe.ts")}`] : [];
    const program = executable
      ? [executable]
      : bundle
      ? run(join(bundle, "main.js"), "--unstable-lazy-dynamic-imports", "--no-config", "--no-lock", "--no-npm")
      : hostFromSource(...flags);
    return Server.#start([...program, "--bridge-file", "bridge.json"], GABP, folder);
  }

  static floor(): Promise<Server> {
    return Server.#start([...run("floor.ts"), ...run("game.ts"), "--silent"], GABP);
  }

  static webSocketEcho(): Promise<Server> {
    return Server.#start(run("echo_server.ts"), "");
  }

  static console(): Promise<Server> {
    return Server.#start(run("console_server.ts"), "");
  }

  static jsonrpc(): Promise<Server> {
    return Server.#start(run("jsonrpc_server.ts"), `"jsonrpc":"2.0"`);
  }

  static async #start(argv: string[], envelope: string, folder = Deno.makeTempDirSync()): Promise<Server> {
    const server = new Server(argv, envelope, folder);
    server.port = await server.#numberAfter(/listening on 127\.0\.0\.1:(\d+) /);
    return server;
  }

  /** Resident memory in MB, of this process alone. */
  memory(): number {
    return Number(/VmRSS:\s*(\d+)/.exec(Deno.readTextFileSync(`/proc/${this.#child.pid}/status`))![1]) / 1024;
  }

  /** Reads its stderr from now on, as a terminal would, for a host that shows its game's output there. */
  async discardOutput(): Promise<void> {
    while (!(await this.#stderr.read()).done);
  }

  openFiles(): number {
    return [...Deno.readDirSync(`/proc/${this.#child.pid}/fd`)].length;
  }

  /** The heap in MB after a collection. Only for a probed host. */
  async heap(): Promise<number> {
    this.#child.kill("SIGUSR2");
    return await this.#numberAfter(/heap (\d+) /) / 2 ** 20;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#child.kill();
    await this.#child.status;
    await this.#stderr.cancel();
    Deno.removeSync(this.#folder, { recursive: true });
  }

  async #numberAfter(pattern: RegExp): Promise<number> {
    let said = "";
    while (!pattern.test(said)) {
      const { value } = await this.#stderr.read();
      if (value === undefined) throw new Error(`A server has ended:\n${said}`);
      said += value;
    }
    return Number(pattern.exec(said)![1]);
  }
}

const GABP = `"v":"gabp/1","type":"request"`;
