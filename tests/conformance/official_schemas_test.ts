import assert from "node:assert/strict";
import { FixtureServer } from "../fixtures/gabp_server/server.ts";
import { officialFiles, testNeeding } from "../support/needs.ts";
import { officialFaults } from "../support/official_schemas.ts";
import { EVERYTHING, examine } from "./examine.ts";

testNeeding(
  [officialFiles()],
  "the checker's requests pass the official schemas, but for those meant not to",
  async () => {
    await using server = await FixtureServer.start();
    await examine(server, EVERYTHING);
    assert.deepEqual(server.requests.filter((it) => officialFaults(it).length > 0).map(({ method }) => method), [
      "session/hello", // no token
      "conformance/quoted Grüße 测试 🎮",
      "events/subscribe", // wrong params
      undefined,
      "tools/list", // another version
    ]);
  },
);
