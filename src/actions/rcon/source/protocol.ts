import { readToEnd } from "../../../system/byte_stream.ts";
import { connectTcp } from "../../../system/net/tcp.ts";
import type { Protocol, Transport } from "../protocol.ts";
import { type Habits, SourceSession } from "./session.ts";

/** Valve's RCON over TCP, which Minecraft and most other games have taken up. */
export function protocol(): Protocol {
  const habits: Habits = {};
  return {
    async connect({ host, port }, { onBytes, onEnd }): Promise<Transport> {
      const stream = await connectTcp(port, host);
      readToEnd(stream, onBytes).finally(() => onEnd());
      return { send: stream.write, close: stream.close };
    },
    session: (target) => new SourceSession(target, habits),
    colours: /§[0-9a-fk-orx]/gi,
  };
}
