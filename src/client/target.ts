import { resolve } from "node:path";
import { type Bridge, defaultBridgePath, findBridges, readBridge } from "../gabp/bridge_file.ts";
import { connect, describeTransport, type Transport } from "../gabp/transport.ts";
import type { ByteStream } from "../system/byte_stream.ts";
import { pipeAddress } from "../system/net/pipe.ts";
import { randomToken } from "../system/token.ts";
import { messageOf } from "../text/wording.ts";
import { launchServer } from "./launched_server.ts";
import { ConnectionError } from "./link.ts";

/** Where a server is. With none of `port`, `pipe` and `command`, the bridge file says. */
export interface Target {
  port?: number;
  /** A Unix socket's path, or a Windows pipe's name. */
  pipe?: string;
  /** A server to launch and speak to on its stdin and stdout. It gets the token in `GABP_TOKEN`. */
  command?: string[];
  /** Default: the place that the specification gives it. */
  bridgeFile?: string;
  /** Of the hosts whose bridge files lie side by side, the one that serves this manifest. */
  manifest?: string;
  /** Default: the bridge file's, or else `GABP_TOKEN`. */
  token?: string;
}

/** An open stream to the server, the token to show it, and its address for messages. */
export interface Opening {
  stream: ByteStream;
  token: string;
  address: string;
}

/** Returns the function that opens a connection, the first time and again after each loss. */
export function dialer(target: Target): () => Promise<Opening> {
  const { port, pipe, command } = target;
  if (command !== undefined) {
    const token = target.token ?? randomToken();
    return () => Promise.resolve({ stream: launchServer(command, token), token, address: "stdio" });
  }
  if (port !== undefined || pipe !== undefined) {
    const transport: Transport = pipe === undefined
      ? { type: "tcp", address: String(port) }
      : { type: "pipe", address: pipeAddress(pipe) };
    const token = target.token ?? Deno.env.get("GABP_TOKEN");
    if (token) return () => open(transport, token);
    throw new ConnectionError(`Cannot connect to ${describeTransport(transport)} without its token: set GABP_TOKEN`);
  }
  let last: Bridge | undefined;
  return async () => {
    const bridge = chooseBridge(target, last);
    const opening = await open(bridge.transport, target.token ?? bridge.token);
    last = bridge;
    return opening;
  };
}

/** Whether a bridge file is that of a host which serves this manifest, by whatever path or link it is named. */
export function servesManifest({ metadata }: Bridge, manifest: string): boolean {
  return typeof metadata.manifest === "string" && realPath(metadata.manifest) === realPath(manifest);
}

function realPath(path: string): string {
  try {
    return Deno.realPathSync(path);
  } catch {
    return resolve(path);
  }
}

/** A restarted host has a new port and token, and perhaps another file. Its manifest says that it is the same game. */
function chooseBridge({ bridgeFile, manifest }: Target, last: Bridge | undefined): Bridge {
  const path = bridgeFile ?? defaultBridgePath();
  const bridges = findBridges(path).map(({ bridge }) => bridge).filter((bridge) =>
    manifest !== undefined
      ? servesManifest(bridge, manifest)
      : last === undefined || bridge.metadata.manifest === last.metadata.manifest
  );
  const chosen = bridges.find(({ transport }) => transport.type !== "stdio") ?? bridges[0];
  if (chosen !== undefined) return chosen;
  if (manifest !== undefined) throw new ConnectionError(`No running host serves ${manifest} (looked at ${path})`);
  if (bridgeFile === undefined) throw new ConnectionError(`No running host was found (looked at ${path})`);
  try {
    readBridge(path);
  } catch (error) {
    throw new ConnectionError(messageOf(error));
  }
  throw new ConnectionError(`The server that ${path} names is no longer running: start it again`);
}

async function open(transport: Transport, token: string): Promise<Opening> {
  const address = describeTransport(transport);
  try {
    return { stream: await connect(transport), token, address };
  } catch (error) {
    const isAbsent = error instanceof Deno.errors.ConnectionRefused ||
      ["ECONNREFUSED", "ENOENT"].includes((error as { code?: string }).code ?? "");
    throw new ConnectionError(
      `Cannot connect to ${address}: ${isAbsent ? "nothing is listening there" : messageOf(error)}`,
    );
  }
}
