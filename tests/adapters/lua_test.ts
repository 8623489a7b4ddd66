import assert from "node:assert/strict";
import { join } from "node:path";
import { runHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { ROOT } from "../support/paths.ts";
import { testAdapter } from "./suite.ts";

for (const lua of ["lua5.1", "lua5.4", "luajit"]) {
  testAdapter({
    name: lua,
    needs: [program(lua)],
    adapter: "gabp.lua",
    game: "game.lua",
    command: [lua, "game.lua"],
    hasStdio: true,
    async also(peer) {
      assert.deepEqual(await peer.call("test/echo", { text: "a\0b\ud800" }), { text: "a\0b\ufffd" });
      assert.deepEqual(await peer.call("test/native"), [{}, [], { 1: "a", 3: "c" }, { 1: "a", key: true }, [null]]);
    },
  });
}

function runWithoutLuaSocket(script: string, env: Record<string, string>) {
  const files = { "gabp.lua": Deno.readFileSync(join(ROOT, "adapters/gabp.lua")) };
  const start = 'package.path, package.cpath = "./?.lua", ""; local adapter = require("gabp").new("plain")';
  return runHost({ files, env, program: ["lua5.4", "-e", `${start}; ${script}`] });
}

testNeeding([program("lua5.4")], "Lua without LuaSocket runs, speaks on stdio, and says what is missing", async () => {
  assert.deepEqual(await runWithoutLuaSocket("print(adapter:poll())", {}), { code: 0, stdout: "true\n", stderr: "" });
  assert.match((await runWithoutLuaSocket("adapter:run()", { GABP_ADAPTER_STDIO: "1" })).stdout, /^@gabp .*"hello"/);
  assert.match((await runWithoutLuaSocket("adapter:run()", {})).stderr, /needs LuaSocket/);
  assert.match((await runWithoutLuaSocket("adapter:poll()", { GABP_ADAPTER_STDIO: "1" })).stderr, /add \[adapters\]/);
});

testNeeding(
  [program("lua5.4")],
  "Lua with no libraries, or with a socket and a logger that fail, goes on",
  async () => {
    const bare = `io, os, require, package = nil; local bare = dofile("gabp.lua").new("bare", { port = 1 })`;
    assert.match((await runWithoutLuaSocket(`${bare}; print(bare:poll())`, {})).stdout, /needs LuaSocket.*\ntrue\n$/);
    const options = `{ port = 1, token = "t", socket = {}, log = function(text) print(text) error("full") end }`;
    const { stdout } = await runWithoutLuaSocket(`print(require("gabp").new("broken", ${options}):poll())`, {});
    assert.match(stdout, /^gabp: the link failed.*\ntrue\n$/);
  },
);
