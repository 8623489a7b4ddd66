import type { Arguments, Call } from "../../service/call.ts";
import { HostError } from "../../service/host_error.ts";
import type { ToolSpec } from "../../service/tool.ts";
import type { Host } from "../host.ts";
import { Client } from "./client.ts";
import { callerOf, ClientService } from "./client_service.ts";

/** The calls that the host makes itself, for `game.ready` and `game.stop`. They have the author's rights. */
export class OwnCalls {
  readonly #client: Client;
  readonly #purpose: NonNullable<Call["purpose"]>;

  constructor(host: Host, purpose: NonNullable<Call["purpose"]>) {
    this.#client = new Client(host, { name: "host" }, { via: "host", peer: purpose });
    this.#purpose = purpose;
  }

  async callTool(name: string, args: Arguments, call: Call): Promise<unknown> {
    const tool = this.#client.host.catalog.tools.get(name);
    if (this.#purpose === "game.ready" && tool !== undefined && !tool.descriptor.tags?.includes("read-only")) {
      throw new HostError("denied", `game.ready repeats its call, so ${name} needs the tag "read-only"`);
    }
    call.purpose = this.#purpose;
    const service = new ClientService(this.#client);
    try {
      return await service.tools.call(name, args, call);
    } finally {
      service.close();
    }
  }

  /** Runs an action that is no tool. */
  run(action: ToolSpec["run"], call: Call): Promise<unknown> {
    call.purpose = this.#purpose;
    return action({}, call, callerOf(this.#client));
  }
}
