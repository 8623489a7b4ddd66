import assert from "node:assert/strict";
import * as fc from "fast-check";
import { fill } from "../../src/actions/fill.ts";
import { isPlaceholder, parseTemplate } from "../../src/text/template.ts";
import { hostileText, RUNS } from "../support/property.ts";

Deno.test("any text parses as a template, and only its placeholders are taken out", async () => {
  const unspaced = (text: string) => text.replace(/\s/g, "");
  await fc.assert(
    fc.property(hostileText, (text) => {
      const written = parseTemplate(text).map((part) =>
        typeof part === "string" ? part : `{{${isPlaceholder(part) ? part.name : `env.${part.variable}`}}}`
      );
      assert.equal(unspaced(written.join("")), unspaced(text));
    }),
    RUNS,
  );
});

Deno.test("a value is put in once, and is never read as a placeholder", async () => {
  const literal = hostileText.map((text) => text.replaceAll("{", ""));
  const name = fc.constantFrom("x", "__proto__", "constructor", "größe", "player-name", "env");
  await fc.assert(
    fc.property(literal, name, literal, hostileText, (before, name, after, value) => {
      const template = parseTemplate(`${before}{{${name}}}${after}{{ ${name} }}`);
      assert.equal(fill(template, { [name]: value }), before + value + after + value);
      assert.equal(fill(template, {}), before + after);
    }),
    RUNS,
  );
});
