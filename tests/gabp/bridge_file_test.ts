import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { defaultBridgePath, findBridges, readBridge, removeBridge, writeBridge } from "../../src/gabp/bridge_file.ts";
import { Folder } from "../support/folder.ts";

const ours = {
  token: "t".repeat(64),
  transport: { type: "tcp", address: "4000" },
  metadata: { pid: Deno.pid, launchId: "ours" },
} as const;
const theirs = (pid?: number) =>
  JSON.stringify({ token: "theirs", transport: { type: "tcp", address: "1" }, metadata: { pid } });

/** Higher than any that Linux or macOS gives out. */
const DEAD_PID = 2 ** 22 + 1;

Deno.test("the bridge file has its place on each system", () => {
  const variables = (name: string) => ({ HOME: "/home/a", APPDATA: "C:\\Users\\a\\Roaming" })[name];
  assert.equal(defaultBridgePath("linux", variables), "/home/a/.config/gabp/bridge.json");
  assert.equal(defaultBridgePath("darwin", variables), "/home/a/Library/Application Support/gabp/bridge.json");
  assert.equal(defaultBridgePath("windows", variables), "C:\\Users\\a\\Roaming\\gabp\\bridge.json");
  assert.throws(() => defaultBridgePath("linux", () => undefined), /HOME is not set.*--bridge-file/);
});

Deno.test("a bridge file is private, reads back, and leaves no draft", () => {
  using folder = new Folder();
  const path = writeBridge(folder.file("new/bridge.json"), ours);
  assert.equal(Deno.statSync(path).mode! & 0o777, 0o600);
  assert.deepEqual(readBridge(path), ours);
  assert.deepEqual([...Deno.readDirSync(folder.file("new"))].map(({ name }) => name), ["bridge.json"]);
});

Deno.test("the file of a living process, one without a pid, and a stranger's file all stay, and ours goes beside", () => {
  for (const content of [theirs(Deno.ppid), theirs(), "notes"]) {
    using folder = new Folder({ "bridge.json": content });
    const path = writeBridge(folder.file("bridge.json"), ours);
    assert.deepEqual([path, folder.read("bridge.json")], [folder.file(`bridge-${Deno.pid}.json`), content]);
    assert.equal(findBridges(folder.file("bridge.json")).length, content === "notes" ? 1 : 2);
  }
});

Deno.test("the files of processes that have gone are not found, and are cleared away by the next host", () => {
  const pid = DEAD_PID;
  using folder = new Folder({ "bridge.json": theirs(pid), [`bridge-${pid}.json`]: theirs(pid) });
  assert.deepEqual(findBridges(folder.file("bridge.json")), []);
  assert.equal(writeBridge(folder.file("bridge.json"), ours), folder.file("bridge.json"));
  assert.equal(folder.read(`bridge-${pid}.json`), undefined);
});

Deno.test("a file that another program has put in the place of ours is not removed", () => {
  using folder = new Folder();
  const path = writeBridge(folder.file("bridge.json"), ours);
  folder.write("bridge.json", theirs());
  removeBridge(path, "ours");
  assert.equal(folder.read("bridge.json"), theirs());
});

Deno.test("files as bridges write them are read: a numeric port, GABS's own form, a byte-order mark, UTF-16", () => {
  const text = '{"token":"t","transport":{"type":"tcp","address":4000}}';
  for (
    const content of [
      text,
      '{"token":"t","port":4000,"gameId":"a"}',
      `\ufeff${text}`,
      Buffer.from(`\ufeff${text}`, "utf16le"),
    ]
  ) {
    using folder = new Folder({ "b.json": content });
    assert.deepEqual(readBridge(folder.file("b.json")), { token: "t", transport: ours.transport, metadata: {} });
  }
});

Deno.test("a bridge file at fault is named with the cause, and its token is not shown", () => {
  using folder = new Folder({
    "a": '{"token":"hunter2",',
    "b": "{}",
    "c": '{"token":"t","transport":{"type":"tcp","address":"example.com:1"}}',
  });
  assert.throws(() => readBridge(folder.file("a")), /a: it is not JSON$/);
  assert.throws(() => readBridge(folder.file("b")), /it has no "token"/);
  assert.throws(() => readBridge(folder.file("c")), /tcp with a port/);
  assert.throws(() => readBridge(folder.file("d")), /there is no such file/);
});
