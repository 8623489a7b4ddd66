import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { Pump } from "../../src/system/pump.ts";
import { waitFor } from "../support/wait.ts";

Deno.test("chunks of a child's output, small and large, stay as they were while more is read", async () => {
  const args = ["eval", "--no-config", "await Deno.stdin.readable.pipeTo(Deno.stdout.writable)"];
  const child = new Deno.Command(Deno.execPath(), { args, stdin: "piped", stdout: "piped" }).spawn();
  const [sent, kept]: Uint8Array[][] = [[], []];
  const pump = new Pump(child.stdout, (chunk) => kept.push(chunk));
  const input = child.stdin.getWriter();
  for (const [at, size] of [3, 5, 200_000, 7, 40_000, 1].entries()) {
    sent.push(new Uint8Array(size).fill(at + 1));
    await input.write(sent[at]);
    await waitFor("the echo", () => Buffer.concat(kept).length === Buffer.concat(sent).length);
  }
  await input.close();
  await child.status;
  await pump.finish();
  assert.ok(Buffer.concat(kept).equals(Buffer.concat(sent)));
});
