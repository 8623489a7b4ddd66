// What the HTTP servers share: MCP's, and the live page's.
import {
  hostHeaderValidationResponse,
  localhostAllowedHostnames,
  originValidationResponse,
  readRequestBody,
} from "@modelcontextprotocol/server";
import { textNestsDeeperThan } from "../../text/json.ts";
import { LOOPBACK, portError } from "./tcp.ts";

/** Serves on a loopback port, or with 0 on a free one. `flag` is how the user would choose another. */
export function serveLoopback(
  wanted: number,
  flag: string,
  answer: (request: Request, peer: string) => Promise<Response>,
): { server: Deno.HttpServer; port: number } {
  let port = 0;
  try {
    const server = Deno.serve(
      { hostname: LOOPBACK, port: wanted, onListen: (address) => port = address.port },
      (request, { remoteAddr }) => answer(request, `${remoteAddr.hostname}:${remoteAddr.port}`),
    );
    return { server, port };
  } catch (error) {
    throw portError(error, wanted, flag);
  }
}

/**
 * Refuses a request whose `Host` or `Origin` is neither loopback nor one of `otherNames`. A web page can reach loopback,
 * by a name of its own that resolves there or by a request across origins.
 */
export function foreignRefusal(request: Request, otherNames: string[] = []): Response | undefined {
  const names = [...localhostAllowedHostnames(), ...otherNames];
  return hostHeaderValidationResponse(request, names) ?? originValidationResponse(request, names);
}

export function bearerToken(headers: Headers): string | undefined {
  return /^Bearer +(.+)$/i.exec(headers.get("authorization") ?? "")?.[1];
}

/** The body's JSON, or the response that refuses it. */
export async function readJson(
  request: Request,
  { message_size, json_depth }: { message_size: number; json_depth: number },
): Promise<unknown> {
  try {
    const body = await readRequestBody(request, message_size);
    if (body.tooLarge) return refusal(413, `The body is longer than ${message_size} bytes (limits.message_size)`);
    if (!textNestsDeeperThan(body.text, json_depth)) return JSON.parse(body.text);
    return refusal(400, `The body nests deeper than ${json_depth} levels (limits.json_depth)`);
  } catch {
    return refusal(400, "The body is not valid JSON");
  }
}

/** An answer in plain text, which clients show as it is. */
export function refusal(status: number, text: string): Response {
  return new Response(`${text}\n`, { status });
}
