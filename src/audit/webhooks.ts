import { Buffer } from "node:buffer";
import type { Host } from "../host/host.ts";
import { HostError } from "../service/host_error.ts";
import { sendOnceOptions } from "../system/runtime.ts";
import { BoundedBytes } from "../text/bounded_bytes.ts";
import { isObject } from "../text/json.ts";
import { shorten } from "../text/wording.ts";
import type { RecordSink } from "./record_queue.ts";

const LONGEST_REPLY = 64 * 1024;
const utf8 = new TextEncoder();

export interface Webhook {
  url: string;
  secret?: string;
  /** Milliseconds. */
  timeout: number;
}

/** Posts each record on its own. */
export function auditWebhook(webhook: Webhook): RecordSink {
  return {
    name: "the audit webhook",
    batchSize: 1,
    async deliver([record]: string[]): Promise<void> {
      const { ok, status } = await post(webhook, record);
      if (!ok) throw new Error(`it answered HTTP ${status}`);
    },
  };
}

/** Asks about each connection. Only a 2xx reply lets it in, unless its body has an `allow` that is not true. */
export function authorizeWebhook(webhook: Webhook, host: Host): NonNullable<Host["authorize"]> {
  return async ({ name, roles }, visitor) => {
    const question = { time: new Date().toISOString(), who: name, roles, ...visitor, app: host.app.name };
    const { ok, status, body } = await post(webhook, JSON.stringify(question)).catch((error: Error) => {
      host.report(`Refused a connection, because the authorize webhook failed: ${error.message}`);
      throw new HostError("denied", "the authorize webhook cannot be reached");
    });
    const { allow = true, reason } = verdictIn(body);
    if (ok && allow === true) return;
    const why = typeof reason === "string" ? `: ${shorten(host.redact(reason), 500)}` : ok ? "" : ` (HTTP ${status})`;
    throw new HostError("denied", `the authorize webhook refused it${why}`);
  };
}

function verdictIn(body: string): { allow?: unknown; reason?: unknown } {
  try {
    const parsed = JSON.parse(body);
    return isObject(parsed) ? parsed : { allow: parsed !== false };
  } catch {
    // Plain text such as "OK" adds nothing to the status. JSON that is broken may have been a no.
    return { allow: !body.trimStart().startsWith("{") };
  }
}

async function post(
  { url, secret, timeout }: Webhook,
  json: string,
): Promise<{ ok: boolean; status: number; body: string }> {
  const headers: Record<string, string> = { "content-type": "application/json" };
  if (secret !== undefined) headers["x-gabp-signature"] = `sha256=${await sign(json, secret)}`;
  const signal = AbortSignal.timeout(timeout);
  try {
    const response = await fetch(url, {
      method: "POST",
      headers,
      body: json,
      redirect: "manual",
      signal,
      ...sendOnceOptions(),
    });
    const body = new BoundedBytes(LONGEST_REPLY);
    for await (const chunk of response.body ?? []) {
      body.add(chunk);
      if (body.overflowed) break;
    }
    return { ok: response.ok, status: response.status, body: new TextDecoder().decode(body.bytes()) };
  } catch {
    // The runtime's message holds the URL, which is often the secret itself.
    throw new Error(signal.aborted ? "it did not answer in time" : "it cannot be reached");
  }
}

async function sign(text: string, secret: string): Promise<string> {
  const key = await crypto.subtle.importKey("raw", utf8.encode(secret), { name: "HMAC", hash: "SHA-256" }, false, [
    "sign",
  ]);
  return Buffer.from(await crypto.subtle.sign("HMAC", key, utf8.encode(text))).toString("hex");
}
