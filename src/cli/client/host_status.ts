import { isOurHost } from "../../client/descriptors.ts";
import { ErrorCode, GabpError } from "../../gabp/error_codes.ts";
import { printableLine } from "../../text/printable.ts";
import { note } from "../output/print.ts";
import { gameText, type HostStatus } from "../output/status_text.ts";
import { noteStyle } from "../output/style.ts";
import type { Session } from "./session.ts";

/** How a gabp-host stands. Nothing for another server, or for a role that may not ask. */
export async function hostStatus({ client, signal }: Session): Promise<HostStatus | undefined> {
  return isOurHost(client) ? await ifOffered(client.callTool<HostStatus>("host/status", {}, { signal })) : undefined;
}

/** The result of a request, or nothing where the server does not offer it, or not to this client. */
export async function ifOffered<T>(request: Promise<T>): Promise<T | undefined> {
  const absent: number[] = [ErrorCode.noMethod, ErrorCode.noTool, ErrorCode.denied];
  try {
    return await request;
  } catch (error) {
    if (error instanceof GabpError && absent.includes(error.code)) return undefined;
    throw error;
  }
}

/** Explains why a list may lack what the game itself offers. */
export async function noteAbsentGame(session: Session): Promise<void> {
  const game = (await hostStatus(session))?.game;
  if (game === undefined || !["starting", "stopped", "exited"].includes(game.state)) return;
  const how = game.state === "starting" ? "is still starting" : `has ${gameText(game)}`;
  const isTemporary = ["--manifest", "--"].includes(session.serverWords[0]);
  const more = isTemporary ? "--verbose shows its output" : "host/logs has its output";
  note(noteStyle.yellow(printableLine(`The game ${how}, so the list may lack what it offers: ${more}.`)));
}
