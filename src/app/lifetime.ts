import { onStopSignal } from "../system/process/stop_signals.ts";
import type { Hosting } from "./hosting.ts";

const UNCAUGHT = ["error", "unhandledrejection"];

/**
 * Runs `work` and then stops the host, also when `work` throws or a signal comes first. Returns the exit code of
 * `work`, or `onSignal`. A second signal kills the game instead of waiting for it.
 */
export async function runThenStop(
  { running, reporter }: Hosting,
  work: () => Promise<number>,
  onSignal = 0,
): Promise<number> {
  const signalled = Promise.withResolvers<number>();
  const stopListening = onStopSignal(stopSignals(), (isRepeat) => {
    if (isRepeat) running.kill();
    signalled.resolve(onSignal);
  });
  // A game that others depend on must not go down with a bug of ours.
  const onUncaught = (event: Event): void => {
    event.preventDefault();
    running.host.ownFault((event as PromiseRejectionEvent).reason ?? (event as ErrorEvent).error);
  };
  for (const type of UNCAUGHT) addEventListener(type, onUncaught);
  try {
    return await Promise.race([work(), signalled.promise]);
  } finally {
    await running.stop();
    await reporter.flush();
    stopListening();
    for (const type of UNCAUGHT) removeEventListener(type, onUncaught);
  }
}

function stopSignals(): Deno.Signal[] {
  if (Deno.build.os === "windows") return ["SIGINT", "SIGBREAK"];
  // Under nohup there is no terminal, and listening for SIGHUP would undo what nohup is for.
  const hasTerminal = [Deno.stdin, Deno.stdout, Deno.stderr].some((stream) => stream.isTerminal());
  return ["SIGINT", "SIGTERM", ...hasTerminal ? ["SIGHUP" as const] : []];
}
