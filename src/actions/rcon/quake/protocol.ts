import { Buffer } from "node:buffer";
import { HostError } from "../../../service/host_error.ts";
import type { Protocol, Transport } from "../protocol.ts";
import { connectUdp } from "../udp.ts";
import { commandLine, type Habits, QuakeSession } from "./session.ts";

// A longer request is cut by Quake 3, and dropped by GoldSrc, without a word.
const LONGEST_REQUEST = { quake: 1023, goldsrc: 511 };
const LONGEST_CHALLENGE = "4294967295";
// ioquake3 takes ten requests from an address and then one a second, and drops the others. We stay a little below.
const RATION = { burst: 8, everyMs: 1020 };

/** The RCON of Quake 2, Quake 3, QuakeWorld and the games that are built on them. */
export function quake(): Protocol {
  const habits: Habits = {};
  /** When the server will have forgotten all that we have sent. */
  let forgottenAt = 0;
  return {
    async connect(target, events): Promise<Transport> {
      const { send, ...rest } = await connectUdp(target, events);
      return {
        send(bytes): Promise<void> {
          forgottenAt = Math.max(forgottenAt, performance.now()) + RATION.everyMs;
          return send(bytes);
        },
        ...rest,
      };
    },
    session: ({ password }) => new QuakeSession("quake", password, habits),
    hasNoLogin: true,
    hasNoNumbers: true,
    colours: /\^\d/g,
    // Quake 2, QuakeWorld and DarkPlaces put the value of a variable in place of $rcon_password.
    forbid: '";\\$',
    longestCommand(password): number {
      if (!/^[^\s"]+$/.test(password)) throw unfit("Quake", "be empty, or hold a space or a quote");
      return LONGEST_REQUEST.quake - Buffer.byteLength(commandLine("quake", password, ""));
    },
    delayMs: () => forgottenAt - performance.now() - (RATION.burst - 1) * RATION.everyMs,
  };
}

/** The RCON of Half-Life and Counter-Strike 1.6. */
export function goldSrc(): Protocol {
  const habits: Habits = { answersMarker: true };
  return {
    connect: connectUdp,
    session: ({ password }) => new QuakeSession("goldsrc", password, habits),
    hasNoLogin: true,
    hasNoNumbers: true,
    longestCommand(password): number {
      if (/["\r\n]/.test(password)) throw unfit("GoldSrc", "hold a quote or a line break");
      return LONGEST_REQUEST.goldsrc - Buffer.byteLength(commandLine("goldsrc", password, "", LONGEST_CHALLENGE));
    },
  };
}

function unfit(engine: string, rule: string): HostError {
  return new HostError("failed", `for ${engine}, rcon.password must not ${rule}: change it here and on the server`);
}
