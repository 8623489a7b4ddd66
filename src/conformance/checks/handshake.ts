import { isObject } from "../../text/json.ts";
import { listOf } from "../../text/wording.ts";
import type { Check } from "../check.ts";
import { fail, warn } from "../finding.ts";
import { describe } from "../reply.ts";
import { resultFinding } from "../shapes.ts";

// state/set is left out, as the specification asks for it only where the game supports it.
const CORE_METHODS = [
  "tools/list",
  "tools/call",
  "events/subscribe",
  "events/unsubscribe",
  "resources/list",
  "resources/read",
  "state/get",
];
const HARMLESS_METHODS = ["tools/list", "resources/list", "attention/current"];

export const HANDSHAKE_CHECKS: Check[] = [{
  id: "handshake/hello",
  title: "A hello with the token is welcomed",
  spec: "gabp.md 4.1, 10",
  async run(server): Promise<void> {
    const probe = await server.connect();
    const reply = await probe.ask("session/hello", server.helloParams());
    server.isLost = reply.kind !== "result";
    if (reply.kind !== "result") {
      const doubt = reply.kind === "error" ? "is the token right?" : "is this a GABP server?";
      return fail(`session/hello ${describe(reply)}: ${doubt}`);
    }
    if (isObject(reply.result)) server.welcome = reply.result;
  },
}, {
  id: "handshake/welcome",
  title: "The welcome names the app and its capabilities",
  spec: "gabp.md 4.1",
  run(server): void {
    const finding = resultFinding("session/hello", server.welcome);
    if (finding !== undefined) throw finding;
  },
}, {
  id: "handshake/capabilities",
  title: "The core methods are served and advertised",
  spec: "gabp.md 4, 7.3",
  async run(server): Promise<void> {
    const probe = await server.session();
    for (const method of HARMLESS_METHODS.filter((method) => !server.advertises(method))) {
      if ((await probe.ask(method)).kind === "result") fail(`${method} is served, and capabilities.methods lacks it`);
    }
    const missing = CORE_METHODS.filter((method) => !server.advertises(method));
    if (missing.length > 0) warn(`the server does not offer ${listOf(missing, "or")}`);
  },
}];
