import { readerAndWriter } from "../../system/byte_stream.ts";
import { printableJson } from "../../text/printable.ts";
import { messageOf } from "../../text/wording.ts";

const utf8 = new TextEncoder();
const stdout = readerAndWriter(Deno.stdin, Deno.stdout);

/** Whoever read our stdout has had enough, as `head` does. That is no failure. */
export class OutputClosed extends Error {}

/** Writes a result and a line break to stdout. */
export async function print(text: string): Promise<void> {
  try {
    await stdout.write(utf8.encode(`${text}\n`));
  } catch (error) {
    if (error instanceof Deno.errors.BrokenPipe) throw new OutputClosed();
    throw new Error(`Cannot write the output: ${messageOf(error)}`);
  }
}

/** For a command whose exit code is its verdict: a reader that has left must not turn a failure into 0. */
export async function printIfRead(text: string): Promise<void> {
  await print(text).catch((error) => error instanceof OutputClosed || Promise.reject(error));
}

/** Writes bare JSON: on one line for a program, and indented for a person. */
export function printJson(value: unknown): Promise<void> {
  return print(printableJson(value, Deno.stdout.isTerminal() ? 2 : undefined));
}

/** Writes what is not a result to stderr. */
export function note(text: string, end = "\n"): void {
  const bytes = utf8.encode(text + end);
  try {
    for (let at = 0; at < bytes.length;) at += Deno.stderr.writeSync(bytes.subarray(at));
  } catch {
    // Nobody reads it.
  }
}
