import assert from "node:assert/strict";
import { secretsOf } from "../../src/manifest/environment.ts";
import { redactor } from "../../src/text/redactor.ts";

Deno.test("a secret is hidden as it is, in any part of a URL, and in JSON", () => {
  const secret = 'p(a)ss "wörd"&\\1';
  const inPath = new URL(`http://127.0.0.1/${secret.replace("\\", "%5C")}`).pathname.slice(1);
  for (const spelling of [secret, encodeURIComponent(secret), inPath, JSON.stringify(secret).slice(1, -1)]) {
    assert.equal(redactor([secret])(`<${spelling}>`), "<[hidden]>");
  }
});

Deno.test("a secret is hidden whole where it holds another, and line by line", () => {
  assert.equal(redactor(["sword", "swordfish"])("swordfish"), "[hidden]");
  assert.equal(redactor(["first\nsecond\n"])("got second"), "got [hidden]");
});

Deno.test("a value too short to hide leaves the text alone", () => {
  assert.equal(redactor(["", "1"])("1 player"), "1 player");
});

Deno.test("passwords and tokens written in the manifest are secrets too", () => {
  const secrets = secretsOf({ rcon: { port: 1, password: "one" }, roles: { viewer: { token: "two", allow: [] } } });
  assert.deepEqual(secrets, ["one", "two"]);
});
