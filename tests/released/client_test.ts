import assert from "node:assert/strict";
import { join } from "node:path";
import { ErrorCode } from "../../mod.ts";
import { runHost, startHost } from "../support/host_process.ts";
import { ROOT } from "../support/paths.ts";
import { useEverything } from "./client_program.ts";
import { assertKeeps, fixtureText } from "./released.ts";

Deno.test("a program written for the released library gets what it did", async () => {
  await using host = await startHost({ manifest: fixtureText("town.toml") });
  const bridgeFile = host.folder.write("copy.json", JSON.stringify(host.bridge));
  assertKeeps(await useEverything({ bridgeFile }, () => host.folder.write("town.log", "fire\n")), {
    app: "Town",
    address: `127.0.0.1:${host.port}`,
    tools: [{ name: "town/greet" }],
    text: "Hello Ann",
    isNoMethod: true,
    resources: [{ uri: "gabp://game/map" }],
    map: { content: "~~^^", mimeType: "text/plain" },
    state: { people: 12 },
    change: { applied: { people: 20 } },
    subscribed: ["town/grew", "attention/opened"],
    heard: [{ channel: "attention/opened", seq: 0, payload: { severity: "error" } }],
    acknowledgement: { acknowledged: true },
    connected: [true, false],
    changes: [{ state: "closed" }],
    isConnectionError: true,
  });
});

Deno.test("a program written for the released library passes the type check", async () => {
  const check = [Deno.execPath(), "check", "--quiet", "--config", join(ROOT, "deno.json")];
  const { code, stderr } = await runHost({ program: check, args: [join(ROOT, "tests/released/client_program.ts")] });
  assert.equal(code, 0, stderr);
});

Deno.test("the released error codes keep their names", () => {
  assertKeeps(ErrorCode, JSON.parse(fixtureText("error_codes.json")), "ErrorCode");
});
