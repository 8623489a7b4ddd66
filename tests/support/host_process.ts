// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { resolve } from "node:path";
import { Folder } from "./folder.ts";
import { denoCache, HOST } from "./paths.ts";
import { Peer } from "./peer.ts";
import { waitFor } from "./wait.ts";

export interface RunOptions {
  /** TOML text, written as gabp.toml, or data, written as gabp.json. */
  manifest?: string | object;
  files?: Record<string, string | Uint8Array>;
  /** A folder to run in, which the caller disposes of. Default: a new one. It is HOME too. */
  folder?: Folder;
  args?: string[];
  env?: Record<string, string>;
  /** Default: gabp-host from source. */
  program?: string[];
  /** Whether the test writes to stdin and reads stdout itself. */
  ownsStdio?: boolean;
}

/** gabp-host as a real process, for `await using`. Disposal checks all that its peers have received. */
export class HostProcess {
  readonly folder: Folder;
  readonly child: Deno.ChildProcess;
  /** Resolves once the process has ended and its output has been read. */
  readonly exited: Promise<Deno.CommandStatus>;
  stdout = "";
  stderr = "";
  /** The bridge file's content, once `listening` has resolved. */
  bridge: any;
  readonly #ownsFolder: boolean;
  readonly #peers: Peer[] = [];
  #hasExited = false;

  constructor({ manifest, files = {}, folder, args = [], env, program = HOST, ownsStdio }: RunOptions) {
    this.folder = folder ?? new Folder();
    this.#ownsFolder = folder === undefined;
    if (manifest !== undefined) this.writeManifest(manifest);
    for (const [name, content] of Object.entries(files)) this.folder.write(name, content);
    const inherited = Object.entries(Deno.env.toObject()).filter(([name]) => !/^GAB[PS]_|_proxy$/i.test(name));
    this.child = new Deno.Command(program[0], {
      args: [...program.slice(1), ...args],
      cwd: this.folder.path,
      clearEnv: true,
      env: { ...Object.fromEntries(inherited), HOME: this.folder.path, DENO_DIR: denoCache(), NO_COLOR: "1", ...env },
      stdin: ownsStdio ? "piped" : "null",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
    const reading = (ownsStdio ? ["stderr"] as const : ["stdout", "stderr"] as const).map(async (name) => {
      const decoder = new TextDecoder();
      for await (const chunk of this.child[name]) this[name] += decoder.decode(chunk, { stream: true });
    });
    this.exited = Promise.all([this.child.status, ...reading]).then(([status]) => (this.#hasExited = true, status));
  }

  get port() {
    return Number(this.bridge.transport.address);
  }

  writeManifest(manifest: string | object) {
    if (typeof manifest === "string") this.folder.write("gabp.toml", manifest);
    else this.folder.write("gabp.json", JSON.stringify(manifest, null, 2));
  }

  /** Waits for the greeting, and reads the bridge file that it names. */
  async listening() {
    const [, path] = await this.said(/Bridge file: (.*)\n/);
    this.bridge = JSON.parse(Deno.readTextFileSync(resolve(this.folder.path, path)));
    return this;
  }

  /** Waits until stderr matches. */
  said(pattern: RegExp) {
    return waitFor(() => `${pattern} in:\n${this.stderr}`, () => {
      const match = pattern.exec(this.stderr);
      assert.ok(match || !this.#hasExited, `The host exited without saying ${pattern}:\n${this.stderr}`);
      return match;
    });
  }

  /** A client that has said hello, or with `null` one that has not. */
  async connect(token: string | null = this.bridge.token) {
    const { type, address } = this.bridge.transport;
    return this.watch(await Peer.connect(type === "tcp" ? this.port : address, token ?? undefined));
  }

  /** Has a peer closed and checked at disposal. */
  watch(peer: Peer) {
    this.#peers.push(peer);
    return peer;
  }

  stop(signal: Deno.Signal = "SIGTERM") {
    try {
      this.child.kill(signal);
    } catch {
      // It has exited.
    }
    return this.exited;
  }

  async [Symbol.asyncDispose]() {
    this.#peers.forEach((peer) => peer.close());
    await this.stop();
    if (this.#ownsFolder) this.folder[Symbol.dispose]();
    this.#peers.forEach((peer) => peer.assertSound());
    assert.doesNotMatch(this.stderr, /Internal error|Uncaught/);
  }
}

/** Starts a host, and waits until it listens. */
export async function startHost(options: RunOptions) {
  const host = new HostProcess(options);
  try {
    return await host.listening();
  } catch (error) {
    await host[Symbol.asyncDispose]().catch(() => {});
    throw error;
  }
}

/** Runs a command line to its end. */
export async function runHost(options: RunOptions) {
  await using host = new HostProcess(options);
  const { code } = await host.exited;
  return { code, stdout: host.stdout, stderr: host.stderr };
}
