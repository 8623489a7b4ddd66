import assert from "node:assert/strict";
import { join } from "node:path";
import { Folder } from "../support/folder.ts";
import { HostProcess, runHost } from "../support/host_process.ts";
import type { Lack } from "../support/needs.ts";
import { ROOT } from "../support/paths.ts";
import type { Peer } from "../support/peer.ts";
import { waitFor } from "../support/wait.ts";

/** One adapter in one real runtime, with its game from `tests/fixtures/adapters`. */
export interface Runtime {
  name: string;
  needs: Lack[];
  adapter: string;
  game: string;
  files?: Record<string, string | Uint8Array>;
  build?: string[];
  command: string[];
  hasStdio: boolean;
  /** Whether the game goes on while nobody reads its stdout. */
  queuesStdout?: boolean;
  /** False where the JSON parser is the engine's, and may get a number's last digits wrong. */
  hasExactNumbers?: boolean;
  /** Checks what only this language has. */
  also?: (peer: Peer) => Promise<void>;
}

export function fixture(name: string) {
  return Deno.readFileSync(join(ROOT, "tests/fixtures/adapters", name));
}

/** A folder in which the runtime's command starts the fixture game. */
export async function gameFolder({ adapter, game, files, build }: Runtime) {
  const folder = new Folder({
    ...files,
    [adapter]: Deno.readFileSync(join(ROOT, "adapters", adapter)),
    [game]: fixture(game),
  });
  if (build !== undefined) {
    const { code, stdout, stderr } = await runHost({ folder, program: build });
    assert.equal(code, 0, stdout + stderr);
  }
  return folder;
}

/** The game as a person starts it: in its folder, with none of the host's variables. */
export function startByHand({ command }: Runtime, folder: Folder, env: Record<string, string> = {}, ownsStdio = false) {
  return new HostProcess({ folder, program: command, env, ownsStdio });
}

/** A client of a host that the fixture's adapter has reached. */
export async function joinGame(host: HostProcess) {
  const peer = await host.connect();
  await waitFor(() => `the adapter's state, with:\n${host.stderr}`, async () => "world" in await stateOf(peer));
  return peer;
}

export async function stateOf(peer: Peer) {
  return (await peer.result("state/get", {})).state;
}

/** Starts `test/hold`, and returns its task once the game has reported progress. */
export async function hold(peer: Peer) {
  const { taskId } = await peer.call("test/hold");
  const progress = await waitFor("progress", async () => (await peer.call("host/task", { taskId })).progress);
  assert.deepEqual(progress, { progress: 1, total: 2, message: "half" });
  return taskId as string;
}
