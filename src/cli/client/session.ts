import { GabpClient } from "../../client/client.ts";
import { isWrongToken } from "../../client/reconnecting_link.ts";
import type { Target } from "../../client/target.ts";
import { onStopSignal } from "../../system/process/stop_signals.ts";
import { type Flag, INTERRUPTED, type Invocation, UsageError } from "../command.ts";
import { manifestChoice } from "../manifest_choice.ts";
import { chosenServer, SERVER_FLAGS } from "../server_choice.ts";
import { noteOtherManifest, noteTemporaryHost } from "./host_notes.ts";

const HELLO_TIMEOUT_MS = 20_000;

/** The flags of every client command. */
export const CLIENT_FLAGS: Record<string, Flag> = {
  json: { help: "Print bare JSON" },
  ...SERVER_FLAGS,
  timeout: {
    value: "TIME",
    help: "Give up on an answer after this long, such as 10s. Default: leave it to the server",
  },
};

/** The flags of a client command that can run a host of its own. */
export const TEMPORARY_HOST_FLAGS: Record<string, Flag> = {
  manifest: { value: "FILE", help: "Run a temporary host for this manifest, instead of using a running one" },
  verbose: { help: "Show the temporary host's game output on stderr" },
};

/** What a command works with. */
export interface Session {
  client: GabpClient;
  /** Aborted by Ctrl-C or SIGTERM. */
  signal: AbortSignal;
  /** The flags that make another command reach the same server, for advice. */
  serverWords: string[];
}

export interface SessionOptions {
  /** The command's name, if it takes `TEMPORARY_HOST_FLAGS`. */
  temporaryAs?: string;
  reconnect?: boolean;
  /** `GABP_TOKEN`, for a command that shows it even to a host that it finds by its bridge file. */
  token?: string;
}

/** Whether the command line asks for a temporary host. */
export function wantsTemporaryHost(invocation: Invocation): boolean {
  return invocation.has("manifest") || invocation.gameCommand !== undefined;
}

/** Connects to the server that the command line means, runs `work`, and leaves nothing open. Returns the exit code. */
export async function inSession(
  invocation: Invocation,
  { temporaryAs, reconnect = false, token }: SessionOptions,
  work: (session: Session) => Promise<number | void>,
): Promise<number> {
  const timeout = invocation.duration("timeout");
  const serverWords = ["manifest", ...Object.keys(SERVER_FLAGS)].filter((flag) => invocation.has(flag))
    .flatMap((flag) => [`--${flag}`, invocation.text(flag)!])
    .concat(invocation.gameCommand ? ["--", ...invocation.gameCommand] : []);

  const run = async (target: Target, signal: AbortSignal): Promise<number> => {
    let client: GabpClient | undefined;
    try {
      const helloTimeout = timeout ?? HELLO_TIMEOUT_MS;
      client = await GabpClient.connect({ ...target, reconnect, signal, helloTimeout, timeout: timeout ?? Infinity });
      return await work({ client, signal, serverWords }) ?? 0;
    } catch (error) {
      if (signal.aborted) return INTERRUPTED;
      throw isWrongToken(error) ? refusedToken(target) : error;
    } finally {
      await client?.close();
    }
  };

  if (wantsTemporaryHost(invocation)) {
    const flag = Object.keys(SERVER_FLAGS).find((each) => invocation.has(each));
    if (flag !== undefined) {
      const own = invocation.has("manifest") ? "--manifest" : `a game after "--"`;
      throw new UsageError(`--${flag} names a running server, and ${own} starts a temporary one: choose one`);
    }
    const { createHosting } = await import("../../app/hosting.ts");
    const { onTemporaryHost } = await import("../../app/temporary_host.ts");
    const hosting = await createHosting({ ...manifestChoice(invocation), quiet: !invocation.has("verbose") });
    noteTemporaryHost(hosting.running.manifest);
    return await onTemporaryHost(hosting, run, INTERRUPTED);
  }
  const again = (file: string): string[] => [temporaryAs!, ...invocation.typed, "--manifest", file];
  const target = chosenServer(invocation, temporaryAs === undefined ? undefined : again);
  noteOtherManifest(target);
  return await interruptibly((signal) => run({ ...target, token }, signal));
}

/** The first signal asks the work to end, and a second one ends the program. */
export async function interruptibly<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const stopListening = onStopSignal(
    Deno.build.os === "windows" ? ["SIGINT"] : ["SIGINT", "SIGTERM"],
    (isRepeat) => isRepeat ? Deno.exit(INTERRUPTED) : controller.abort(),
  );
  try {
    return await work(controller.signal);
  } finally {
    stopListening();
  }
}

export function refusedToken({ port, pipe, token }: Target): Error {
  return new Error(
    port !== undefined || pipe !== undefined || token !== undefined
      ? "The server refused the token in GABP_TOKEN: set it to the one that the server was started with"
      : "The server refused the token in the bridge file, which may be left from an earlier run: start the server again",
  );
}
