import { ConnectionError } from "../client/link.ts";
import type { Check, Outcome } from "./check.ts";
import { AUTHENTICATION_CHECKS } from "./checks/authentication.ts";
import { CONNECTION_CHECKS } from "./checks/connections.ts";
import { DESCRIPTOR_CHECKS } from "./checks/descriptors.ts";
import { ERROR_CHECKS } from "./checks/errors.ts";
import { EVENT_CHECKS } from "./checks/events.ts";
import { FRAME_CHECKS } from "./checks/frames.ts";
import { HANDSHAKE_CHECKS } from "./checks/handshake.ts";
import { TEXT_CHECKS } from "./checks/text.ts";
import { TOOL_CHECKS } from "./checks/tools.ts";
import { TRAFFIC_CHECKS } from "./checks/traffic.ts";
import { Finding } from "./finding.ts";
import type { ServerUnderTest } from "./server_under_test.ts";

/** Every check, in order. Those that could bring a weak server down come late, so that the others have been heard. */
export const CHECKS: readonly Check[] = [
  ...HANDSHAKE_CHECKS,
  ...DESCRIPTOR_CHECKS,
  ...EVENT_CHECKS,
  ...TOOL_CHECKS,
  ...AUTHENTICATION_CHECKS,
  ...FRAME_CHECKS,
  ...TEXT_CHECKS,
  ...ERROR_CHECKS,
  ...CONNECTION_CHECKS,
  ...TRAFFIC_CHECKS,
];

const SHORTEST_SECRET = 8;

/** Runs the checks one by one. Throws a `ConnectionError` if the server cannot be reached at all. */
export async function* runChecks(server: ServerUnderTest): AsyncGenerator<Outcome> {
  const failed = new Set<string>();
  for (const check of CHECKS) {
    const { id, title, spec, needs } = check;
    const unmet = needs?.find((need) => failed.has(need));
    const obstacle = server.isLost && !TRAFFIC_CHECKS.includes(check)
      ? "the server opens no session"
      : unmet && `${unmet} failed`;
    const { status, detail } = obstacle ? { status: "skip", detail: obstacle } as const : await attempt(check, server);
    if (status === "fail") failed.add(id);
    yield { id, title, spec, status, detail: detail && withoutToken(detail, server.token) };
  }
}

async function attempt(check: Check, server: ServerUnderTest): Promise<Pick<Outcome, "status" | "detail">> {
  try {
    return { status: "pass", detail: await check.run(server) ?? undefined };
  } catch (error) {
    if (error instanceof Finding) return { status: error.status, detail: error.message };
    if (error instanceof ConnectionError && check !== CHECKS[0]) return { status: "fail", detail: error.message };
    throw error;
  } finally {
    await server.closeConnections();
  }
}

/** A server may quote what we sent it, a quote may be cut short, and reports get shared. */
function withoutToken(text: string, token: string): string {
  for (let length = token.length; length >= SHORTEST_SECRET; length--) {
    text = text.replaceAll(token.slice(0, length), "[token]");
  }
  return text;
}
