import type { Gateway } from "../service/gateway.ts";
import { HostError, hostIsStopping } from "../service/host_error.ts";
import { Client } from "./client/client.ts";
import { ClientService } from "./client/client_service.ts";
import type { Host } from "./host.ts";
import { overviewOf } from "./overview.ts";

const MOST_REJECTIONS = 50;
const REJECTION_PERIOD_MS = 5000;

/** The way into a host, for its front ends. */
export function hostGateway(host: Host): Gateway {
  return {
    limits: host.limits,
    get isStopping(): boolean {
      return host.isStopping;
    },
    get roleNames(): string[] {
      return host.access.roleNames;
    },
    identify: (token) => host.access.identify(token),
    async admit(identity, origin): Promise<ClientService> {
      const began = performance.now();
      try {
        await host.authorize?.(identity, origin);
        if (host.isStopping) throw hostIsStopping();
      } catch (error) {
        host.record(identity, origin, began, { what: "connection", outcome: (error as HostError).kind ?? "internal" });
        throw error instanceof HostError ? new HostError(error.kind, `Cannot connect: ${error.message}`) : error;
      }
      host.record(identity, origin, began, { what: "connection", outcome: "ok" });
      const client = new Client(host, identity, origin);
      host.clients.add(client);
      return new ClientService(client);
    },
    observe: (viewer, listener) => host.observers.add(viewer, listener),
    overview: (viewer) => overviewOf(host, viewer),
    openPage: (port) =>
      host.openPage?.(port) ?? Promise.reject(new HostError("unavailable", "This host has no live page")),
    recordRejection: rejectionRecorder(host),
    report: (text) => host.report(text),
    ownFault: (thrown) => host.ownFault(thrown),
  };
}

/** Anyone can be turned away, as often as they like. Past the rate only a period's last is recorded, with a count. */
function rejectionRecorder(host: Host): Gateway["recordRejection"] {
  let count = 0;
  let recordLast: (() => void) | undefined;
  const endPeriod = (): void => {
    recordLast?.();
    [count, recordLast] = [0, undefined];
  };
  return (rejected, origin, identity) => {
    if (host.audit === undefined) return;
    if (count++ === 0) Deno.unrefTimer(Number(setTimeout(endPeriod, REJECTION_PERIOD_MS)));
    const skipped = count > MOST_REJECTIONS + 1 ? count - MOST_REJECTIONS - 1 : undefined;
    const record = (): void => host.record(identity, origin, performance.now(), { ...rejected, skipped });
    if (count <= MOST_REJECTIONS) record();
    else recordLast = record;
  };
}
