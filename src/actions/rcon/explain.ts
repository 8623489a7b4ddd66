import { HostError } from "../../service/host_error.ts";
import { isPortOpen } from "../../system/net/open_ports.ts";
import { LOOPBACK } from "../../system/net/tcp.ts";
import { listOf, quote } from "../../text/wording.ts";
import type { Fault, Target } from "./protocol.ts";
import { PROTOCOLS, type RconSettings } from "./settings.ts";

export const MAY_HAVE_RUN = "the command may have run, and was not repeated";

/** As the manifest writes it, so that a message never holds the value of a variable. */
export function serverName({ host = LOOPBACK, port }: RconSettings): string {
  return `the RCON server at ${host}:${port}`;
}

/** The error for a fault, with what to do. `hasWorked` says that the server is known to speak the protocol. */
export async function explain(
  fault: Fault,
  settings: RconSettings,
  target: Target,
  hasWorked: boolean,
): Promise<HostError> {
  const { protocol = "source" } = settings;
  const others = hasWorked ? "" : `. If the port speaks something else, ${alternatives((name) => name !== protocol)}`;
  const running = ": is the game running, with RCON on?";
  const advice = {
    unreachable: running + (fault.kind === "unreachable" && !hasWorked ? await otherTransport(protocol, target) : ""),
    refused: ": rcon.password is probably wrong",
    unanswered: `: rcon.password is probably wrong${others}`,
    silent: running + others.slice(1),
    foreign: `: check rcon.port, or ${alternatives((name) => name !== protocol)}`,
    rejected: "",
    stale: ", and did not get the command: try again",
    lost: `; ${MAY_HAVE_RUN}${others}`,
  }[fault.kind];
  const isAway = fault.kind === "unreachable" || fault.kind === "silent";
  return new HostError(isAway ? "unavailable" : "failed", `${serverName(settings)} ${fault.message}${advice}`);
}

type Name = keyof typeof PROTOCOLS;

function alternatives(fits: (name: Name) => boolean): string {
  const names = (Object.keys(PROTOCOLS) as Name[]).filter(fits).map((name) => quote(name));
  return `try rcon.protocol = ${listOf(names, "or")}, or game.console`;
}

/** To a TCP client, a server that listens for UDP looks like a closed port, and the other way round. */
async function otherTransport(protocol: Name, { host, port }: Target): Promise<string> {
  const other = PROTOCOLS[protocol].over === "tcp" ? "udp" : "tcp";
  if (![LOOPBACK, "localhost", "::1"].includes(host) || !await isPortOpen(other, port)) return "";
  return ` That port is open for ${other.toUpperCase()}: ${alternatives((name) => PROTOCOLS[name].over === other)}`;
}
