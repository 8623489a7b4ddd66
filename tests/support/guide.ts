import assert from "node:assert/strict";
import { join } from "node:path";
import { Agent } from "../mcp/agent.ts";
import { Folder } from "./folder.ts";
import { HostProcess, runHost } from "./host_process.ts";
import { HOST, ROOT } from "./paths.ts";

const EXECUTABLE = Deno.env.get("GABP_HOST_BIN");
const PARTS = new RegExp(
  [
    "^```(?<language>\\w+)\n(?<text>.*?)^```",
    "Change `(?<old>[^`]+)` to `(?<anew>[^`]+)` in `(?<file>[^`]+)`",
    "save this as `(?<target>[^`]+)`",
    "Ctrl-C, and then the host",
  ].join("|"),
  "gms",
);

/**
 * A reader who follows a page of docs/ in an empty folder, for `await using`. They type each line of an `sh` block,
 * and each line behind `$` in a `console` block, whose other lines must be printed; `…` stands for any text.
 * They save a `toml` block if the page says so, and otherwise find it in one of the folder's files.
 */
export class GuideReader {
  readonly folder = new Folder();
  readonly #page: string;
  /** The variables of the terminal that is in use. */
  #env: Record<string, string> = {};
  /** What runs until Ctrl-C, oldest first. */
  readonly #running: HostProcess[] = [];

  /** `adapt` makes the changes without which tests could not run side by side. */
  constructor(name: string, adapt = (page: string) => page) {
    this.#page = adapt(Deno.readTextFileSync(join(ROOT, "docs", name)));
  }

  /** Does all that stands under a heading. Each command must exit with 0, or the last one with `lastCode`. */
  async follow(heading: string, lastCode = 0) {
    const section = this.#page.split(/^#{2,} /m).find((text) => text.startsWith(heading));
    assert.ok(section, `no heading begins with "${heading}"`);
    let [target, code] = [undefined as string | undefined, 0];
    for (const { groups } of section.matchAll(PARTS)) {
      const { language, text, file, old, anew } = groups!;
      if (groups!.target) target = groups!.target;
      else if (file) this.folder.write(file, this.folder.read(file)!.replace(old, anew));
      else if (!language) await this.#interrupt();
      else if (language === "toml" && target) this.folder.write(target, text);
      else if (language === "toml") this.#find(text);
      else {
        for (const entry of text.trim().split(language === "sh" ? "\n" : /^\$ /m).filter(Boolean)) {
          assert.equal(code, 0, `the command before ${entry}`);
          code = await this.#type(entry, lastCode);
        }
      }
    }
    assert.equal(code, lastCode);
  }

  /** Starts an MCP client as `.mcp.json` says, with the variables that the reader has set. */
  agent() {
    const { mcpServers } = JSON.parse(this.folder.read(".mcp.json")!);
    const [{ command, args }] = Object.values<{ command: string; args: string[] }>(mcpServers);
    const at = args.indexOf("mcp");
    const program = [command, ...args.slice(0, at)];
    return Agent.onStdio({ folder: this.folder, env: this.#env, program, args: args.slice(at + 1) });
  }

  async #type(entry: string, otherCode: number) {
    const [line, ...shown] = entry.trim().split("\n");
    const [, name, value] = /^export (\w+)=(\S+)$/.exec(line) ?? [];
    if (name) return (this.#env[name] = value, 0);
    assert.match(line, /^gabp-host /);
    const script = line.replace("gabp-host ui", "$& --no-open").replace("gabp-host", 'exec "$$@"');
    const program = ["sh", "-c", script, "sh", ...EXECUTABLE ? [EXECUTABLE] : HOST];
    const options = { folder: this.folder, env: this.#env, program };
    const [, lasting] = /^gabp-host (serve|record)/.exec(line) ?? [];
    if (lasting) {
      this.#running.push(new HostProcess(options));
      this.#env = {};
      await this.#running.at(-1)!.said(lasting === "serve" ? /Bridge file/ : /Recording to/);
      return 0;
    }
    const { code, stdout, stderr } = await runHost(options);
    assert.ok(code === 0 || code === otherCode, `${line} exited with ${code}:\n${stdout}${stderr}`);
    const pattern = shown.filter((text) => text !== "…")
      .map((text) => `^${text.split("…").map(RegExp.escape).join(".*")}$`).join("[^]*");
    assert.match(stdout + stderr, new RegExp(pattern, "m"));
    return code;
  }

  #find(text: string) {
    const names = [...Deno.readDirSync(this.folder.path)].map(({ name }) => name).filter((it) => it.endsWith(".toml"));
    const files = names.map((name) => this.folder.read(name)!).join("\n");
    assert.ok(files.includes(text), `${text}\nis not in:\n${files}`);
  }

  async #interrupt() {
    while (this.#running.length > 0) {
      await using process = this.#running.pop()!;
      assert.equal((await process.stop("SIGINT")).code, 0, process.stderr);
    }
  }

  async [Symbol.asyncDispose]() {
    using _folder = this.folder;
    await using running = new AsyncDisposableStack();
    this.#running.forEach((process) => running.use(process));
  }
}
