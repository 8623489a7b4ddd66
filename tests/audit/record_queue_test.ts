import assert from "node:assert/strict";
import { RecordQueue } from "../../src/audit/record_queue.ts";

Deno.test("past its bound the queue drops the newest records, and a gap record says how many", async () => {
  const delivered: string[] = [];
  const queue = new RecordQueue({
    name: "a test",
    batchSize: 1000,
    deliver: (batch) => Promise.resolve(void delivered.push(...batch)),
  }, () => {});
  for (let n = 0; n < 20_005; n++) queue.add(String(n));
  await queue.close();
  assert.deepEqual([delivered.length, delivered.at(-2), JSON.parse(delivered.at(-1)!).dropped], [20_001, "19999", 5]);
});
