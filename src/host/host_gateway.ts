import { Client } from "./client.ts";
import { ClientService } from "./client_service.ts";
import type { Gateway } from "./gateway.ts";
import type { Host } from "./host.ts";
import { HostError, hostIsStopping } from "./host_error.ts";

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
    recordWrongToken: (origin) =>
      host.record(undefined, origin, performance.now(), { what: "connection", outcome: "unauthenticated" }),
    report: (text) => host.report(text),
    ownFault: (thrown) => host.ownFault(thrown),
  };
}
