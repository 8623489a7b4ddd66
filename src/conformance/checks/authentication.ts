import { ConnectionError } from "../../client/link.ts";
import { ErrorCode } from "../../gabp/error_codes.ts";
import { defined } from "../../text/json.ts";
import type { Check } from "../check.ts";
import { fail, skip } from "../finding.ts";
import { describe, expectRefusal, FINER_CODES, isResponse } from "../reply.ts";
import type { ServerUnderTest } from "../server_under_test.ts";

const { helloRequired, wrongToken, badParams, invalidRequest } = ErrorCode;

export const AUTHENTICATION_CHECKS: Check[] = [{
  id: "auth/required",
  title: "A request before the hello is error -32100",
  spec: "gabp.md 9, security.md 6.2",
  async run(server): Promise<void> {
    const method = guardedMethod(server);
    const reply = await (await server.connect()).ask(method);
    expectRefusal(reply, `${method} before session/hello`, [helloRequired], false);
  },
}, {
  id: "auth/wrong-token",
  title: "A wrong token is error -32101, and opens nothing",
  spec: "security.md 3.1, 6.3",
  run: (server) => expectTurnedAway(server, "a wrong token", [wrongToken], nearMiss),
}, {
  id: "auth/no-token",
  title: "A hello without a token is refused",
  spec: "gabp.md 4.1, security.md 3.1",
  run: (server) =>
    expectTurnedAway(server, "no token", [wrongToken, helloRequired, badParams, invalidRequest, ...FINER_CODES]),
}, {
  id: "auth/isolation",
  title: "One connection's hello does not open another",
  spec: "security.md 6.1",
  needs: ["auth/required"],
  async run(server): Promise<void> {
    const method = guardedMethod(server);
    await server.session();
    const second = await server.connect().catch((error) => {
      if (error instanceof ConnectionError) return skip("the server takes one connection at a time");
      throw error;
    });
    const reply = await second.ask(method);
    if (reply.kind === "result") fail(`${method} was served without a hello, while another connection had a session`);
    if (!isResponse(reply)) skip(`on a second connection, ${method} ${describe(reply)}`);
  },
}];

/** A harmless method that tells a stranger something. A ping does not. */
function guardedMethod(server: ServerUnderTest): string {
  return ["tools/list", "resources/list", "attention/current"].find((method) => server.advertises(method)) ??
    skip("the server offers no harmless method to try");
}

/** Only the end differs, which also finds a server that compares only the start. */
function nearMiss(token: string): string {
  return token.slice(0, -1) + (token.endsWith("0") ? "1" : "0");
}

async function expectTurnedAway(
  server: ServerUnderTest,
  fault: string,
  codes: number[],
  spoil?: (token: string) => string,
): Promise<void> {
  const probe = await server.connect();
  const reply = await probe.ask("session/hello", defined({ ...server.helloParams(), token: spoil?.(server.token) }));
  // A very short token could be part of any message.
  if (reply.kind === "error" && server.token.length >= 16 && reply.whole.includes(server.token)) {
    fail(`the error for ${fault} gives the right token away`);
  }
  if (reply.kind === "error" && server.advertises("tools/list") && (await probe.ask("tools/list")).kind === "result") {
    fail(`after a hello with ${fault} was refused, tools/list was served`);
  }
  expectRefusal(reply, `a hello with ${fault}`, codes, false);
}
