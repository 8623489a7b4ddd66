import assert from "node:assert/strict";
import { typedText } from "../../src/schema/typed_text.ts";

Deno.test("text becomes the number or the boolean that its schema declares", () => {
  assert.deepEqual(["+7", " 007 ", "-1"].map((it) => typedText(it, { type: "integer" })), [7, 7, -1]);
  assert.deepEqual([".5", "2", "1e3"].map((it) => typedText(it, { type: "number" })), [0.5, 2, 1000]);
  assert.deepEqual(["Yes", "off", "1"].map((it) => typedText(it, { type: "boolean" })), [true, false, true]);
  assert.equal(typedText("", { type: ["integer", "null"] }), null);
  assert.equal(JSON.stringify(typedText("76561198000000001", { type: "integer" })), "76561198000000001");
});

Deno.test("text stays text where a string is allowed or nothing is declared", () => {
  const schema = { properties: { code: { type: ["integer", "string"] } } };
  assert.deepEqual(typedText({ code: "007", constructor: "1" }, schema), { code: "007", constructor: "1" });
});

Deno.test("text that is not plainly a number is reported, and never guessed at", () => {
  const odd = ["1,5", "1,000", "0x10", "", "1e999", "3 km"];
  const reported: string[] = [];
  const schema = { properties: { speeds: { items: { type: "number" } } } };
  assert.deepEqual(typedText({ speeds: odd }, schema, (name, text) => reported.push(`${name} ${text}`)), {
    speeds: odd,
  });
  assert.deepEqual(reported, odd.map((text) => `speeds ${text}`));
});
