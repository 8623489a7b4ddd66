import { type ConsoleOptions, ConsoleServer, type Transport } from "../fixtures/console_server.ts";
import { Folder } from "../support/folder.ts";
import { type RunOptions, startHost } from "../support/host_process.ts";

export const TRANSPORTS = ["tcp", "udp", "fifo"] as const;
export const MARKER = { marker: "echo {{marker}}" };
export const PASSWORD = "s3same#42";
export const MAY_HAVE_RUN = /may have (run|had an effect)/;
export const NAMES_PROTOCOLS = /tcp and udp.*"source", "quake", "goldsrc", "battleye" or "webrcon".*http or websocket/;

/** The steps that the stand-in's login takes. */
export function login(transport: Transport, send = "{{env.PASSWORD}}") {
  return [{ ...transport === "tcp" && { expect: "Enter password:" }, send }, { expect: "Authentication successful" }];
}

/** A tool that types its argument. */
export function typing(keys = {}) {
  return { params: { line: "string" }, console: "{{line}}", ...keys };
}

/** A host with the tool `a/type`, and a client of it. */
export async function startTyping({ tools, ...tables }: Record<string, object | undefined>, options: RunOptions = {}) {
  const manifest = { ...tables, tools: { "a/type": typing(), ...tools } };
  const host = await startHost({ ...options, manifest, env: { PASSWORD, ...options.env } });
  const peer = await host.connect();
  return Object.assign(host, {
    peer,
    manifest,
    type: async (line: string, tool = "a/type"): Promise<string> => (await peer.call(tool, { line })).text,
    failure: async (line: string, tool = "a/type") => (await peer.callError(tool, { line })).message,
  });
}

/** A stand-in that runs already, and a host that reaches it. A FIFO is answered in a log. */
export async function attachTo(
  transport: Transport,
  options: ConsoleOptions,
  console: object,
  { game, ...tables }: Record<string, object> = {},
) {
  const stack = new AsyncDisposableStack();
  const folder = stack.use(new Folder({ "server.log": "" }));
  const print = (text: string) => void folder.write("server.log", text, { append: true });
  const isFifo = transport === "fifo";
  const server = stack.use(new ConsoleServer(transport, isFifo ? folder.file("in") : 0, { print, ...options }));
  await server.start();
  const place = { [transport]: isFifo ? "in" : `127.0.0.1:${server.place}` };
  const settings = { ...isFifo && { logs: ["server.log"] }, console: { ...place, ...console }, ...game };
  const host = stack.use(await startTyping({ game: settings, ...tables }, { folder }));
  const { peer, type, failure } = host;
  return { host, server, peer, type, failure, [Symbol.asyncDispose]: () => stack.disposeAsync() };
}
