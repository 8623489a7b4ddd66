import { resolve } from "node:path";
import { type FileVariables, withVariables } from "../actions/variables.ts";
import type { Host } from "../host/host.ts";
import type { Manifest } from "../manifest/manifest.ts";
import { type Duration, milliseconds } from "../text/units.ts";
import { auditFile } from "./audit_file.ts";
import { RecordQueue } from "./record_queue.ts";
import { auditWebhook, authorizeWebhook, type Webhook } from "./webhooks.ts";

/** Connects a manifest's `[audit]` and `[authorize]` to the host. */
export class AuditLog {
  readonly #host: Host;
  #queues: RecordQueue[] = [];
  #settings?: string;

  constructor(host: Host) {
    this.#host = host;
  }

  /** Throws for settings that cannot work, and otherwise returns the function that puts them into effect. */
  prepare({ audit = {}, authorize, folder, variables }: Manifest): () => void {
    const host = this.#host;
    const veto = authorize && authorizeWebhook(webhookOf("authorize", authorize, variables), host);
    const sinks = [
      ...audit.file === undefined ? [] : [auditFile(resolve(folder, withVariables(audit.file, variables)))],
      ...audit.webhook === undefined
        ? []
        : [auditWebhook(webhookOf("audit", { ...audit, webhook: audit.webhook }, variables))],
    ];
    return () => {
      host.authorize = veto;
      // The same queues go on through a reload, so that records which are waiting are not lost.
      if (JSON.stringify(audit) === this.#settings) return;
      this.#settings = JSON.stringify(audit);
      this.close();
      const queues = this.#queues = sinks.map((sink) => new RecordQueue(sink, (text) => host.report(text)));
      host.audit.sink = queues.length === 0 ? undefined : (record) => {
        const json = JSON.stringify(record);
        for (const queue of queues) queue.add(json);
      };
    };
  }

  /** Delivers the records that are waiting, as far as that goes. */
  async close(): Promise<void> {
    this.#host.audit.flush();
    await Promise.all(this.#queues.map((queue) => queue.close()));
  }
}

function webhookOf(
  table: string,
  settings: { webhook: string; secret?: string; timeout?: Duration },
  variables: FileVariables,
): Webhook {
  const url = withVariables(settings.webhook, variables);
  const secret = settings.secret && withVariables(settings.secret, variables);
  if (!/^https?:/.test(url) || !URL.canParse(url)) throw new Error(`${table}.webhook is not an HTTP URL: correct it`);
  if (secret === "") throw new Error(`${table}.secret is empty: give its variable a value`);
  return { url, secret, timeout: milliseconds(settings.timeout ?? "5s") };
}
