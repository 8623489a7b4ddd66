import assert from "node:assert/strict";
import { argumentBreaks, resultBreaks } from "./schema_breaks.ts";

const COUNT = { type: "integer", minimum: 1, maximum: 100, default: 1 };
const BUTTON = { type: "string", enum: ["left", "right"] };
const TO = { type: "array", items: { type: "number" }, minItems: 2 };
const X = { type: "number" };
const RELEASED = { type: "object", properties: { count: COUNT, button: BUTTON, to: TO, x: X }, required: ["x"] };

function breaksOf(properties: object, required = ["x"]) {
  const today = { ...RELEASED, properties: { ...RELEASED.properties, ...properties }, required };
  return argumentBreaks(today, RELEASED, "click");
}

Deno.test("arguments may be added, described, widened and made optional", () => {
  const growths = [
    { text: { type: "string" } },
    { count: { ...COUNT, description: "Clicks.", type: "number", minimum: 0, maximum: undefined } },
    { button: { type: ["string", "integer"], enum: ["left", "middle", "right", 4] } },
    { to: { anyOf: [{ type: "string" }, TO] } },
    { x: { ...X, default: 0 } },
  ];
  for (const growth of growths) assert.deepEqual(breaksOf(growth, []), []);
});

Deno.test("an argument may not go, take less, change its default or become required", () => {
  const breaks = [
    { count: undefined },
    { count: { ...COUNT, minimum: 2 } },
    { count: { ...COUNT, maximum: 99 } },
    { count: { ...COUNT, default: 2 } },
    { count: { ...COUNT, default: undefined } },
    { count: { ...COUNT, enum: [1, 2] } },
    { button: { ...BUTTON, enum: ["left"] } },
    { button: { ...BUTTON, default: "right" } },
    { button: { ...BUTTON, pattern: "^l" } },
    { to: { ...TO, items: { type: "integer" } } },
    { to: { anyOf: [{ type: "string" }, { ...TO, maxItems: 2 }] } },
    { x: { type: "integer" } },
    { x: { ...X, minimum: 0 } },
  ];
  for (const each of breaks) assert.notDeepEqual(breaksOf(each), [], JSON.stringify(each));
  assert.deepEqual(breaksOf({}, ["x", "to"]), [`click: required is ["x","to"], and was ["x"]`]);
});

Deno.test("a result may gain keys, and may not lose one, change its type or make it optional", () => {
  const breaksIn = (properties: object, required: string[]) =>
    resultBreaks({ properties, required }, { properties: { x: X }, required: ["x"] }, "result").length;
  assert.equal(breaksIn({ x: X, y: X }, ["x", "y"]), 0);
  assert.equal(breaksIn({ y: X }, ["x"]), 1);
  assert.equal(breaksIn({ x: { type: ["number", "null"] } }, ["x"]), 1);
  assert.equal(breaksIn({ x: X }, []), 1);
});
