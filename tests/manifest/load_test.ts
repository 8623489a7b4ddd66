import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { loadManifest } from "../../src/manifest/load.ts";
import { describeProblems, ManifestError } from "../../src/manifest/problem.ts";
import { Folder } from "../support/folder.ts";
import { ROOT } from "../support/paths.ts";

const FIXTURES = join(ROOT, "tests/fixtures/manifests");

/** The data in a file of this name and content, or its errors. */
async function load(name: string, content: string | Uint8Array, gameCommand?: string[]) {
  using folder = new Folder({ [name]: content });
  try {
    const { path: _path, folder: _folder, ...data } = (await loadManifest(folder.file(name), gameCommand)).manifest;
    return { data };
  } catch (error) {
    if (!(error instanceof ManifestError)) throw error;
    return { errors: describeProblems(name, error.problems) };
  }
}

const utf16 = (text: string) => Buffer.from(text, "utf16le");
const crlf = (text: string) => text.replaceAll("\n", "\r\n");
const WAYS_TO_SAVE: Record<string, (text: string) => string | Uint8Array> = {
  "with a byte-order mark": (text) => `\ufeff${text}`,
  "with CRLF": crlf,
  "without a last line break": (text) => text.trimEnd(),
  "as UTF-16 by PowerShell": (text) => utf16(`\ufeff${crlf(text)}`),
  "as UTF-16 without a mark": utf16,
  "as big-endian UTF-16": (text) => utf16(`\ufeff${text}`).swap16(),
};

// Each NAME.FORMAT.case holds a manifest, the line "-- errors --", and all that is said about it.
for (const { name } of Deno.readDirSync(FIXTURES)) {
  if (!name.endsWith(".case")) continue;
  Deno.test(`${name} gives exactly its errors, on the same lines when saved on Windows`, async () => {
    const [text, errors] = Deno.readTextFileSync(join(FIXTURES, name)).split("-- errors --\n");
    for (const content of [text, WAYS_TO_SAVE["as UTF-16 by PowerShell"](text)]) {
      assert.deepEqual(await load(`gabp.${name.split(".")[1]}`, content), { errors: errors.trimEnd() });
    }
  });
}

const toml = Deno.readTextFileSync(join(FIXTURES, "every_table.toml"));
const clean = await load("gabp.toml", toml);
const json = `${JSON.stringify(clean.data, null, 2)}\n`;

Deno.test("a manifest with every table is valid, and a placeholder in a comment is ignored", () => {
  assert.equal(clean.errors, undefined);
  assert.equal(clean.data!.app!.name, "Café Grüße 测试");
  assert.equal(clean.data!.tools!["save/count"].shell, "cd save\nls | wc -l\n");
});

for (const [way, save] of Object.entries(WAYS_TO_SAVE)) {
  Deno.test(`TOML and JSON saved ${way} read as the clean file does`, async () => {
    assert.deepEqual(await load("gabp.toml", save(toml)), clean);
    assert.deepEqual(await load("gabp.json", save(json)), clean);
  });
}

Deno.test("JSON may have comments and trailing commas", async () => {
  const relaxed = `// {{ignored}}\n${json.replace(/\n(\s*[}\]])/g, ", /* last */\n$1")}`;
  assert.deepEqual(await load("gabp.json", relaxed), clean);
});

Deno.test("a legacy code page is named, with the first line that shows it", async () => {
  const { errors } = await load("gabp.toml", Buffer.from('[app]\r\nname = "Café"\r\n', "latin1"));
  assert.match(errors!, /^gabp.toml:2: .*legacy code page.*save the file as UTF-8$/);
});

Deno.test("a game after -- replaces game.command, and is enough for a console action", async () => {
  const text = 'game.stop = "quit"\ntools."a/b".console = "x"';
  assert.match((await load("gabp.toml", text)).errors!, /needs a game that the host launches/);
  assert.deepEqual((await load("gabp.toml", text, ["./game"])).data!.game, { stop: "quit", command: ["./game"] });
});

Deno.test("a path that is no file says what it is", async () => {
  using folder = new Folder({ "gabp.toml.txt": "" });
  await assert.rejects(loadManifest(folder.path), /This is a folder/);
  await assert.rejects(loadManifest(folder.file("other.toml")), /There is no such file: check the path/);
  await assert.rejects(loadManifest(folder.file("gabp.toml")), /found "gabp.toml.txt".*rename it to "gabp.toml"/);
});

Deno.test("a manifest that is too large or too deep is refused with its limit", async () => {
  const deep = 20_000;
  using folder = new Folder({
    "lists.toml": `a = ${"[".repeat(deep)}${"]".repeat(deep)}`,
    "keys.toml": `${"a.".repeat(deep)}a = 1`,
    "lists.json": `// "\n{"a": ${"[".repeat(deep)}`,
    "large.toml": "",
  });
  Deno.truncateSync(folder.file("large.toml"), 600e6);
  for (const name of ["lists.toml", "keys.toml", "lists.json"]) {
    await assert.rejects(loadManifest(folder.file(name)), /nests deeper than 200 levels/);
  }
  await assert.rejects(loadManifest(folder.file("large.toml")), /larger than 32 MiB/);
});
