import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import published from "../../schemas/scenario.schema.json" with { type: "json" };
import { findScenarios } from "../../src/scenario/find.ts";
import { loadScenario } from "../../src/scenario/load.ts";
import { SCENARIO_SCHEMA } from "../../src/scenario/schema.ts";
import { Folder } from "../support/folder.ts";
import { ROOT } from "../support/paths.ts";

async function load(content: string | Uint8Array, name = "a.test.toml") {
  using folder = new Folder({ [name]: content });
  const tools = { "a/act": {} };
  return await loadScenario(folder.file(name), { tools }).then(
    ({ name, steps, lines }) => ({ name, steps, lines }),
    (error) => error.message.replaceAll(folder.file(name), ""),
  );
}

Deno.test("a wrong scenario is refused with its line, and the nearest name", async () => {
  const step = (...lines: string[]) => `[[steps]]\nid = "today"\ncall = "a/b"\n\n[[steps]]\n${lines.join("\n")}\n`;
  const call = (...lines: string[]) => step(`call = "a/act"`, ...lines);
  const cases: [string, RegExp][] = [
    ["", /^:1: The file has no steps/],
    [`# Only a comment\nname = "x"`, /^:1: The file has no steps/],
    [`\nsteps = []`, /^:2: The file has no steps/],
    [`\n[[step]]\ncall = "a/b"`, /^:2: Unknown key "step": did you mean "steps"\?$/],
    [`[steps]\ncall = "a/b"`, /^:1: .*write \[\[steps\]\]/],
    [`steps = ["a/b"]`, /^:1: step 1: it must be a table/],
    [call("expcet = 1"), /^:7: step 2: unknown key "expcet": did you mean "expect"\?$/],
    [call("timeout = 1"), /^:7: .*did you mean "within"/],
    [call("expect = "), /^:7: Not valid TOML/],
    [call("check.a = { minimun = 1 }"), /^:7: step 2: check.a.minimun is no keyword .*did you mean "minimum"/],
    [call("check.a = { default = 1 }"), /^:7: .*no keyword/],
    [call(`check.a = { minimum = "1" }`), /^:7: step 2: check.a.minimum must be a number, got "1"/],
    [call(`check.a = { not = { type = "text" } }`), /^:7: step 2: check.a.not.type must be one of/],
    [call(`check.a = { format = "colour" }`), /^:7: .*format must be one of/],
    [call(`check.a = { then = { const = 1 } }`), /^:7: step 2: check.a /],
    [call("check.a = true"), /^:7: .*belongs under expect/],
    [call(`check.a = { pattern = "(" }`), /^:7: .*pattern is not a regular expression/],
    [call(`error = ""`), /^:7: step 2: "error" must be at least 1 character/],
    [call(`error = "x"`, "expect = 1"), /^:8: step 2: "expect" does not go with "error"/],
    [call(`within = "5s"`), /^:7: .*needs the tag "read-only"/],
    [call("tolerance = 0.1"), /^:7: .*needs "looks_like"/],
    [call(`looks_like = "a.png"`, "tolerance = 1"), /^:8: .*a share from 0 to below 1/],
    [call("threshold = 0.1"), /^:7: .*needs "looks_like"/],
    [call(`looks_like = "a.png"`, "threshold = 6"), /^:8: .*a number from 0 to 1/],
    [call(`looks_like = "a.txt"`, "threshold = 0.1"), /^:8: .*for the colours of a .png/],
    [call(`looks_like = "a.jpg"`), /^:7: .*a .png file/],
    [call(`id = "today"`), /^:7: .*is an earlier step's/],
    [call(`args.a = "{{todya.date}}"`), /^:7: step 2: args.a uses \{\{todya.date\}\}.*did you mean "today"/],
    [call(`id = "me"`, `expect = "{{me}}"`), /^:8: .*before that step has its result/],
    [call(`args.a = "{{env.GABP_NEVER_SET}}"`), /^:7: step 2: .*GABP_NEVER_SET is not set/],
    [step("expect = 1"), /^:5: step 2: it does nothing/],
    [step("sleep = 1", "expect = 1"), /^:7: step 2: "expect" does not go with "sleep"/],
    [step(`wait = "a/b"`, `error = "x"`), /^:7: step 2: "error" does not go with "wait"/],
    [step(`sleep = "soon"`), /^:6: step 2: "sleep" must be a duration/],
    [step(`log = "\\bsaved"`), /^:6: .*single quotes/],
  ];
  for (const [text, message] of cases) assert.match(await load(text), message);
  assert.match(await load(`{"steps": [\n{"call": "a/b"},\n{"cal": 1}]}`, "a.test.json"), /^:3: step 2: unknown key/);
  assert.match(await load(`[]`, "a.test.json"), /^:1: A scenario must be an object/);
});

Deno.test("a scenario reads the same however it was saved", async () => {
  const wanted = { name: "Grüße", steps: [{ call: "a/b", args: { text: "1\n2" } }, { sleep: 1 }], lines: [2, 6] };
  const texts = {
    "a.test.toml": `name = "Grüße"\n[[steps]]\ncall = "a/b"\nargs.text = """1\n2"""\n[[steps]]\nsleep = 1`,
    "a.test.json":
      `{"name": "Grüße", "steps": [\n{"call": "a/b",\n"args": {"text": "1\\n2"}},\n// Wait.\n\n{"sleep": 1},]}`,
  };
  for (const [name, text] of Object.entries(texts)) {
    const windows = `\ufeff${text.replaceAll("\n", "\r\n")}`;
    for (const saved of [text, windows, Buffer.from(windows, "utf16le"), Buffer.from(windows, "utf16le").swap16()]) {
      assert.deepEqual(await load(saved, name), wanted);
    }
  }
});

Deno.test("each scenario under a folder is found once, with the manifest that is nearest to it", () => {
  const names = ["b.test.toml", "a/a.test.json", "other/x/c.test.toml", "node_modules/d.test.json", ".old/e.test.toml"];
  using folder = new Folder(Object.fromEntries([...names, "gabp.toml", "other/gabp.json"].map((it) => [it, ""])));
  Deno.symlinkSync(folder.path, folder.file("loop"));
  assert.deepEqual(findScenarios([folder.file("b.test.toml"), folder.path]), [
    { path: folder.file("b.test.toml"), manifest: folder.file("gabp.toml") },
    { path: folder.file("a/a.test.json"), manifest: folder.file("gabp.toml") },
    { path: folder.file("other/x/c.test.toml"), manifest: folder.file("other/gabp.json") },
  ]);
});

Deno.test("the schema for editors is the one that checks a scenario, and the manual names each of its keys", async () => {
  assert.deepEqual(published, JSON.parse(JSON.stringify(SCENARIO_SCHEMA)), "run: deno task schema");
  const page = Deno.readTextFileSync(join(ROOT, "docs/scenarios.md"));
  for (const key of Object.keys(published.properties.steps.items.properties)) {
    assert.ok(page.includes(`\`${key}\``), key);
  }
  const examples = [...page.matchAll(/```toml\n([^]*?)```/g)].map(([, it]) => it).filter((it) =>
    it.includes("[[steps]]")
  );
  assert.ok(examples.length > 0);
  for (const text of examples) assert.equal(typeof await load(text), "object", await load(text));
});
