import type { Gateway } from "../service/gateway.ts";
import { HostError, hostIsStopping } from "../service/host_error.ts";
import { Client } from "./client/client.ts";
import { ClientService } from "./client/client_service.ts";
import type { Host } from "./host.ts";
import { overviewOf } from "./overview.ts";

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
        host.audit.record(identity, origin, began, {
          what: "connection",
          outcome: (error as HostError).kind ?? "internal",
        });
        throw error instanceof HostError ? new HostError(error.kind, `Cannot connect: ${error.message}`) : error;
      }
      host.audit.record(identity, origin, began, { what: "connection", outcome: "ok" });
      const client = new Client(host, identity, origin);
      host.clients.add(client);
      return new ClientService(client);
    },
    observe: (viewer, listener) => host.observers.add(viewer, listener),
    overview: (viewer) => overviewOf(host, viewer),
    openPage: (port) =>
      host.openPage?.(port) ?? Promise.reject(new HostError("unavailable", "This host has no live page")),
    recordRejection: (...facts) => host.audit.recordRejection(...facts),
    report: (text) => host.report(text),
    ownFault: (thrown) => host.ownFault(thrown),
  };
}
