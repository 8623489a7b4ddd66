import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { decodePng } from "../../src/picture/decode_png.ts";
import { encodePng } from "../../src/picture/encode_png.ts";
import { blankPicture, pixelsOf } from "../../src/picture/picture.ts";
import { commandsIn } from "../cli/client_runs.ts";
import { blackSquare } from "../picture/made_files.ts";
import { Folder } from "../support/folder.ts";

const MANIFEST =
  `[tools."a/picture"]\ntags = ["read-only"]\nfile = "now.png"\noutput = "image"\n[tools."a/text"]\nfile = "now.txt"`;
const scenario = (...lines: string[]) => `[[steps]]\n${lines.join("\n")}\n`;

/** A black picture of 100 pixels, the first of which are the darkest blue that there is. */
function picture(changed: number, size = { width: 10, height: 10 }) {
  const drawn = blankPicture(size);
  pixelsOf(drawn).fill(1, 0, changed);
  return encodePng(drawn);
}

function testsIn(folder: Folder) {
  return async (code: number, message: RegExp, ...flags: string[]) => {
    const run = await commandsIn(folder).run("test", ...flags);
    assert.match(run.stdout, message);
    assert.equal(run.code, code, run.stdout);
  };
}

Deno.test("a picture is compared with the stored one, which only --update writes", async () => {
  const look = (...more: string[]) => scenario(`call = "a/picture"`, `looks_like = "screens/a.png"`, ...more);
  using folder = new Folder({ "gabp.toml": MANIFEST, "now.png": await picture(0), "tests/a.test.toml": look() });
  const test = testsIn(folder);
  const stored = (name: string) => folder.file(`tests/screens/${name}`);
  const pixelsIn = (name: string) => [...pixelsOf(decodePng(Deno.readFileSync(stored(name))))];

  await test(
    1,
    /a.test.toml:1: step 1, a\/picture: there is no stored screen tests\/screens\/a.png: run with --update/,
  );
  assert.equal(existsSync(stored("a.png")), false);
  await test(0, /wrote tests\/screens\/a.png/, "--update");

  folder.write("now.png", await picture(2));
  await test(1, /2 of 100 pixels differ \(2%\)\n\n.*a.png\n.*a.actual.png\n.*a.diff.png\n/);
  assert.deepEqual([pixelsIn("a.png")[0], pixelsIn("a.actual.png")[0]], [0, 1]);
  assert.deepEqual(pixelsIn("a.diff.png").flatMap((pixel, at) => pixel === 0xff0000 ? [at] : []), [0, 1]);

  folder.write("tests/a.test.toml", look("tolerance = 0.019"));
  await test(1, /the tolerance is 1.9%/);
  folder.write("tests/a.test.toml", look("tolerance = 0.02"));
  await test(0, /1 passed/);
  assert.deepEqual([...Deno.readDirSync(stored(""))].map(({ name }) => name), ["a.png"]);

  folder.write("tests/a.test.toml", look("tolerance = 0.99", `within = "50ms"`));
  folder.write("now.png", await picture(0, { width: 20, height: 5 }));
  await test(1, /it is 20x5 and not 10x10[^]*a.diff.png/);
  folder.write("tests/screens/a.png", "version https://git-lfs.github.com/spec/v1");
  await test(1, /cannot read tests\/screens\/a.png \(it is no picture\)/);
});

Deno.test("a threshold bears a brighter picture and no other colour, and the default bears neither", async () => {
  const filled = (colour: number, first = colour) => {
    const drawn = blankPicture({ width: 10, height: 10 });
    pixelsOf(drawn).fill(colour).fill(first, 0, 1);
    return encodePng(drawn);
  };
  const look = (...more: string[]) => scenario(`call = "a/picture"`, `looks_like = "a.png"`, ...more);
  const files = { "a.png": await filled(0x4080f0), "now.png": await filled(0x4488fe), "a.test.toml": look() };
  using folder = new Folder({ "gabp.toml": MANIFEST, ...files });
  const test = testsIn(folder);
  await test(1, /100 of 100 pixels differ[^]*threshold = 0.06 or more/);
  folder.write("a.test.toml", look("threshold = 0.06"));
  await test(0, /1 passed/);
  folder.write("now.png", await filled(0x4488fe, 0xf08040));
  await test(1, /^(?![^]*threshold)[^]*1 of 100 pixels differs/);
  const drawn = pixelsOf(decodePng(Deno.readFileSync(folder.file("a.diff.png"))));
  assert.equal(drawn.filter((pixel) => pixel === 0xff0000).length, 1);
});

Deno.test("--update takes a screen once it is drawn and at rest, however long its step may wait", async () => {
  const counting = `n=$(cat n || echo 0); echo $((n + 1)) > n; [ $n -lt 18 ] || echo Frame $((n < 20 ? n : 20))`;
  using folder = new Folder({
    "gabp.json": JSON.stringify({ tools: { "a/text": { tags: ["read-only"], shell: ["sh", "-c", counting] } } }),
    "a.test.toml": scenario(`call = "a/text"`, `looks_like = "a.txt"`, `within = "1h"`),
  });
  await testsIn(folder)(0, /wrote a.txt/, "--update");
  assert.equal(folder.read("a.txt"), "Frame 20\n");
});

Deno.test("a huge stored picture is not unpacked to say that the sizes differ", async () => {
  using folder = new Folder({
    "gabp.toml": MANIFEST,
    "now.png": await picture(0),
    "a.png": blackSquare(8192),
    "a.test.toml": scenario(`call = "a/picture"`, `looks_like = "a.png"`),
  });
  await testsIn(folder)(1, /it is 10x10 and not 8192x8192[^]*a.actual.png/);
  assert.equal(existsSync(folder.file("a.diff.png")), false);
});

Deno.test("a Git LFS pointer in a stored screen's place is to be pulled, and not written anew", async () => {
  const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${"0".repeat(64)}\nsize 80\n`;
  using folder = new Folder({
    "gabp.toml": MANIFEST,
    "now.png": await picture(0),
    "now.txt": "HP 9",
    "a.png": pointer,
    "b.txt": pointer,
    "a.test.toml": scenario(`call = "a/picture"`, `looks_like = "a.png"`),
    "b.test.toml": scenario(`call = "a/text"`, `looks_like = "b.txt"`, "tolerance = 0.99"),
  });
  await testsIn(folder)(1, /^(?![^]*--update)[^]*a.png.*"git lfs pull"[^]*b.txt.*"git lfs pull"/);
});

Deno.test("a terminal's text is compared cell by cell, however the stored one was saved", async () => {
  const look = (...more: string[]) => scenario(`call = "a/text"`, `looks_like = "a.txt"`, ...more);
  using folder = new Folder({
    "gabp.toml": MANIFEST,
    "now.txt": "HP 9\n  @é.",
    "a.txt": "\ufeffHP 9  \r\n  @é.\r\n\r\n",
    "a.test.toml": look(),
  });
  const test = testsIn(folder);
  await test(0, /1 passed/);
  folder.write("now.txt", "HP 8\n  @é.");
  await test(1, /1 of 10 cells differs \(10%\)[^]*- HP 9\n +\+ HP 8\n/);
  assert.equal(folder.read("a.actual.txt"), "HP 8\n  @é.\n");
  folder.write("a.test.toml", look("tolerance = 0.1"));
  await test(0, /1 passed/);
});

Deno.test("--update stores nothing of a step that fails otherwise, and does not excuse two screens of one name", async () => {
  using folder = new Folder({
    "gabp.toml": `${MANIFEST}\n[tools."a/other"]\nfile = "gabp.toml"`,
    "now.txt": "HP 9",
    "a.test.toml": scenario(`call = "a/text"`, `looks_like = "a.txt"`, `expect.text = "HP 8"`),
    "b.test.toml": scenario(`call = "a/text"`, `looks_like = "b.png"`),
    "c.test.toml": ["a/text", "a/other"].map((tool) => scenario(`call = "${tool}"`, `looks_like = "c.txt"`)).join(""),
  });
  await testsIn(folder)(1, /needs a picture[^]*step 2, a\/other: the screen is not like c.txt[^]*3 failed/, "--update");
  assert.deepEqual(["a.txt", "b.png", "c.txt"].map((it) => folder.read(it)), [undefined, undefined, "HP 9\n"]);
});
