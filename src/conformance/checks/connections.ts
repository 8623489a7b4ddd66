import { ErrorCode } from "../../gabp/error_codes.ts";
import { delay } from "../../system/delay.ts";
import { count } from "../../text/wording.ts";
import type { Check } from "../check.ts";
import { fail, skip, warn } from "../finding.ts";
import { frameOf, PAUSE_MS } from "../probe.ts";
import { describe, hasCode, isResponse, type Reply, request } from "../reply.ts";
import { ABSENT_METHOD } from "../server_under_test.ts";

const MOST_IN_FLIGHT = 16;

export const CONNECTION_CHECKS: Check[] = [{
  id: "connections/overlap",
  title: "Overlapping requests each get their own response",
  spec: "gabp.md 8",
  needs: ["frames/joined", "errors/method"],
  async run(server): Promise<string> {
    const amount = Math.min(server.limit("maxConcurrentRequests") ?? MOST_IN_FLIGHT, MOST_IN_FLIGHT);
    if (amount < 2) skip("the server takes one request at a time");
    const probe = await server.session();
    // Two methods that are answered differently show a response under the wrong id.
    const alone = new Map<string, Reply>();
    for (const method of [server.idleMethod, ABSENT_METHOD]) alone.set(method, await probe.ask(method));
    const methods = Array.from({ length: amount }, (_, at) => at % 3 === 1 ? ABSENT_METHOD : server.idleMethod);
    const replies = await Promise.all(methods.map((method) => probe.ask(method)));
    replies.forEach((reply, at) => {
      const usual = alone.get(methods[at])!;
      if (isResponse(reply) && reply.kind === usual.kind) return;
      // A server may limit the rate of requests, if it says so under their ids.
      const isTurnedDown = reply.kind === "error" && !hasCode(reply, ErrorCode.noMethod);
      const what = `request ${at + 1} of ${amount}, ${methods[at]}, ${describe(reply)}`;
      (isTurnedDown ? warn : fail)(`${what}; by itself it ${describe(usual)}`);
    });
    return `${count(amount, "request")} at once`;
  },
}, {
  id: "connections/dropped",
  title: "A bridge that leaves in mid-frame does no harm",
  spec: "transport.md 6.2",
  async run(server): Promise<void> {
    const probe = await server.session();
    probe.write(frameOf(request(server.idleMethod)).subarray(0, -10));
    await delay(PAUSE_MS);
    await server.closeConnections();
    await delay(PAUSE_MS);
    const next = await server.session();
    server.expectIdleReply(await next.ask(server.idleMethod), "the next bridge's request");
  },
}];
