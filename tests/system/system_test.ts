import assert from "node:assert/strict";
import { findProgram } from "../../src/system/find_program.ts";
import { GatheredWriter } from "../../src/system/gathered_writer.ts";
import { connectPipe, listenPipe, pipeAddress } from "../../src/system/pipe.ts";
import { processTable } from "../../src/system/process_table.ts";
import { ProcessTree } from "../../src/system/process_tree.ts";
import { tokensMatch } from "../../src/system/token.ts";
import { Folder } from "../support/folder.ts";
import { isAlive, waitFor } from "../support/wait.ts";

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

Deno.test("the Windows branch of a pipe carries bytes both ways", async () => {
  using folder = new Folder();
  const listener = await listenPipe(folder.file("pipe"), "windows");
  const client = await connectPipe(folder.file("pipe"));
  const server = (await listener.accept())!;
  await client.write(new TextEncoder().encode("ping"));
  await server.write((await server.read())!);
  assert.equal(text(await client.read()), "ping");
  client.close();
  assert.equal(await server.read(), null);
  server.close();
  listener.close();
  assert.equal(await listener.accept(), null);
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

Deno.test("the macOS way of reading processes agrees with the Linux one", () => {
  const own = (os: "linux" | "darwin") => processTable(os).find(({ pid }) => pid === Deno.pid);
  assert.equal(own("darwin")?.parent, Deno.ppid);
  assert.deepEqual(own("darwin"), own("linux"));
});

Deno.test("a tree without a process group is ended all the same", async () => {
  using folder = new Folder();
  const child = new Deno.Command("sh", {
    args: ["-c", "sh -c 'sleep 600 & echo $$ $! > pids; wait' & wait"],
    cwd: folder.path,
  }).spawn();
  const pids = (await waitFor("the children", () => folder.read("pids"))).split(" ").map(Number);
  await new ProcessTree(child, false).end(1000);
  assert.deepEqual([child.pid, ...pids].filter(isAlive), []);
});
