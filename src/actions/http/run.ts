import { HostError } from "../../host/host_error.ts";
import { sendOnceOptions } from "../../system/runtime.ts";
import { BoundedBytes } from "../../text/bounded_bytes.ts";
import type { Encoding } from "../../text/encoding.ts";
import { messageOf } from "../../text/wording.ts";
import { type ActionContext, type ActionRunner, excerpt, type Producer } from "../action.ts";
import { decodeOutput } from "../media.ts";
import { outputRunner } from "../output_runner.ts";
import { type FilledRequest, type HttpRequest, httpRequest } from "./request.ts";

const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const MOST_REDIRECTS = 5;

export const RUNNER: ActionRunner<{ http?: HttpRequest }> = outputRunner(
  ({ entry }, context) => httpProducer(entry.http!, context, entry.encoding),
  { isReply: true, mayBeJson: true },
);

function httpProducer(http: HttpRequest, context: ActionContext, encoding?: Encoding): Producer {
  const requestFor = httpRequest(http);
  // As the manifest writes it, so that a message never holds the value of a variable.
  const server = /^(?:\w+:\/\/)?(?:[^/?#]*@)?([^/?#]*)/.exec(http.url)![1];
  return async (args, call, capacity) => {
    const request = requestFor(args);
    const controller = new AbortController();
    call.onCancel(() => controller.abort());
    call.waitingFor = `a reply from ${server}`;
    const body = new BoundedBytes(capacity);
    let response: Response;
    try {
      response = await send(request, controller.signal);
      for await (const chunk of response.body ?? []) {
        body.add(chunk);
        if (body.overflowed) break;
      }
    } catch (error) {
      throw new HostError("failed", `the request to ${server} failed: ${networkCause(error)}`);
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

/** Follows redirects by hand, because `fetch` would take our headers and body along to another host. */
async function send({ url, method, headers, body }: FilledRequest, signal: AbortSignal): Promise<Response> {
  for (let hops = 0; hops <= MOST_REDIRECTS; hops++) {
    const response = await fetch(url, { method, headers, body, signal, redirect: "manual", ...sendOnceOptions() });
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
  return message.split(": ").at(-1)!.replace(/ \(os error \d+\)/, "").replace(/https?:\/\/\S+/g, "the server");
}
