import assert from "node:assert/strict";
import { gabpSpellings, mcpName } from "../../src/mcp/tool_names.ts";

Deno.test("any name is listed within what strict clients allow", () => {
  for (const name of ["world/date", "a.b/c d", "测试/é", "", `a/${"b".repeat(62)}`, `a/${"b".repeat(500)}`]) {
    assert.match(mcpName(name), /^[a-zA-Z0-9_-]{1,64}$/);
  }
  assert.equal(mcpName("world/get-date_now"), "world_get-date_now");
});

Deno.test("long names that differ only at the end stay apart", () => {
  assert.notEqual(mcpName(`a/${"b".repeat(80)}1`), mcpName(`a/${"b".repeat(80)}2`));
});

Deno.test("the spellings of a name are few, and each maps back to it", () => {
  assert.deepEqual(gabpSpellings("a_b_c").sort(), ["a/b/c", "a/b_c", "a_b/c"]);
  assert.equal(gabpSpellings("a_".repeat(30)).length, 31);
});
