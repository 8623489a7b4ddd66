import { dirname } from "node:path";
import { readerAndWriter } from "../system/byte_stream.ts";
import { messageOf } from "../text/wording.ts";
import type { RecordSink } from "./record_queue.ts";

const APPEND = { append: true, create: true, mode: 0o600 };

/** Appends a line for each record. The file is opened for each batch, so it may be rotated. Throws if it cannot be. */
export function auditFile(path: string): RecordSink {
  try {
    Deno.mkdirSync(dirname(path), { recursive: true });
    Deno.openSync(path, APPEND).close();
  } catch (error) {
    throw new Error(`Cannot open the audit file (${messageOf(error)}): change audit.file`);
  }
  return {
    name: `the audit file ${path}`,
    batchSize: 1000,
    async deliver(records: string[]): Promise<void> {
      const file = await Deno.open(path, APPEND);
      try {
        const { size } = await file.stat();
        await readerAndWriter(file, file).write(new TextEncoder().encode(`${records.join("\n")}\n`)).catch(
          async (error) => {
            // A full disk takes part of a batch, and half a line would spoil the file.
            await file.truncate(size).catch(() => {});
            throw error;
          },
        );
      } finally {
        file.close();
      }
    },
  };
}
