import { createSocket } from "node:dgram";
import { LOOPBACK } from "./tcp.ts";

/** Below the ports that systems hand out, one of which any connection might take before the game listens on it. */
const [FIRST, LAST] = [15_000, 32_767];
const TRIES = 200;

/** Ports are tried in turn, so that no two hosts of this process get the same. */
let latest = FIRST + Math.floor(Math.random() * (LAST - FIRST));

/** A loopback port that is free for both TCP and UDP. */
export async function freePort(): Promise<number> {
  for (let tries = 0; tries < TRIES; tries++) {
    const port = latest = latest === LAST ? FIRST : latest + 1;
    if (isFreeForTcp(port) && await isFreeForUdp(port)) return port;
  }
  throw new Error(`No free port was found on ${LOOPBACK}: check that this program may listen there`);
}

function isFreeForTcp(port: number): boolean {
  try {
    Deno.listen({ hostname: LOOPBACK, port }).close();
    return true;
  } catch {
    return false;
  }
}

function isFreeForUdp(port: number): Promise<boolean> {
  const socket = createSocket("udp4");
  return new Promise((resolve) => {
    socket.once("error", () => socket.close(() => resolve(false)));
    socket.bind(port, LOOPBACK, () => socket.close(() => resolve(true)));
  });
}
