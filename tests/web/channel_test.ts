// The page's WebSocket and its guards, without a browser.
import assert from "node:assert/strict";
import { openChannel } from "./page_channel.ts";
import { pagedHost } from "./paged_host.ts";

Deno.test("the channel beats, says what is wrong with a message, and goes on", async () => {
  await using host = await pagedHost();
  using channel = await openChannel(host);
  for (const text of ["{", "[]", '{"type":"constructor"}', '{"type":"watch","isOn":3}']) channel.socket.send(text);
  for (const said of [/not valid JSON/, /needs a "type"/, /needs a "type"/, /isOn/]) {
    assert.match((await channel.next("error")).message, said);
  }
  await channel.next("ping");
});

Deno.test("a tab has one channel, and a wrong token none", async () => {
  await using host = await pagedHost();
  await assert.rejects(openChannel(host, "wrong"), /401/);
  using first = await openChannel(host);
  using second = await openChannel(host);
  await first.closed;
  await second.next("ping");
});
