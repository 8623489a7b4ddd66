import { Buffer } from "node:buffer";
import { stdioStream } from "../../system/byte_stream.ts";
import { settlesWithin } from "../../system/delay.ts";
import { announcedEncoding } from "../../text/encoding.ts";
import type { JsonObject } from "../../text/json.ts";
import { note } from "../output/print.ts";
import { jsonArguments } from "./argument_words.ts";

// A program that starts us often leaves our stdin open, with no thought of writing to it.
const UNASKED_WAIT_MS = 1000;

/** The JSON object on stdin, if there is one. Unless `isAsked` for with `-`, a silent stdin is not waited for. */
export async function stdinArguments(isAsked: boolean, signal: AbortSignal): Promise<JsonObject | undefined> {
  if (Deno.stdin.isTerminal()) {
    if (!isAsked) return undefined;
    note(`Type the arguments as JSON, then ${Deno.build.os === "windows" ? "Ctrl-Z and Enter" : "Ctrl-D"}:`);
  }
  const input = stdioStream();
  signal.addEventListener("abort", input.close);
  const first = input.read();
  if (!isAsked && !await settlesWithin(first, UNASKED_WAIT_MS)) {
    note(`Nothing came on stdin, so the call has no arguments. Add "-" to wait for them.`);
    return undefined;
  }
  const chunks: Uint8Array[] = [];
  for (let chunk = await first; chunk !== null; chunk = await input.read()) chunks.push(chunk.slice());
  signal.throwIfAborted();
  const bytes = Buffer.concat(chunks);
  const text = new TextDecoder(announcedEncoding(bytes)).decode(bytes);
  // With "-", nothing at all means that the command before the pipe has failed.
  return !isAsked && text.trim() === "" ? undefined : jsonArguments(text, "on stdin");
}
