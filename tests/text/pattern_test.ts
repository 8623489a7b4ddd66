import assert from "node:assert/strict";
import { compileLinePattern, compilePattern, groupsOf } from "../../src/text/pattern.ts";

Deno.test("patterns may be written as other languages write them", () => {
  assert.deepEqual(groupsOf(compilePattern("(?i)^date: (?P<day>\\d+)$").exec("x\nDATE: 3\ny")!), { day: "3" });
  assert.match("a: b", compilePattern("a\\: b"));
  assert.match("ü", compilePattern("^\\p{L}$"));
});

Deno.test("in a line pattern, no character inside the line starts another", () => {
  for (const separator of ["\r", "\u2028", "\u2029"]) {
    assert.doesNotMatch(`<eve> ${separator}ann joined`, compileLinePattern("^\\w+ joined"));
    assert.match(`<eve> a${separator}b`, compileLinePattern("^<eve> .*b$"));
  }
});
