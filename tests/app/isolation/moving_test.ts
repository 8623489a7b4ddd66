import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { isolate } from "../../../src/app/isolation/isolation.ts";
import { RunningHost } from "../../../src/app/running_host.ts";
import { Call } from "../../../src/service/call.ts";
import { Folder } from "../../support/folder.ts";
import { program, testNeeding } from "../../support/needs.ts";

const HOME = Deno.env.get("HOME")!;

testNeeding(
  [program("sh")],
  "a running host moves onto a profile and a copy, and back, between two launches",
  async () => {
    using folder = new Folder();
    const command = ["sh", "-c", 'echo "$HOME" >>homes; echo up; exec sleep 600'];
    const manifest = { folder: folder.path, game: { command, ready: "^up$" } };
    const running = await RunningHost.create(manifest);
    try {
      await running.game.start(new Call());
      const isolation = await isolate(manifest, { profile: true, copy: true });
      await running.game.stop();
      await running.apply(isolation.manifest);
      await running.game.start(new Call());
      const { folder: copy, game } = isolation.manifest;
      assert.equal(Deno.readTextFileSync(`${copy}/homes`), `${HOME}\n${game!.env!.HOME}\n`);
      await running.game.stop();
      await running.apply(manifest);
      await isolation.remove();
      await running.game.start(new Call());
      assert.equal(folder.read("homes"), `${HOME}\n${HOME}\n`);
      assert.deepEqual([copy, game!.env!.HOME].map(existsSync), [false, false]);
    } finally {
      await running.stop();
    }
  },
);
