import { join } from "node:path";
import { delay } from "../../../src/system/delay.ts";
import { McpLoad } from "../mcp_load.ts";
import { hostFromSource } from "../servers.ts";
import type { Trial } from "./trial.ts";

export const RECORDING = "play.test.toml";

export interface Verdict {
  hasPassed: boolean;
  /** All that `gabp-host test` has printed. */
  output: string;
}

/** A game's developer, who records and replays with one home. A save that leaked into it would hide a bug. */
export class Developer {
  readonly #host: string[];

  constructor(home: string) {
    Deno.mkdirSync(home, { recursive: true });
    const info = new Deno.Command(Deno.execPath(), { args: ["info", "--json"] }).outputSync().stdout;
    const { denoDir } = JSON.parse(new TextDecoder().decode(info));
    const unset = ["CONFIG", "DATA", "STATE", "CACHE"].flatMap((it) => ["-u", `XDG_${it}_HOME`]);
    this.#host = ["env", ...unset, `HOME=${home}`, `DENO_DIR=${denoDir}`, "NO_COLOR=1", ...hostFromSource()];
  }

  /** Has an agent play the game in `folder` over MCP, and leaves `RECORDING` there. */
  async record(folder: string, { play, proof }: Trial): Promise<void> {
    await using mcp = await McpLoad.launch([...this.#host, "mcp"], folder);
    await mcp.call("host_record", { action: "start", fresh: true });
    let last: { isError?: true } = {};
    for (const { think = 0, call, args = {} } of play) {
      await delay(think * 1000);
      last = await mcp.request("tools/call", { name: call.replace("/", "_"), arguments: args });
      if (last.isError) throw new Error(`In ${folder}, ${call} gave ${JSON.stringify(last)}`);
    }
    const logs = JSON.stringify(await mcp.call("host_logs", {}));
    await mcp.call("host_record", { action: "stop", file: RECORDING });
    if (!(logs + JSON.stringify(last)).includes(proof)) {
      throw new Error(`The play in ${join(folder, RECORDING)} did not end with "${proof}". The game printed ${logs}`);
    }
  }

  /** Runs the scenarios in `folder`. A refusal to run them is no verdict, and throws. */
  async test(folder: string, ...flags: string[]): Promise<Verdict> {
    return await this.run(folder, "test", ...flags);
  }

  /** Likewise for any command whose exit code is a verdict. */
  async run(folder: string, ...words: string[]): Promise<Verdict> {
    const [program, ...args] = [...this.#host, ...words];
    const { code, stdout, stderr } = await new Deno.Command(program, { args, cwd: folder }).output();
    const output = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes)).join("");
    if (code > 1) throw new Error(`In ${folder}, gabp-host ${words[0]} has exited with ${code}:\n${output}`);
    return { hasPassed: code === 0, output };
  }
}
