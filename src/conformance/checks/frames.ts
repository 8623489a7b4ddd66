import { Buffer } from "node:buffer";
import type { Check } from "../check.ts";
import { skip, warn } from "../finding.ts";
import { frameOf } from "../probe.ts";
import { describe, request } from "../reply.ts";

const MEGABYTE = 1_000_000;

export const FRAME_CHECKS: Check[] = [{
  id: "frames/split",
  title: "A frame that arrives in pieces is answered",
  spec: "transport.md 2.3, 6.2",
  async run(server): Promise<void> {
    const probe = await server.session();
    const message = request(server.idleMethod);
    const bytes = frameOf(message);
    const body = Buffer.from(bytes).indexOf("{");
    // In a header's name, in the length's digits, all through the empty line, and at both ends of the body.
    const cuts = [1, "Content-Length: 1".length, body - 3, body - 2, body - 1, body, body + 1, bytes.length - 1];
    server.expectIdleReply(await probe.sendInPieces(message.id, bytes, cuts), "a request sent in pieces");
  },
}, {
  id: "frames/joined",
  title: "Frames that arrive together are all answered",
  spec: "transport.md 2.3",
  async run(server): Promise<void> {
    if (server.limit("maxConcurrentRequests") === 1) skip("the server takes one request at a time");
    const probe = await server.session();
    const messages = [request(server.idleMethod), request(server.idleMethod)];
    probe.write(Buffer.concat(messages.map(frameOf)));
    const [first, second] = await Promise.all(messages.map(({ id }) => probe.replyTo(id)));
    server.expectIdleReply(first, "the first of two requests in one write");
    server.expectIdleReply(second, "the second of two requests in one write");
  },
}, {
  id: "frames/large",
  title: "A message of 1 MB is answered",
  spec: "transport.md 7.1",
  needs: ["frames/split"],
  async run(server): Promise<void> {
    const limit = server.limit("maxMessageSize") ?? MEGABYTE;
    if (limit < MEGABYTE) warn(`the server advertises a limit of ${limit} bytes`);
    const probe = await server.session();
    const message = request(server.idleMethod);
    // White space makes it large, and leaves it the same request.
    probe.write(frameOf(`{${JSON.stringify(message).slice(1).padStart(MEGABYTE - 1)}`));
    const reply = await probe.replyTo(message.id);
    await server.expectSurvival();
    if (!server.isIdleReply(reply)) warn(`a request of ${MEGABYTE} bytes ${describe(reply)}`);
  },
}];
