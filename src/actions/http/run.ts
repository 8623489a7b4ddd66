import { resolve } from "node:path";
import { HostError } from "../../service/host_error.ts";
import { readSettingsFile } from "../../system/files/read_file.ts";
import { IS_OLD_RUNTIME, isUntrustedCertificate, NEWER_RUNTIME, sendOnceOptions } from "../../system/runtime.ts";
import { BoundedBytes } from "../../text/bounded_bytes.ts";
import type { Encoding } from "../../text/encoding.ts";
import { messageOf, quote, withoutErrorNumber } from "../../text/wording.ts";
import { type ActionContext, type ActionRunner, excerpt, type Producer } from "../action.ts";
import { decodeOutput } from "../media.ts";
import { outputRunner } from "../output_runner.ts";
import { serverOf } from "../url.ts";
import { withVariables } from "../variables.ts";
import { type FilledRequest, type HttpRequest, httpRequest } from "./request.ts";

const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const MOST_REDIRECTS = 5;

export const RUNNER: ActionRunner<{ http?: HttpRequest }> = outputRunner(
  ({ entry }, context) => httpProducer(entry.http!, context, entry.encoding),
  { isReply: true, mayBeJson: true },
);

function httpProducer(http: HttpRequest, context: ActionContext, encoding?: Encoding): Producer {
  const requestFor = httpRequest(http, context.manifest.variables);
  const server = serverOf(http.url);
  return async (args, call, capacity) => {
    const request = requestFor(args);
    const controller = new AbortController();
    const fetchOnce = http.certificate === undefined
      ? plainFetch
      : await pinnedTo(http.certificate, request.url, context);
    call.onCancel(() => controller.abort());
    call.waitingFor = `a reply from ${server}`;
    const body = new BoundedBytes(capacity);
    let response: Response;
    try {
      response = await send(request, fetchOnce, controller.signal);
      for await (const chunk of response.body ?? []) {
        body.add(chunk);
        if (body.overflowed) break;
      }
    } catch (error) {
      throw new HostError(
        "failed",
        `the request to ${server} failed: ${networkCause(error)}${certificateAdvice(error)}`,
      );
    }
    const mimeType = response.headers.get("content-type") ?? undefined;
    const output = { bytes: body.bytes(), overflowed: body.overflowed, mimeType };
    if (response.status >= 400) {
      const said = decodeOutput(output, encoding).text;
      const status = `HTTP ${response.status} ${response.statusText}`.trim();
      throw new HostError("failed", `${server} answered ${status}${said && `: ${excerpt(said, context)}`}`);
    }
    return output;
  };
}

type Fetch = (request: FilledRequest, signal: AbortSignal) => Promise<Response>;

const plainFetch: Fetch = ({ url, ...request }, signal) =>
  fetch(url, { ...request, signal, redirect: "manual", ...sendOnceOptions() });

/** The file is read for each call, since a server may make itself a new certificate when it starts. */
async function pinnedTo(file: string, first: URL, { manifest }: ActionContext): Promise<Fetch> {
  const fault = (cause: string): HostError => new HostError("failed", `http.certificate ${cause}`);
  if (IS_OLD_RUNTIME) throw fault(`cannot be checked by this executable: ${NEWER_RUNTIME}`);
  if (first.protocol !== "https:") throw fault("needs a URL that starts with https://");
  const { certificatesIn, pinnedFetch } = await import("./pinned_fetch.ts");
  let trusted: Uint8Array[];
  try {
    trusted = certificatesIn(readSettingsFile(resolve(manifest.folder, withVariables(file, manifest.variables))));
  } catch (error) {
    throw fault(
      `names ${quote(file)}, which ${
        error instanceof Deno.errors.NotFound ? "does not exist" : `cannot be read (${messageOf(error)})`
      }`,
    );
  }
  if (trusted.length === 0) throw fault(`names ${quote(file)}, which holds no "BEGIN CERTIFICATE" block`);
  return (request, signal) =>
    request.url.origin === first.origin ? pinnedFetch(request, trusted, signal) : plainFetch(request, signal);
}

/** Follows redirects by hand, because `fetch` would take our headers and body along to another host. */
async function send(
  { url, method, headers, body }: FilledRequest,
  fetchOnce: Fetch,
  signal: AbortSignal,
): Promise<Response> {
  for (let hops = 0; hops <= MOST_REDIRECTS; hops++) {
    const response = await fetchOnce({ url, method, headers, body }, signal);
    const location = response.headers.get("location");
    if (!REDIRECTS.has(response.status) || location === null) return response;
    await response.body?.cancel();
    const next = new URL(location, url);
    if (!/^https?:$/.test(next.protocol)) throw new Error("it redirects to an address that is not HTTP");
    if (response.status === 303 ? method !== "HEAD" : response.status < 303 && method === "POST") {
      [method, body] = ["GET", undefined];
      headers.delete("content-type");
    }
    if (next.origin !== url.origin) {
      if (method !== "GET" && method !== "HEAD") throw new Error(`it redirects a ${method} to another host`);
      headers = new Headers();
    }
    url = next;
  }
  throw new Error(`it redirects more than ${MOST_REDIRECTS} times`);
}

// The runtime's message starts with the whole URL, which may hold a secret, and ends with the cause.
function networkCause(error: unknown): string {
  const message = messageOf((error as Error).cause ?? error);
  return withoutErrorNumber(message.split(": ").at(-1)!).replace(/https?:\/\/\S+/g, "the server");
}

function certificateAdvice(error: unknown): string {
  return isUntrustedCertificate(error)
    ? "; its certificate is not trusted, so if it is the server's own, name its file in http.certificate"
    : "";
}
