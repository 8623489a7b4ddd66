// deno-lint-ignore-file no-explicit-any
// What tests of windows share: a Tk program to steer, a desktop of their own, and a look at pictures.
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { decodePng } from "../../src/picture/decode_png.ts";
import { pixelsOf } from "../../src/picture/picture.ts";
import { openVirtualDisplay } from "../../src/screen/window/x11/displays.ts";
import { Processes } from "../../src/system/process/processes.ts";
import { type RunOptions, startHost } from "./host_process.ts";
import { ROOT } from "./paths.ts";
import type { Peer } from "./peer.ts";
import { waitFor } from "./wait.ts";

export const [BLUE, GREEN, RED, WHITE, BLACK] = [0x0000ff, 0x00ff00, 0xff0000, 0xffffff, 0];

/** The test's end of `window_game.tcl`, for `using`. Disposal ends the program. */
export class TkProgram {
  /** What it has reported, such as `down a .` or `press 1 20 30 .dialog`. */
  readonly said: string[] = [];
  readonly command: string[];
  readonly #listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  readonly #answers: string[] = [];
  #link?: Deno.Conn;

  constructor(opening = "") {
    const script = join(ROOT, "tests/fixtures/games/window_game.tcl");
    this.command = ["wish", script, String(this.#listener.addr.port), opening];
    this.#listen().catch(() => {});
  }

  /** Runs Tcl in it, and gives the result. An error there is thrown here. */
  async do(script: string) {
    const link = await waitFor("the Tk program to start", () => this.#link);
    await link.write(new TextEncoder().encode(`${script}\n`));
    await waitFor(`an answer to ${script}`, () => this.#answers.length > 0);
    const answer = this.#answers.shift()!;
    if (!answer.startsWith("0")) throw new Error(`${script} failed: ${answer.slice(2)}`);
    return answer.slice(2);
  }

  heard(line: string) {
    return waitFor(() => `"${line}" in:\n${this.said.join("\n")}`, () => this.said.includes(line));
  }

  [Symbol.dispose]() {
    this.#listener.close();
    this.#link?.close();
  }

  async #listen() {
    const link = this.#link = await this.#listener.accept();
    const [buffer, decoder] = [new Uint8Array(4096), new TextDecoder()];
    let rest = "";
    for (let length; (length = await link.read(buffer)) !== null;) {
      const lines = (rest + decoder.decode(buffer.subarray(0, length), { stream: true })).split("\n");
      rest = lines.pop()!;
      for (const line of lines) line.startsWith("answer ") ? this.#answers.push(line.slice(7)) : this.said.push(line);
    }
  }
}

/** An Xvfb that stands for the user's desktop, with the programs on it, for `await using`. */
export async function startDesktop() {
  const processes = new Processes();
  const display = await openVirtualDisplay({ width: 800, height: 600 }, processes);
  const env = { DISPLAY: display.env.DISPLAY, XAUTHORITY: display.env.XAUTHORITY };
  return {
    env,
    start(argv: string[]) {
      const program = processes.spawn({ argv, cwd: "/", env: { ...env, HOME: "/nonexistent" }, stdin: "null" });
      for (const output of [program.child.stdout, program.child.stderr]) output.pipeTo(new WritableStream());
      return program;
    },
    run: (...argv: string[]) => runOn(env, ...argv),
    /** The modifiers and buttons that are down, as the mask of X11's QueryPointer. */
    held: async () => (await display.server.connection.ask(38, 0, display.server.root))!.u16(24),
    async [Symbol.asyncDispose]() {
      await display.close();
      await processes.close(1000);
    },
  };
}

/** Runs an X program to its end, and gives all that it printed. */
export async function runOn(env: Record<string, string>, ...[program, ...args]: string[]) {
  const { stdout, stderr } = await new Deno.Command(program, { args, env }).output();
  return Buffer.concat([stdout, stderr]).toString().trim();
}

/** A host whose game is in a window, and a client of it, for `await using`. */
export async function playing(command: string[] | undefined, screen: object = {}, options: RunOptions = {}) {
  const manifest = { ...command && { game: { command } }, screen: { kind: "window", ...screen } };
  const host = await startHost({ manifest, ...options, env: { LC_ALL: "C.UTF-8", ...options.env } });
  return { host, peer: await host.connect(), [Symbol.asyncDispose]: () => host[Symbol.asyncDispose]() };
}

/** The picture in a tool's result. */
export function pictureIn(result: any) {
  const picture = decodePng(Buffer.from(result.data, "base64"));
  const colours = pixelsOf(picture).map((pixel) => pixel & 0xffffff);
  return {
    size: `${picture.width}x${picture.height}`,
    colours,
    at: (x: number, y: number) => colours[y * picture.width + x],
  };
}

/** Looks until there is a picture of which `holds` is true. */
export function lookUntil(peer: Peer, what: string, holds: (picture: ReturnType<typeof pictureIn>) => boolean) {
  let last = "";
  return waitFor(() => `${what}; last seen: ${last}`, async () => {
    const picture = await peer.call("screen/look").then(pictureIn, (error) => void (last = error.message));
    last = picture?.size ?? last;
    return picture !== undefined && holds(picture) && picture;
  });
}

/** The message with which a call fails. */
export async function refusal(peer: Peer, name: string, args: object = {}) {
  return (await peer.error("tools/call", { name, arguments: args })).message;
}
