import type { Protocol } from "../protocol.ts";
import { connectUdp } from "../udp.ts";
import { BattlEyeSession } from "./session.ts";

// A command is one datagram, and macOS sends none above 9,216 bytes.
const LONGEST_COMMAND = 8192;

/** The RCON of Arma and DayZ. */
export function protocol(): Protocol {
  return {
    connect: connectUdp,
    session: ({ password }) => new BattlEyeSession(password),
    speaksUnasked: true,
    longestCommand: () => LONGEST_COMMAND,
  };
}
