import { ErrorCode } from "../../gabp/error_codes.ts";
import { defined, type JsonObject } from "../../text/json.ts";
import type { Check } from "../check.ts";
import { fail, skip } from "../finding.ts";
import { describe, expectRefusal, FINER_CODES, hasCode, isResponse, request } from "../reply.ts";
import { ABSENT_METHOD, type ServerUnderTest } from "../server_under_test.ts";

/** Methods that change nothing, each with params of the wrong type. */
const BAD_PARAMS: [string, JsonObject][] = [["events/subscribe", { channels: 7 }], ["resources/read", { uri: [] }]];

export const ERROR_CHECKS: Check[] = [{
  id: "errors/method",
  title: "An unknown method is error -32601",
  spec: "gabp.md 6, 10",
  async run(server): Promise<void> {
    const reply = await (await server.session()).ask(ABSENT_METHOD);
    if (!hasCode(reply, ErrorCode.noMethod)) fail(`${ABSENT_METHOD} ${describe(reply)}: expected error -32601`);
  },
}, {
  id: "errors/params",
  title: "Params of the wrong type are error -32602",
  spec: "gabp.md 6, 10",
  async run(server): Promise<void> {
    const [method, params] = BAD_PARAMS.find(([method]) => server.advertises(method)) ??
      skip("the server offers no harmless method that has params");
    const reply = await server.ask(await server.session(), method, params);
    await server.expectSurvival();
    expectRefusal(reply, `${method} with ${JSON.stringify(params)}`, [ErrorCode.badParams, ...FINER_CODES], true);
  },
}, {
  id: "errors/request",
  title: "A request without a method is error -32600",
  spec: "gabp.md 3.2, 6, 10",
  run: (server) =>
    expectInvalid(
      server,
      "a request without a method",
      defined({ ...request(""), method: undefined }),
      [ErrorCode.invalidRequest, ...FINER_CODES],
      true,
    ),
}, {
  id: "errors/version",
  title: "Another protocol version is error -32200",
  spec: "gabp.md 3.1, registry.md 2.2",
  run: (server) =>
    expectInvalid(
      server,
      `a request with "v": "gabp/99"`,
      { ...request(server.idleMethod), v: "gabp/99" },
      [ErrorCode.wrongVersion, ErrorCode.invalidRequest],
      false,
    ),
}, {
  id: "errors/json",
  title: "A body that is not JSON is error -32700",
  spec: "registry.md 2.1",
  run: (server) =>
    expectInvalid(
      server,
      "a body that is not JSON",
      `{"v": "gabp/1", `,
      [ErrorCode.notJson, ErrorCode.invalidRequest],
      false,
    ),
}, {
  id: "errors/resource",
  title: "A resource that does not exist is error -32300",
  spec: "registry.md 2.2",
  async run(server): Promise<void> {
    server.require("resources/read");
    const uri = `gabp://conformance/absent-${crypto.randomUUID()}`;
    const reply = await server.ask(await server.session(), "resources/read", { uri });
    if (hasCode(reply, ErrorCode.unavailable, ErrorCode.timeout)) skip("the server cannot tell while its game is away");
    if (!isResponse(reply)) fail(`a read of an unknown resource ${describe(reply)}`);
    expectRefusal(reply, "a read of an unknown resource", [ErrorCode.noResource], false);
  },
}];

/** A server may drop the connection that sent it, but must go on serving. */
async function expectInvalid(
  server: ServerUnderTest,
  what: string,
  message: JsonObject | string,
  codes: number[],
  isBinding: boolean,
): Promise<void> {
  const reply = await (await server.session()).sendInvalid(message);
  await server.expectSurvival();
  expectRefusal(reply, what, codes, isBinding);
}
