import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { VERSION } from "../../src/version.ts";
import { Folder } from "../support/folder.ts";
import { runHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { denoRun } from "../support/paths.ts";

testNeeding([program("npm"), program("tar")], "the tarball holds a split bundle and its licences", async () => {
  using folder = new Folder();
  const output = ["--output", folder.path];
  const { code, stdout, stderr } = await runHost({ folder, program: denoRun("scripts/package.ts"), args: output });
  assert.equal(code, 0, stderr);
  assert.equal(stdout, `${folder.file(`gabp-host-${VERSION}.tgz`)}\n`);
  await runHost({ folder, program: ["tar"], args: ["xzf", stdout.trim()] });

  const files = readdirSync(folder.file("package"), { recursive: true }).map(String);
  assert.deepEqual(files.filter((name) => /\.ts$|^deno\./.test(name)), []);
  assert.ok(files.includes("LICENSE"));
  const notices = folder.read("package/THIRD_PARTY_NOTICES.md")!;
  assert.match(notices, /^# @modelcontextprotocol\/server /m);
  assert.doesNotMatch(notices, /fast-check/);
  assert.match(notices, /^# @gutenye\/ocr-models [^#]*PaddlePaddle Authors[^#]*Apache License\s+Version 2\.0/m);
  assert.doesNotMatch(notices, /onnxruntime/);

  // What `serve` loads before it runs: its own file and main.js, with all that they import statically.
  const loaded = new Set(["main.js", files.find((name) => name.startsWith("bundle/serve-"))!.slice("bundle/".length)]);
  const text = (name: string) => folder.read(`package/bundle/${name}`)!;
  for (const name of loaded) {
    for (const [, next] of text(name).matchAll(/(?:from|^import) "\.\/(.+)";$/gm)) loaded.add(next);
  }
  const hasSdk = (name: string) => /\bMcpServer = class\b/.test(text(name));
  assert.ok(readdirSync(folder.file("package/bundle")).some(hasSdk));
  assert.deepEqual([...loaded].filter(hasSdk), []);
  const scripts = readdirSync(folder.file("package/bundle")).filter((name) => name.endsWith(".js"));
  assert.deepEqual(scripts.filter((name) => text(name).includes("InferenceSession")), []);
});
