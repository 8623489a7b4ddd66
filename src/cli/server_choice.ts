import { relative } from "node:path";
import { servesManifest, type Target } from "../client/target.ts";
import { type Bridge, defaultBridgePath, findBridges } from "../gabp/bridge_file.ts";
import { describeTransport } from "../gabp/transport.ts";
import { findManifest } from "../manifest/find.ts";
import { shellWord } from "../system/process/shell_word.ts";
import { type Flag, type Invocation, UsageError } from "./command.ts";
import { commandLine } from "./command_line.ts";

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

/**
 * The server that the flags name, else the running host that serves this folder's manifest, else the only running
 * host. Throws an error that says what to type. `withManifest` gives the words of the same command on a temporary
 * host, for a command that can run one.
 */
export function chosenServer(invocation: Invocation, withManifest?: (file: string) => string[]): Target {
  const named = namedServer(invocation);
  if (named !== undefined) return named;
  const manifest = findManifest();
  const all = findBridges(defaultBridgePath());
  const reachable = all.filter(({ bridge }) => bridge.transport.type !== "stdio");
  const own = reachable.filter(({ bridge }) => manifest !== undefined && servesManifest(bridge, manifest));
  const candidates = own.length > 0 ? own : reachable;
  if (candidates.length > 1) {
    const choices = candidates.map(({ path, bridge }) => `  --bridge-file ${shellWord(path)}  (${describe(bridge)})`);
    throw new UsageError(`${candidates.length} hosts are running: choose one with\n${choices.join("\n")}`);
  }
  // A host is known by its manifest where it has one, since after a restart its bridge file may be another.
  if (candidates.length === 1) {
    const [{ path, bridge: { metadata } }] = candidates;
    return typeof metadata.manifest === "string" ? { manifest: metadata.manifest } : { bridgeFile: path };
  }
  const cause = all.length > 0
    ? "The only running host is on stdio, where only the program that launched it can reach it."
    : "No host is running.";
  throw new Error([cause, ...waysToStart(manifest, withManifest)].join("\n"));
}

function describe({ transport, metadata: { manifest, pid } }: Bridge): string {
  return [manifest, describeTransport(transport), pid && `process ${pid}`].filter(Boolean).join(", ");
}

function waysToStart(manifest: string | undefined, withManifest?: (file: string) => string[]): string[] {
  const other = "For another GABP server, give --port N with its token in GABP_TOKEN, or --bridge-file FILE.";
  if (manifest === undefined) return [`To write a manifest for your game:\n  ${commandLine("init")}`, other];
  const file = relative(Deno.cwd(), manifest);
  const once = withManifest && `Or run one just for this command:\n  ${commandLine(...withManifest(file))}`;
  return [`To serve ${file}, type in another terminal:\n  ${commandLine("serve")}`, once ?? other];
}
