import type { Reporter } from "./reporter.ts";
import type { RunningHost } from "./running_host.ts";

// Ctrl-C reaches a launcher such as npm too, which passes it on: that is not the user asking twice.
const SAME_REQUEST_MS = 500;

/**
 * Runs `work` and then stops the host, also when `work` throws or a signal comes first. Returns the exit code of
 * `work`, or `onSignal`. A second signal kills the game instead of waiting for it.
 */
export async function runThenStop(
  running: RunningHost,
  reporter: Reporter,
  work: () => Promise<number>,
  onSignal = 0,
): Promise<number> {
  const signalled = Promise.withResolvers<number>();
  let firstAt: number | undefined;
  const listener = (): void => {
    firstAt ??= performance.now();
    if (performance.now() - firstAt > SAME_REQUEST_MS) running.kill();
    signalled.resolve(onSignal);
  };
  const signals = stopSignals();
  for (const signal of signals) Deno.addSignalListener(signal, listener);
  // A game that others depend on must not go down with a bug of ours.
  const onUncaught = (event: Event): void => {
    event.preventDefault();
    running.host.ownFault((event as PromiseRejectionEvent).reason ?? (event as ErrorEvent).error);
  };
  for (const type of ["error", "unhandledrejection"]) addEventListener(type, onUncaught);
  try {
    return await Promise.race([work(), signalled.promise]);
  } finally {
    await running.stop();
    await reporter.flush();
    for (const signal of signals) Deno.removeSignalListener(signal, listener);
  }
}

function stopSignals(): Deno.Signal[] {
  if (Deno.build.os === "windows") return ["SIGINT", "SIGBREAK"];
  // Under nohup there is no terminal, and listening for SIGHUP would undo what nohup is for.
  const hasTerminal = [Deno.stdin, Deno.stdout, Deno.stderr].some((stream) => stream.isTerminal());
  return ["SIGINT", "SIGTERM", ...hasTerminal ? ["SIGHUP" as const] : []];
}
