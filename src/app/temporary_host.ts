import type { Target } from "../client/target.ts";
import type { Hosting } from "./hosting.ts";
import { runThenStop } from "./lifetime.ts";
import type { RunningHost } from "./running_host.ts";

/**
 * Runs `work` against a host that nothing else can find, and stops the host after it or at a signal.
 * The game is launched by the first request that needs it. Returns the exit code of `work`, or `onSignal`.
 */
export async function onTemporaryHost(
  hosting: Hosting,
  work: (target: Target, signal: AbortSignal) => Promise<number>,
  onSignal: number,
): Promise<number> {
  const { running } = hosting;
  const stopping = new AbortController();
  running.onStop(() => stopping.abort(), "early");
  return await runThenStop(hosting, async () => {
    openAdapterPort(running);
    const transport = await running.serveGabp({ type: "tcp", address: "0" });
    const port = Number((transport as { address: string }).address);
    return await work({ port, token: running.token }, stopping.signal);
  }, onSignal);
}

function openAdapterPort(running: RunningHost): void {
  const port = running.manifest.adapters?.port;
  if (port === undefined) return;
  try {
    running.serveAdapters(port);
  } catch {
    // Another host has the port. A game that we launch learns ours from its environment.
    running.serveAdapters(0);
  }
}
