import assert from "node:assert/strict";
import { isolate } from "../../../src/app/isolation/isolation.ts";
import { movedManifest } from "../../../src/app/isolation/moved_manifest.ts";
import { sharedByRuns } from "../../../src/app/isolation/sharing.ts";
import type { GameSettings, Manifest } from "../../../src/manifest/manifest.ts";
import { besideHome, homeFolders } from "../../../src/system/home.ts";
import { Folder } from "../../support/folder.ts";

const HOME = Deno.env.get("HOME")!;
const PLACES = { home: "/s/home", copy: "/s/copy/game" };

Deno.test("a seed replaces the manifest's, and needs no folder", async () => {
  const manifest: Manifest = { folder: "/", game: { command: ["x"] }, engine: { kind: "love", seed: 1 } };
  assert.deepEqual((await isolate(manifest, { seed: 0 })).manifest, { ...manifest, engine: { kind: "love", seed: 0 } });
});

Deno.test("the words of a command lead into the copy and the private home, but an installed game stays", () => {
  using root = new Folder({ "game/main.py": "", "bin/engine": "" });
  const folder = root.file("game");
  const moved = (command: string[], more: GameSettings = {}) =>
    movedManifest({ folder, game: { command, ...more } }, PLACES).game!.command;
  const cases: [string, string?][] = [
    [folder, "/s/copy/game"],
    [`--path=${folder}/sub`, "--path=/s/copy/game/sub"],
    [`cd '${folder}' && ./run`, "cd '/s/copy/game' && ./run"],
    [`${folder}2/x`],
    ["main.py"],
    ["."],
    ["../bin/engine", root.file("bin/engine")],
    ["../game/main.py"],
    ["../absent"],
    ["http://127.0.0.1/a"],
    ["{{env.HOME}}/saves"],
    ["{{env.GABP_TEST_UNSET}}/saves"],
    [`--dir=${HOME}/.game/`, "--dir=/s/home/.game/"],
    [`${HOME}/games/data`],
    [`${HOME}/.local/opt/x.jar`],
    ["{{env.HOME}}/games/x.py", `${HOME}/games/x.py`],
  ];
  for (const [word, expected = word] of cases) assert.deepEqual(moved(["x", word]), ["x", expected]);
  const installed = `${HOME}/.local/share/Steam/x`;
  assert.deepEqual(moved([`${installed}/run`, `${installed}/data`]), [`${installed}/run`, `${installed}/data`]);
  assert.deepEqual(moved(["java", `${installed}/x.jar`], { cwd: installed }), ["java", `${installed}/x.jar`]);
  assert.deepEqual(moved(["{{env.HOME}}/games/run"]), [`${HOME}/games/run`]);
});

Deno.test("the cwd of a game that is installed in the home stays", () => {
  const cwd = `${HOME}/.local/share/Steam/x`;
  const { game } = movedManifest({ folder: "/", game: { command: ["./x"], cwd, logs: [`${cwd}/log`] } }, {
    home: "/s",
  });
  assert.deepEqual([game!.cwd, game!.logs], [cwd, [`${cwd}/log`]]);
});

Deno.test("a path by way of HOME is private, also where the game is installed beside its saves", () => {
  const game = { command: [`${HOME}/.game/run`], logs: ["{{env.HOME}}/.game/log"] };
  assert.deepEqual(movedManifest({ folder: "/usr", game }, PLACES).game!.logs, game.logs);
});

Deno.test("a profile replaces the manifest's own HOME, and paths into that follow it", () => {
  using folder = new Folder();
  for (const [own, log] of [["home", "home/.game/log"], [".", ".game/log"], [folder.file("h"), "h/.game/log"]]) {
    const real = { folder: folder.path, game: { command: ["x"], env: { HOME: own }, logs: [log, "own.log"] } };
    const { game } = movedManifest(real, PLACES);
    assert.deepEqual([game!.env!.HOME, game!.logs], ["/s/home", ["/s/home/.game/log", "own.log"]]);
  }
});

Deno.test("an argument's part of a path stays a placeholder", () => {
  const tools = { "a/b": { file: `${HOME}/.game/slot-{{n}}/{{m}}` }, "a/c": { file: "{{name}}" } };
  const moved = movedManifest({ folder: "/usr", game: { command: ["x"] }, tools }, PLACES);
  assert.deepEqual(moved.tools, { ...tools, "a/b": { file: "/s/home/.game/slot-{{n}}/{{m}}" } });
});

Deno.test("each system gets the variables that its programs go by", () => {
  const names = (os: typeof Deno.build.os) => Object.keys(homeFolders("/h", () => false, os)).join(" ");
  assert.equal(names("windows"), "HOME USERPROFILE APPDATA LOCALAPPDATA");
  assert.equal(names("darwin"), "HOME CFFIXED_USER_HOME");
  const env: Record<string, string> = { JAVA_TOOL_OPTIONS: "-Xmx1g", PYTHONUSERBASE: "/p" };
  assert.deepEqual(besideHome("/a b", (name) => env[name], "linux"), {
    JAVA_TOOL_OPTIONS: '-Xmx1g "-Duser.home=/a b"',
    GSETTINGS_BACKEND: "keyfile",
    PYTHONUSERBASE: "/p",
  });
});

Deno.test("runs cannot go at once where they would share a port, a FIFO or the desktop", () => {
  const shared = (game: GameSettings, more = {}) =>
    sharedByRuns({ folder: "/", game: { command: ["x"], ...game }, freePorts: [20_000], ...more }, { profile: true })
      .map((it) => it.split(":")[0]).join();
  const url = (url: string) => ({ tools: { "a/b": { http: { url } } } });
  assert.equal(shared({ command: ["x", "--port", "81"], ready: { port: 81 } }), "port 81 (game.ready.port)");
  assert.equal(shared({ console: { udp: "localhost:82" } }), "port 82 (game.console.udp)");
  assert.equal(shared({}, { rcon: { port: 83 } }), "port 83 (rcon.port)");
  assert.equal(shared({}, url("http://127.0.0.1:84/{{x}}")), 'port 84 (tools."a/b".http.url)');
  assert.equal(shared({ command: ["x", "+sv_port=85"] }), "port 85 (game.command)");
  assert.equal(shared({ env: { PORT: "86" } }), "port 86 (game.env.PORT)");
  assert.equal(shared({ console: { fifo: "in" } }), "the FIFO of game.console");
  assert.equal(shared({}, { screen: { kind: "window", display: "desktop" } }), "the desktop");
  assert.equal(shared({ command: undefined }), "one game, since the host does not launch it");
  const apart = { command: ["x", "--viewport", "800", "--port", "0"], ready: { port: 20_000 } };
  assert.equal(shared(apart, { ...url("https://example.org/"), server: { port: 87 }, screen: { kind: "window" } }), "");
});
