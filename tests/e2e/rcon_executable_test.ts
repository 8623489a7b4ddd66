import assert from "node:assert/strict";
import { assertError, UNAVAILABLE } from "../actions/errors.ts";
import { answer, numbered, startRconHost } from "../actions/rcon/rcon_host.ts";
import { STAND_INS } from "../fixtures/rcon_stand_ins.ts";
import { executable, installExecutable } from "../support/executable.ts";
import { Folder } from "../support/folder.ts";
import { testNeeding } from "../support/needs.ts";
import { freePort } from "../support/wait.ts";

for (const [protocol, start] of Object.entries(STAND_INS)) {
  testNeeding([executable()], `the executable speaks ${protocol} RCON, and ends cleanly`, async () => {
    using folder = new Folder();
    const port = freePort();
    await using host = await startRconHost(protocol, port, installExecutable(folder));
    await assertError(host.fail("early"), UNAVAILABLE, /cannot be reached/);
    await using server = await start({ answer, port });
    for (let turn = 0; turn < 10; turn++) assert.deepEqual(await host.run("lines 1500"), { text: numbered(1500) });
    if (server.seen.logins > 0) {
      const { cursor } = await host.peer.call("host/status");
      server.tell("Ada joined");
      assert.equal((await host.peer.call("host/wait", { pattern: "^Ada joined$", cursor })).matched, true);
    }
    assert.equal((await host.process.stop()).code, 0);
  });
}
