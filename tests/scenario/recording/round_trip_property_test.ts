import assert from "node:assert/strict";
import * as fc from "fast-check";
import { loadScenario } from "../../../src/scenario/load.ts";
import { Filler } from "../../../src/steps/placeholders.ts";
import { differences } from "../../../src/steps/expect.ts";
import { exactInteger } from "../../../src/text/json.ts";
import { Folder } from "../../support/folder.ts";
import { hostileText, RUNS } from "../../support/property.ts";
import { hostWith } from "./recorded_host.ts";

const PIECES = [
  "{",
  "}",
  "{{",
  "}}",
  '{{"{{"}}',
  "{{null}}",
  "{{1}}",
  "'''",
  '"""',
  "'",
  "\n",
  " \n",
  "\r\n",
  "\ufeff",
  "\x7f",
  "a",
];
const wellFormed = fc.oneof(
  hostileText,
  fc.array(fc.constantFrom(...PIECES)).map((parts) => parts.join("")),
  fc.constantFrom("[hidden]", "1979-05-27", "x".repeat(200), "one\ntwo\n", "\none"),
);
const text = fc.oneof(wellFormed, fc.tuple(wellFormed, fc.constantFrom("\ud800", "{\udfff")).map((it) => it.join("")));
const key = fc.oneof(wellFormed, fc.constantFrom("", "__proto__", "constructor", "a.b", "1", "toJSON", "-"));
const scalar = fc.oneof(
  text,
  fc.constantFrom(null, true, false, 2 ** 53, -1e21, 1e300, 5e-324),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0),
  fc.maxSafeInteger(),
  fc.bigInt().map((number) => exactInteger(String(number))),
);
const { object } = fc.letrec<{ object: object; value: unknown }>((tie) => ({
  object: fc.array(fc.tuple(key, tie("value")), { maxLength: 4 }).map(Object.fromEntries),
  value: fc.oneof({ maxDepth: 3 }, scalar, tie("object"), fc.array(tie("value"), { maxLength: 4 })),
}));

Deno.test("any argument comes back from a recording as it was sent, and the result meets what is expected of it", async () => {
  await using it = await hostWith({ "a/echo": (args) => args });
  using folder = new Folder();
  await fc.assert(
    fc.asyncProperty(object, async (args) => {
      const { text } = await it.recorded(() => it.call("a/echo", args));
      const { steps } = await loadScenario(folder.write("a.test.toml", text));
      const filler = new Filler({ results: new Map() }, Infinity);
      assert.equal(steps.length, 1);
      assert.equal(JSON.stringify(filler.value(steps[0].args ?? {})), JSON.stringify(args));
      assert.deepEqual(differences(filler.value(steps[0].expect ?? {}), args), []);
    }),
    RUNS,
  );
});
