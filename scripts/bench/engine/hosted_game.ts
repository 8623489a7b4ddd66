import { join } from "node:path";
import { Load } from "../load.ts";
import { Server } from "../servers.ts";
import type { EngineGame } from "./games.ts";

/** Frames between two presses of Enter on the way into the play. */
export const GAP = 60;
const MOST_PRESSES = 100;

export interface Standing {
  frame: number;
  watch: Record<string, unknown>;
}

/** A game in its play, under a host of its own, with one seed and a new home. */
export class HostedGame {
  readonly #host: Server;
  readonly #load: Load;

  private constructor(host: Server, load: Load) {
    this.#host = host;
    this.#load = load;
  }

  static async start({ title, kind, command, watch, isPlaying }: EngineGame, folder: string): Promise<HostedGame> {
    const home = Deno.makeTempDirSync({ dir: join(folder, "..") });
    const host = await Server.host({
      manifest: [
        `[game]\ncommand = ${JSON.stringify(command)}\ncwd = ${JSON.stringify(folder)}`,
        ...Object.entries(homeVariables(home)).map(([name, path]) => `env.${name} = ${JSON.stringify(path)}`),
        `[engine]\nkind = "${kind}"\nseed = 1`,
        ...Object.entries(watch).map(([name, path]) => `watch.${name} = "${path}"`),
        `[limits]\ntimeout = "10m"`,
      ].join("\n"),
    });
    const game = new HostedGame(host, await Load.connect(host));
    host.discardOutput();
    try {
      for (let presses = 0; presses < MOST_PRESSES; presses++) {
        await game.step({ frames: 1, keys: ["Enter"] });
        if (isPlaying((await game.step({ frames: GAP - 1 })).watch)) return game;
      }
      throw new Error(`${MOST_PRESSES} presses of Enter have not started the play of ${title}`);
    } catch (error) {
      await game[Symbol.asyncDispose]();
      throw error;
    }
  }

  step(args: object): Promise<Standing> {
    return this.call("engine/step", args);
  }

  async call<T>(name: string, args: object = {}): Promise<T> {
    try {
      return await this.#load.call(name, JSON.stringify(args));
    } catch (cause) {
      const about = await Promise.all(["host/status", "host/logs"].map((tool) => this.#load.call(tool, "{}")));
      throw new Error(`${name} ${JSON.stringify(args)} has failed, with ${JSON.stringify(about)}`, { cause });
    }
  }

  /** What the game was launched with, such as its display and its silent sound device, but for the probe. */
  async variables(): Promise<Record<string, string>> {
    const { game: { pid } } = await this.call<{ game: { pid: number } }>("host/status");
    const pairs = Deno.readTextFileSync(`/proc/${pid}/environ`).split("\0").map((it) => it.split(/=(.*)/s));
    return Object.fromEntries(pairs.filter(([name]) => !/^(?:GABP_|PYTHONPATH$|$)/.test(name)));
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#load[Symbol.dispose]();
    await this.#host[Symbol.asyncDispose]();
  }
}

function homeVariables(home: string): Record<string, string> {
  return { HOME: home, XDG_DATA_HOME: home, XDG_CONFIG_HOME: home, XDG_CACHE_HOME: home };
}
