import assert from "node:assert/strict";
import { GatheredWriter } from "../../src/system/gathered_writer.ts";
import { connectPipe, listenPipe, pipeAddress } from "../../src/system/net/pipe.ts";
import { findProgram, missingProgram } from "../../src/system/process/find_program.ts";
import { tokensMatch } from "../../src/system/token.ts";
import { Folder } from "../support/folder.ts";

const text = (bytes: Uint8Array | null) => new TextDecoder().decode(bytes!);

Deno.test("what is written in one tick, or during a write, leaves together and in order", async () => {
  const writes: string[] = [];
  const writer: GatheredWriter = new GatheredWriter({
    write(bytes) {
      if (writes.push(text(bytes)) === 1) ["d", "e"].forEach((each) => writer.write(each));
      return Promise.resolve();
    },
    end: () => Promise.resolve(),
  });
  ["a", "b", "é"].forEach((each) => writer.write(each));
  await writer.drainedTo(0);
  assert.deepEqual(writes, ["abé", "de"]);
});

Deno.test("a token matches only itself", () => {
  assert.deepEqual(["abc", "ab", "abca", "abcabc", "abd", ""].map((it) => tokensMatch(it, "abc")), [
    true,
    false,
    false,
    false,
    false,
    false,
  ]);
  assert.equal(tokensMatch("", ""), false);
});

Deno.test("on Windows a pipe's name goes under \\\\.\\pipe\\", () => {
  assert.equal(pipeAddress("gabp/lobby", "windows"), "\\\\.\\pipe\\gabp-lobby");
  assert.equal(pipeAddress("\\\\.\\pipe\\gabp-1", "windows"), "\\\\.\\pipe\\gabp-1");
});

Deno.test("a socket's path may be as long as the system allows, and past that the limit is named", async () => {
  using folder = new Folder({}, { dir: "/tmp" });
  const pathOf = (bytes: number) => folder.file("é".padEnd(bytes - folder.path.length - 2, "x"));
  for (const [os, size] of [["darwin", 104], [Deno.build.os, Deno.build.os === "darwin" ? 104 : 108]] as const) {
    (await listenPipe(pathOf(size - 1), os)).close();
    await assert.rejects(listenPipe(pathOf(size), os), new RegExp(`has ${size} bytes.* fewer than ${size}.*--pipe`));
  }
  await assert.rejects(connectPipe(pathOf(200)), /has 200 bytes/);
});

Deno.test("on Windows a program is found by its ending, also in the working folder", () => {
  using folder = new Folder({ "game.exe": "", "bin/tool.cmd": "" });
  assert.equal(findProgram("game", folder.path, "", "windows"), folder.file("game.exe"));
  assert.equal(
    findProgram("tool", folder.path, `nowhere;${folder.file("bin")}`, "windows"),
    folder.file("bin/tool.cmd"),
  );
  assert.equal(findProgram("game.exe", folder.path, "", "linux"), undefined);
});

Deno.test("on macOS a bundle stands for the program that it declares, or else for its only one", () => {
  using folder = new Folder({
    "My Game.app/Contents/Info.plist": "<dict><key>CFBundleExecutable</key>\n\t<string>Rock &amp; Roll</string></dict>",
  });
  const add = (name: string) => folder.write(name, "", { mode: 0o755 });
  const [, declared] = ["Crash Reporter", "Rock & Roll"].map((name) => add(`My Game.app/Contents/MacOS/${name}`));
  const only = add("Bare.app/Contents/MacOS/run");
  assert.equal(findProgram("./My Game.app", folder.path, "", "darwin"), declared);
  assert.equal(findProgram(folder.file("Bare.app/"), "/", "", "darwin"), only);
  add("Bare.app/Contents/MacOS/other");
  assert.equal(findProgram("./Bare.app", folder.path, "", "darwin"), undefined);
  assert.match(missingProgram("./Bare.app", folder.path), /is a folder: name the program in it/);
});

Deno.test("on Windows a program that can be listed but not looked at is found, as those of the Store are", () => {
  using folder = new Folder({ "WindowsApps/other.exe": "" });
  // A link to itself fails in the same way: with an error that is not "not found".
  Deno.symlinkSync("python.exe", folder.file("WindowsApps/python.exe"));
  const find = (name: string) => findProgram(name, folder.path, folder.file("WindowsApps"), "windows");
  assert.deepEqual([find("python"), find("ruby")], [folder.file("WindowsApps/python.exe"), undefined]);
});
