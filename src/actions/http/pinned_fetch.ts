import { Buffer } from "node:buffer";
import { type IncomingMessage, request } from "node:http";
import { isIP } from "node:net";
import { Readable } from "node:stream";
import { connect, type TLSSocket } from "node:tls";
import type { FilledRequest } from "./request.ts";

const WITHOUT_BODY = [204, 205, 304];

/** The certificates in a file, as DER: each block of a PEM file, or else the file itself. */
export function certificatesIn(file: Uint8Array): Uint8Array[] {
  const bytes = Buffer.from(file);
  // Without its NULs, a PEM file in UTF-16 reads like any other.
  const blocks = bytes.toString("latin1").replaceAll("\0", "").matchAll(/-BEGIN CERTIFICATE-+([^-]*)-/g);
  const found = [...blocks].map(([, base64]) => Buffer.from(base64, "base64"));
  return found.length === 0 && bytes[0] === 0x30 && bytes[1] === 0x82 ? [bytes] : found;
}

/** As `fetch`, to a server that must show one of these very certificates. Nothing is sent before it has. */
export async function pinnedFetch(
  { url, method, headers, body }: FilledRequest,
  trusted: Uint8Array[],
  signal: AbortSignal,
): Promise<Response> {
  const socket = await handshake(url, signal);
  const shown = socket.getPeerCertificate()?.raw;
  if (!trusted.some((certificate) => shown !== undefined && Buffer.compare(shown, certificate) === 0)) {
    socket.destroy();
    throw new Error("its certificate is not the one that http.certificate names");
  }
  const reply = await new Promise<IncomingMessage>((resolve, reject) => {
    const length = body === undefined ? {} : { "content-length": Buffer.byteLength(body) };
    request({
      createConnection: () => socket,
      method,
      path: url.pathname + url.search,
      headers: { host: url.host, accept: "*/*", ...Object.fromEntries(headers), ...length, connection: "close" },
    }, resolve).on("error", reject).end(body && Buffer.from(body));
  });
  reply.on("close", () => socket.destroy());
  const hasBody = !WITHOUT_BODY.includes(reply.statusCode!);
  if (!hasBody) reply.resume();
  return new Response(hasBody ? Readable.toWeb(reply) as ReadableStream<Uint8Array> : null, {
    status: reply.statusCode,
    statusText: reply.statusMessage,
    headers: Object.entries(reply.headers).map(([name, value]) => [name, String(value)]),
  });
}

function handshake(url: URL, signal: AbortSignal): Promise<TLSSocket> {
  const host = url.hostname.replace(/^\[|\]$/g, "");
  return new Promise((resolve, reject) => {
    const socket: TLSSocket = connect({
      host,
      port: Number(url.port || 443),
      servername: isIP(host) ? undefined : host,
      // Who signed it, and for which names, counts for nothing here: the caller compares the certificate itself.
      rejectUnauthorized: false,
    }, () => resolve(socket)).on("error", reject);
    signal.addEventListener("abort", () => socket.destroy(new Error("it was cancelled")));
  });
}
