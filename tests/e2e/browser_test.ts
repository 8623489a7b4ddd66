import assert from "node:assert/strict";
import { join } from "node:path";
import { Folder } from "../support/folder.ts";
import { startHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { ROOT } from "../support/paths.ts";
import { freePort } from "../support/wait.ts";

testNeeding(
  [program("chromium")],
  "in the browser example, an agent walks to a coin, also after a restart",
  async () => {
    using folder = Folder.copyOf(join(ROOT, "examples/browser"));
    // Chromium does not start as root with its sandbox.
    const flags = `"--disable-component-update", "--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND", ${
      Deno.uid() === 0 ? '"--no-sandbox",' : ""
    }`;
    const manifest = folder.read("gabp.toml")!.replaceAll("9222", String(freePort()))
      .replace('"--no-first-run",', `$& ${flags}`).replace("needs_game = true", '$&\ntimeout = "2m"');
    await using host = await startHost({ folder, manifest });
    const peer = await host.connect();
    for (const turn of ["first", "second"]) {
      const { page } = await peer.call("page/find");
      assert.equal(await peer.call("page/text", { page }), "@.$..$. score 0");
      for (const key of ["ArrowRight", "ArrowRight", "ArrowLeft"]) await peer.call("page/press", { page, key });
      assert.equal(await peer.call("page/text", { page }), ".@...$. score 1");
      if (turn === "first") await peer.call("host/game", { action: "restart" });
    }
  },
);
