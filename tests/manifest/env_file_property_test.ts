import assert from "node:assert/strict";
import * as fc from "fast-check";
import { parseEnvFile } from "../../src/manifest/env_file.ts";
import { ManifestError } from "../../src/manifest/problem.ts";
import { hostileText, RUNS } from "../support/property.ts";

const read = (text: string) => Object.fromEntries(parseEnvFile(text, ".env"));

Deno.test("a file of variables reads as people write it", () => {
  const text = String.raw`# Secrets
PLAIN=pa#ss$HOME=1
export SPACED = two words  # a comment
set BAT=1
EMPTY=
UNSET= # nothing yet
SINGLE='a "b" # \n'
DOUBLE="one\ntwo \"C:\Games\"" # a comment
LINES="one
two"
PLAIN_PATH=C:\new`;
  assert.deepEqual(read(text), {
    PLAIN: "pa#ss$HOME=1",
    SPACED: "two words",
    BAT: "1",
    EMPTY: "",
    UNSET: "",
    SINGLE: 'a "b" # \\n',
    DOUBLE: 'one\ntwo "C:\\Games"',
    LINES: "one\ntwo",
    PLAIN_PATH: "C:\\new",
  });
});

Deno.test("a line that is no variable is named by its number, and never quoted", () => {
  for (const line of ["swordfish", "KEY: swordfish", 'KEY="swordfish', "KEY='sword'fish", "KEY=“swordfish”"]) {
    assert.throws(() => read(`A=1\n\n${line}\n`), (error: Error) => /^\.env:3: (?!.*(sword|fish))/.test(error.message));
  }
});

Deno.test("any value comes back from between double quotes", async () => {
  await fc.assert(
    fc.property(hostileText, (value) => {
      assert.deepEqual(read(`A="${value.replace(/["\\]/g, "\\$&")}"\nB=2`), { A: value, B: "2" });
    }),
    RUNS,
  );
});

Deno.test("any text is read, or refused at one of its lines", async () => {
  await fc.assert(
    fc.property(fc.array(fc.oneof(hostileText, fc.constantFrom("A=", "\nB="))), (pieces) => {
      const text = pieces.join("");
      try {
        read(text);
      } catch (error) {
        if (!(error instanceof ManifestError)) throw error;
        assert.ok(error.problems[0].line! <= text.split("\n").length);
      }
    }),
    RUNS,
  );
});
