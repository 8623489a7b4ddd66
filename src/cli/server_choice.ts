import type { Target } from "../gabp/client/target.ts";
import type { Flag, Invocation } from "./command.ts";

/** The flags by which a client command names a running server. */
export const SERVER_FLAGS: Record<string, Flag> = {
  "bridge-file": { value: "FILE", help: "Connect to the server that this bridge file names" },
  "port": { value: "N", help: "Connect to this loopback port, with the token in GABP_TOKEN" },
  "pipe": { value: "PATH", help: "Connect to this socket or pipe, with the token in GABP_TOKEN" },
};

/** The server that the flags name, if they name one. */
export function namedServer(invocation: Invocation): Target | undefined {
  invocation.atMostOne(...Object.keys(SERVER_FLAGS));
  if (!Object.keys(SERVER_FLAGS).some((flag) => invocation.has(flag))) return undefined;
  return { bridgeFile: invocation.text("bridge-file"), port: invocation.port("port"), pipe: invocation.text("pipe") };
}
