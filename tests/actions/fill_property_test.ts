// No value escapes its place: each is either refused by name, or arrives whole where the template put it.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { sep } from "node:path";
import * as fc from "fast-check";
import { confinedPath } from "../../src/actions/confined_path.ts";
import { commandEscape, fill } from "../../src/actions/fill.ts";
import { httpRequest } from "../../src/actions/http/request.ts";
import { shellCommand } from "../../src/actions/shell/command.ts";
import { HostError } from "../../src/service/host_error.ts";
import { parseTemplate } from "../../src/text/template.ts";
import { Folder } from "../support/folder.ts";
import { hostileText, RUNS } from "../support/property.ts";

const value = fc.oneof(hostileText, fc.constantFrom("", ".", "..", "-", "%2e"), fc.string({ maxLength: 4 }));

/** Checks `use` on many pairs of values, of which it may refuse some but not all. */
async function forAnyValues(use: (args: { a: string; b: string }) => unknown) {
  let accepted = 0;
  await fc.assert(
    fc.asyncProperty(value, value, async (a, b) => {
      try {
        await use({ a, b });
        accepted++;
      } catch (error) {
        if (!(error instanceof HostError && /^argument "[ab]"/.test(error.message))) throw error;
      }
    }),
    RUNS,
  );
  assert.ok(accepted > 0);
}

Deno.test("a value is one argument of a program, and never an option", () => {
  const command = shellCommand(["tar", "{{a}}{{b}}", "--file={{a}}", "--", "{{b}}"], {});
  return forAnyValues(({ a, b }) => {
    const { argv } = command({ a, b });
    assert.deepEqual(argv, ["tar", a + b, `--file=${a}`, "--", b]);
    assert.ok(!argv[1].startsWith("-") && !argv.join("").includes("\0"));
  });
});

Deno.test("a value is one segment or one query entry of a URL", () => {
  const request = httpRequest({ url: "http://127.0.0.1:1/x/{{a}}/{{a}}{{b}}/y?a={{a}}", query: { b: "{{b}}" } });
  return forAnyValues(({ a, b }) => {
    const { url } = request({ a, b });
    assert.deepEqual([url.origin, url.hash], ["http://127.0.0.1:1", ""]);
    assert.deepEqual(url.pathname.split("/").map(decodeURIComponent), ["", "x", a, a + b, "y"]);
    assert.deepEqual([...url.searchParams], [["a", a], ["b", b]]);
  });
});

Deno.test("a value is one header, or one string of a JSON body", () => {
  const headers = { "x-a": "<{{a}}>", "content-type": "application/json" };
  const request = httpRequest({ url: "http://127.0.0.1:1/", headers, body: '{"b":"{{b}}"}' });
  return forAnyValues(({ a, b }) => {
    const filled = request({ a, b });
    assert.equal(Buffer.from(filled.headers.get("x-a")!, "latin1").toString(), `<${a}>`);
    assert.doesNotMatch(a, /[\r\n]/);
    assert.deepEqual(JSON.parse(filled.body!), { b });
  });
});

Deno.test("a value stays inside its quotes in a console or RCON line", () => {
  const template = parseTemplate('tell "{{a}}" "{{b}}"');
  return forAnyValues(({ a, b }) => {
    const line = fill(template, { a, b }, commandEscape("rcon.forbid"));
    assert.deepEqual(line.split('"'), ["tell ", a, " ", b, ""]);
    assert.doesNotMatch(line, /[;\\\r\n\0\u2028]/);
  });
});

Deno.test("a value stays inside the leading folder of a path", async () => {
  using folder = new Folder({ "saves/one": "" });
  Deno.symlinkSync("..", folder.file("saves/-"));
  const locate = confinedPath("saves/{{a}}/{{b}}", { folder: folder.path });
  await forAnyValues(async (args) => {
    const { path } = await locate(args);
    assert.ok((path + sep).startsWith(folder.file("saves") + sep), path);
    assert.ok(!(path + sep).startsWith(folder.file("saves/-") + sep), path);
  });
});
