import { Buffer } from "node:buffer";
import { quote } from "../../text/wording.ts";
import type { Check } from "../check.ts";
import { fail, skip, warn } from "../finding.ts";
import { frameOf } from "../probe.ts";
import { describe, isResponse, request, resultOf } from "../reply.ts";
import type { ServerUnderTest } from "../server_under_test.ts";

/** Characters of two, three and four bytes. */
const TEXT = "Grüße 测试 🎮";
const MARK = "conformance/quoted ";

export const TEXT_CHECKS: Check[] = [{
  id: "text/received",
  title: "Content-Length is read as bytes of UTF-8",
  spec: "transport.md 2.1",
  run: (server) => helloInText(server, "a hello with non-ASCII text", () => []),
}, {
  id: "text/split",
  title: "A character that is split between reads stays whole",
  spec: "transport.md 2.3, 6.2",
  needs: ["text/received", "frames/split"],
  run: (server) =>
    helloInText(
      server,
      "a hello that was split inside its characters",
      (bytes) => ["ü", "测", "🎮"].map((character) => Buffer.from(bytes).indexOf(character) + 1),
    ),
}, {
  id: "text/sent",
  title: "Non-ASCII text comes back as UTF-8, counted in bytes",
  spec: "transport.md 2.1",
  async run(server): Promise<void> {
    // Short of a tool, the one way to make a server say our text is an error that quotes a method's name.
    const reply = await (await server.session()).sendInvalid(request(MARK + TEXT));
    if (reply.kind === "garbled") fail(`a request that holds ${quote(TEXT)} ${describe(reply)}`);
    if (reply.kind !== "error" || !reply.whole.includes(MARK)) return skip("the server's errors do not quote our text");
    const quoted = reply.whole.slice(reply.whole.indexOf(MARK) + MARK.length);
    // A server may itself spell the text out in escapes, to keep its messages plain.
    if (!quoted.startsWith(TEXT) && !/^Gr(\\|%)/.test(quoted)) warn(`${quote(TEXT)} came back as ${quote(quoted, 24)}`);
  },
}];

/** The client's name is the one place for free text that every server has to accept. */
async function helloInText(
  server: ServerUnderTest,
  what: string,
  cutsIn: (bytes: Uint8Array) => number[],
): Promise<void> {
  const probe = await server.connect();
  const hello = request("session/hello", { ...server.helloParams(), clientInfo: { name: `conformance ${TEXT}` } });
  const bytes = frameOf(JSON.stringify(hello));
  const reply = await probe.sendInPieces(hello.id, bytes, cutsIn(bytes));
  if (!isResponse(reply)) fail(`${what} ${describe(reply)}: does the server count characters, not bytes?`);
  resultOf(reply, what);
  server.expectIdleReply(await probe.ask(server.idleMethod), `the request after ${what}`);
}
