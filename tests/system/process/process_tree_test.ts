import assert from "node:assert/strict";
import { processTable } from "../../../src/system/process/process_table.ts";
import { ProcessTree } from "../../../src/system/process/process_tree.ts";
import { Folder } from "../../support/folder.ts";
import { linux, program, testNeeding } from "../../support/needs.ts";
import { isAlive, waitFor } from "../../support/wait.ts";

testNeeding([linux(), program("ps")], "the macOS way of reading processes agrees with the Linux one", () => {
  const own = (os: "linux" | "darwin") => processTable(os).find(({ pid }) => pid === Deno.pid);
  assert.equal(own("darwin")?.parent, Deno.ppid);
  assert.deepEqual(own("darwin"), own("linux"));
});

testNeeding([program("sh"), program("ps")], "a tree without a process group is ended all the same", async () => {
  using folder = new Folder();
  const child = new Deno.Command("sh", {
    args: ["-c", "sh -c 'sleep 600 & echo $$ $! > pids; wait' & wait"],
    cwd: folder.path,
  }).spawn();
  const pids = (await waitFor("the children", () => folder.read("pids"))).split(" ").map(Number);
  await new ProcessTree(child, false).end(1000);
  assert.deepEqual([child.pid, ...pids].filter(isAlive), []);
});
