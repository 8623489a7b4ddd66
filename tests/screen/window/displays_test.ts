import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { openWindow } from "../../../src/screen/window/open.ts";
import { findCookie } from "../../../src/screen/window/x11/authority.ts";
import { openDesktop } from "../../../src/screen/window/x11/displays.ts";
import { Processes } from "../../../src/system/process/processes.ts";
import { Folder } from "../../support/folder.ts";
import { runHost } from "../../support/host_process.ts";
import { program, testNeeding } from "../../support/needs.ts";
import { waitFor, waitUntilGone } from "../../support/wait.ts";
import { playing, refusal, runOn, startDesktop, TkProgram } from "../../support/windowed.ts";

const NEEDS = ["Xvfb", "wish", "xauth", "xprop"].map(program);
const OPTIONS = { size: { width: 640, height: 480 }, processes: new Processes(), gameProcesses: () => [] };

for (const signal of ["SIGTERM", "SIGKILL"] as const) {
  testNeeding(
    NEEDS,
    `the game gets a private display that needs its cookie, and ${signal} leaves none of it`,
    async () => {
      using tk = new TkProgram();
      const wayland = { WAYLAND_DISPLAY: "wayland-0", GDK_BACKEND: "wayland", SDL_VIDEODRIVER: "wayland" };
      await using game = await playing(tk.command, { size: "900x500" }, { env: wayland });
      assert.equal(await tk.do("list [winfo screenwidth .] [winfo screenheight .]"), "900 500");
      assert.equal(await tk.do("list $env(WAYLAND_DISPLAY) $env(GDK_BACKEND) $env(SDL_VIDEODRIVER)"), "{} x11 x11");
      const [DISPLAY, XAUTHORITY] = (await tk.do("list $env(DISPLAY) $env(XAUTHORITY)")).split(" ");
      assert.equal(Deno.statSync(XAUTHORITY).mode! & 0o777, 0o600);
      assert.match(await runOn({ DISPLAY, XAUTHORITY: "/dev/null" }, "xprop", "-root"), /unable to open display/);

      const xvfb = Number(await runOn({}, "pgrep", "-f", `^[^ ]*Xvfb ${DISPLAY} `));
      const sockets = [...Deno.readDirSync(`/proc/${xvfb}/fd`)].map(({ name }) =>
        Deno.readLinkSync(`/proc/${xvfb}/fd/${name}`)
      );
      const network = ["tcp", "tcp6"].filter((it) => existsSync(`/proc/net/${it}`)).flatMap((it) =>
        Deno.readTextFileSync(`/proc/net/${it}`).split("\n").map((row) => `socket:[${row.trim().split(/\s+/)[9]}]`)
      );
      assert.deepEqual(sockets.filter((it) => network.includes(it)), []);

      await game.host.stop(signal);
      await waitUntilGone(xvfb);
      const files = [dirname(XAUTHORITY), `/tmp/.X11-unix/X${DISPLAY.slice(1)}`];
      await waitFor(`the removal of ${files}`, () => !files.some(existsSync));
    },
  );
}

testNeeding(NEEDS, "a display that has died is reported, and a restart of the game brings a new one", async () => {
  await using game = await playing(["sh", "-c", "echo $DISPLAY >display; xev >/dev/null; sleep 600"]);
  await game.peer.call("screen/look");
  Deno.kill(Number(await runOn({}, "pgrep", "-f", `^[^ ]*Xvfb ${game.host.folder.read("display")!.trim()} `)));
  await waitFor(
    "the report",
    () => refusal(game.peer, "screen/look").then((it) => /display has closed/.test(it), () => false),
  );
  await game.peer.call("host/game", { action: "restart" });
  assert.equal((await game.peer.call("screen/look")).mimeType, "image/png");
});

Deno.test("a missing Xvfb names its package", async () => {
  const manifest = { game: { command: ["/bin/true"] }, screen: { kind: "window" } };
  const { code, stderr } = await runHost({ manifest, env: { PATH: "/nonexistent" } });
  assert.notEqual(code, 0);
  assert.match(stderr, /install the package "xvfb"/);
});

Deno.test("where no window can be reached, the refusal names what works", async () => {
  await assert.rejects(openWindow(OPTIONS, "darwin"), /does not work on macOS.*"terminal"/);
  await assert.rejects(openWindow({ ...OPTIONS, display: "virtual" }, "windows"), /display = "desktop"/);
  await assert.rejects(openDesktop({ WAYLAND_DISPLAY: "wayland-0" }), /Wayland without XWayland.*display = "virtual"/);
  await assert.rejects(openDesktop({}), /DISPLAY is not set.*display = "virtual"/);
  await assert.rejects(openDesktop({ DISPLAY: "zero" }), /must be like ":0"/);
});

testNeeding(NEEDS, "a desktop that wants another cookie is reported with the server's reason", async () => {
  await using desktop = await startDesktop();
  await assert.rejects(
    openDesktop({ ...desktop.env, XAUTHORITY: "/dev/null" }),
    /Authorization required.*set XAUTHORITY/,
  );
});

testNeeding(NEEDS, "the cookie of a display is found among others in a file that xauth wrote", async () => {
  using folder = new Folder({ file: "" });
  for (const [display, byte] of [["other/unix:5", "01"], ["here/unix:4", "02"], ["here/unix:5", "03"]]) {
    await runOn({}, "xauth", "-n", "-f", folder.file("file"), "add", display, ".", byte.repeat(16));
  }
  const file = Deno.readFileSync(folder.file("file"));
  assert.deepEqual(findCookie(file, "here", 5), new Uint8Array(16).fill(3));
  assert.deepEqual(findCookie(file, "renamed", 4), new Uint8Array(16).fill(2));
  assert.equal(findCookie(file, "here", 6), undefined);
  for (let length = 0; length < 40; length++) assert.equal(findCookie(file.subarray(0, length), "other", 5), undefined);
});
