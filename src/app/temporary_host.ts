import type { Target } from "../client/target.ts";
import type { Invocation } from "../cli/command.ts";
import { commandLine } from "../cli/command_line.ts";
import { hostingFor } from "./hosting.ts";
import { runThenStop } from "./lifetime.ts";
import { note } from "../cli/output/print.ts";
import type { RunningHost } from "./running_host.ts";
import { noteSecondCopy } from "../cli/client/other_host.ts";

/**
 * Runs `work` against a host that nothing else can find, and stops the host after it or at a signal.
 * The game is launched by the first request that needs it.
 */
export async function onTemporaryHost(
  invocation: Invocation,
  work: (target: Target, signal: AbortSignal) => Promise<number>,
  onSignal: number,
): Promise<number> {
  const { running, reporter } = await hostingFor(invocation, { quiet: !invocation.has("verbose") });
  if (running.manifest.path !== undefined) noteSecondCopy(running.manifest.path);
  const stopping = new AbortController();
  running.onStop(() => stopping.abort(), "early");
  return await runThenStop(running, reporter, async () => {
    openAdapterPort(running);
    const transport = await running.serveGabp({ type: "tcp", address: "0" });
    const port = Number((transport as { address: string }).address);
    return await work({ port, token: running.token }, stopping.signal);
  }, onSignal);
}

function openAdapterPort(running: RunningHost): void {
  const port = running.manifest.adapters?.port;
  if (port === undefined) return;
  if (running.manifest.game?.command === undefined) {
    note(
      `A game that you start yourself cannot find a temporary host: run "${commandLine()}", and leave --manifest out here.`,
    );
  }
  try {
    running.serveAdapters(port);
  } catch {
    // Another host has the port. A game that we launch learns ours from its environment.
    running.serveAdapters(0);
  }
}
