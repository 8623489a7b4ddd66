import assert from "node:assert/strict";
import { MOST_RECENT_CALLS, RECENT_CALLS_SIZE, RecentCalls } from "../../../src/host/requests/recent_calls.ts";
import { Call } from "../../../src/service/call.ts";

const CLIENT = { identity: { name: "owner" }, origin: { via: "gabp", peer: "here" }, isAuthors: false } as const;
const begin = (calls: RecentCalls, args: unknown) => calls.begin(CLIENT, "call", "a/b", args, new Call());

Deno.test("the latest calls are kept in order, and one that ends after it was forgotten takes no room", () => {
  const calls = new RecentCalls();
  const slow = begin(calls, {});
  for (let n = 1; n <= 450; n++) calls.end(begin(calls, { n }), n);
  calls.end(slow, "x".repeat(1000));
  assert.equal(slow.result, undefined);
  assert.deepEqual(calls.all().map((it) => it.result), Array.from({ length: MOST_RECENT_CALLS }, (_, at) => 251 + at));
});

Deno.test("large results make room by age, and the arguments of their calls stay", () => {
  const calls = new RecentCalls();
  const picture = { data: "x".repeat(1e6) };
  for (let n = 0; n < 500; n++) calls.end(begin(calls, { n }), picture);
  const all = calls.all();
  const kept = Math.floor(RECENT_CALLS_SIZE / 1e6);
  assert.deepEqual(all.map((it) => it.isCut), all.map((_, at) => at < MOST_RECENT_CALLS - kept));
  assert.equal(all.filter((it) => it.result === picture).length, kept);
  assert.deepEqual(all[0].args, { n: 300 });
});

Deno.test("a value that would take most of the room is not kept, and costs the others nothing", () => {
  const calls = new RecentCalls();
  calls.end(begin(calls, {}), "x".repeat(1e6));
  begin(calls, { text: "x".repeat(RECENT_CALLS_SIZE) });
  assert.deepEqual(calls.all().map((it) => [it.isCut, it.args]), [[false, {}], [true, undefined]]);
});
