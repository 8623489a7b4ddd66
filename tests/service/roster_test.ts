import assert from "node:assert/strict";
import { Roster } from "../../src/service/roster.ts";

Deno.test("a roster keeps the order of arrival, whichever member leaves, and however often", () => {
  const roster = new Roster<string>();
  const [a, b, c, d] = [..."abcd"].map((it) => roster.add(it));
  for (const place of [b, a, b, d]) roster.remove(place);
  const e = roster.add("e");
  assert.deepEqual(roster.all(), ["c", "e"]);
  for (const place of [d, c, e]) roster.remove(place);
  assert.deepEqual(roster.all(), []);
});
