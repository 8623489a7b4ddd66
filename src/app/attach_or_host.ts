import { ConnectionError } from "../client/link.ts";
import type { Backend } from "../client/reconnecting_service.ts";
import { RemoteService } from "../client/remote_service.ts";
import { servesManifest } from "../client/target.ts";
import { findBridges, homeVariable, optionalBridgePath } from "../gabp/bridge_file.ts";
import { describeTransport } from "../gabp/transport.ts";
import { OWNER } from "../host/access.ts";
import { findManifest } from "../manifest/find.ts";
import { rolesOf } from "../manifest/roles.ts";
import { hostIsStopping } from "../service/host_error.ts";
import { DEFAULT_LIMITS, type Limits, limitsOf } from "../service/limits.ts";
import type { Service } from "../service/service.ts";
import { portError } from "../system/net/tcp.ts";
import { givenToken } from "../system/token.ts";
import { messageOf } from "../text/wording.ts";
import { VERSION } from "../version.ts";
import { createHosting, type Hosting, type HostingOptions } from "./hosting.ts";
import { lastGameIsStopping, lastGameStopped } from "./last_game.ts";
import { runThenStop } from "./lifetime.ts";
import { optionalManifest } from "./manifest_choice.ts";
import { requireDistinctMcpNames } from "./mcp_names.ts";
import type { RunningHost } from "./running_host.ts";
import { withStartLock } from "./start_lock.ts";
import { pageNote } from "./ui_port.ts";

/** What `gabp-host mcp` tells a server about itself. */
export const MCP_CLIENT = { name: "gabp-host mcp", version: VERSION };

/** A warning if hosts cannot find each other here. */
export function missingHomeWarning(): string | undefined {
  if (optionalBridgePath() !== undefined) return undefined;
  return `Warning: ${homeVariable()} is not set, so no running host can be found, and nothing can find this one`;
}

/** The running host of a manifest, if there is one. `GABP_TOKEN` comes before its own token, as it may be a role's. */
export async function attachTo(manifest: string | undefined): Promise<RemoteService | undefined> {
  const bridgePath = optionalBridgePath();
  if (manifest === undefined || bridgePath === undefined) return undefined;
  for (const { bridge } of findBridges(bridgePath)) {
    const { transport } = bridge;
    if (transport.type === "stdio" || !servesManifest(bridge, manifest)) continue;
    const place = transport.type === "tcp" ? { port: Number(transport.address) } : { pipe: transport.address };
    try {
      const token = givenToken() ?? bridge.token;
      return await RemoteService.connect({ ...place, token, clientInfo: MCP_CLIENT });
    } catch (error) {
      // A file that a killed host left may name a process id that is in use again.
      if (!(error instanceof ConnectionError)) throw new Error(`Cannot attach to ${manifest}: ${messageOf(error)}`);
    }
  }
  return undefined;
}

/** Has a host serve its live page, if a port is given. If that fails, the agent is served all the same. */
async function tryPage(
  host: { openPage(port: number): Promise<string> },
  port: number | undefined,
  say: (text: string) => void,
): Promise<void> {
  if (port === undefined) return;
  say(await host.openPage(port).then(pageNote, (error) => `Warning: there is no live page. ${messageOf(error)}`));
}

/** A host in this process, as the holder of `GABP_TOKEN` sees it, or else as its owner does. */
export function admitOnStdio({ gateway }: RunningHost, client?: string): Promise<Service> {
  const token = givenToken();
  return gateway.admit(token && gateway.identify(token) || OWNER, { via: "mcp", peer: "stdio", client });
}

/** Gets `gabp-host mcp` its manifest's host: one that runs already, or else one in this process. */
export class AttachOrHost {
  /** The limits of the host in this process, or else those of the manifest at the start. */
  limits: Limits = { ...DEFAULT_LIMITS };
  /** Resolves with an exit code when a host in this process has stopped for a reason of its own, such as a signal. */
  readonly stopped: Promise<number>;
  readonly #options: HostingOptions;
  readonly #say: (text: string) => void;
  readonly #manifest?: string;
  readonly #bridgePath = optionalBridgePath();
  readonly #onStopped: (code: number) => void;
  readonly #stopAsked = Promise.withResolvers<number>();
  #startedWithRoles = false;
  #lifetime?: Promise<number>;
  #searching?: Promise<unknown>;

  constructor(options: HostingOptions, say: (text: string) => void) {
    this.#options = options;
    this.#say = say;
    this.#manifest = options.manifest ?? findManifest();
    ({ promise: this.stopped, resolve: this.#onStopped } = Promise.withResolvers<number>());
  }

  /** The first search. A manifest that cannot be loaded is no reason not to attach: its host has the last good one. */
  async start(): Promise<Backend> {
    const loaded = await optionalManifest(this.#options).catch(() => undefined);
    if (loaded !== undefined) requireDistinctMcpNames(loaded.manifest);
    this.#startedWithRoles = loaded?.manifest.roles !== undefined;
    Object.assign(this.limits, limitsOf(loaded?.manifest ?? {}));
    const warning = missingHomeWarning();
    if (warning !== undefined) this.#say(warning);
    return await this.find(true);
  }

  /** Hosts only when a request needs it: a host that has gone may be a `serve` that is about to come back. */
  find(isNeeded: boolean): Promise<Backend> {
    if (!isNeeded) return this.#attach().then((found) => found ?? Promise.reject(new Error("No host is running")));
    const search = async (): Promise<Backend> => await this.#attach() ?? await this.#host();
    // An editor starts its servers together, and two that both found no host would launch the game twice.
    return this.#searching = this.#bridgePath === undefined
      ? search()
      : withStartLock(`${this.#bridgePath}.lock`, search);
  }

  /** Stops the host in this process, if there is one. */
  async stop(): Promise<void> {
    this.#stopAsked.resolve(0);
    await this.#searching?.catch(() => {});
    await this.#lifetime?.catch(() => {});
  }

  async #attach(): Promise<Backend | undefined> {
    const remote = await attachTo(this.#manifest);
    if (remote) this.#say(`Serving MCP for ${remote.app.name}, attached to ${remote.address}`);
    if (remote) await tryPage(remote, this.#options.uiPort, this.#say);
    return remote;
  }

  async #host(): Promise<Backend> {
    const given = givenToken();
    const loaded = given === undefined ? undefined : await optionalManifest(this.#options);
    const roles = await rolesOf(loaded?.manifest ?? {});
    const isRoleToken = [...roles.values()].some(({ token }) => token === given);
    if (given !== undefined && !isRoleToken && (roles.size > 0 || this.#startedWithRoles)) {
      throw new Error("GABP_TOKEN is no role's token in the manifest: correct it, or unset it to be the owner");
    }
    const hosting = await createHosting({ ...this.#options, token: isRoleToken ? undefined : given });
    const opened = Promise.withResolvers<Service>();
    this.#lifetime = runThenStop(hosting, async () => {
      opened.resolve(await this.#open(hosting));
      return await Promise.race([hosting.running.finished, this.#stopAsked.promise]);
    });
    this.#lifetime.then((code) => {
      opened.reject(hostIsStopping());
      this.#onStopped(code);
    }, opened.reject);
    return await opened.promise;
  }

  /** Opens the same ways in as `serve`, so that the client commands and other agents find the game. */
  async #open({ running, reloadOnSave }: Hosting): Promise<Service> {
    const { host, manifest } = running;
    // The last host keeps its ports until its game has stopped. Only what needs one waits for that, since a client
    // gives its server little time to start.
    if (manifest.adapters?.port) await lastGameStopped(running);
    const port = manifest.server?.port ?? 0;
    const transport = await running.serveGabp({ type: "tcp", address: String(port) })
      // To this command, --port names a server to front.
      .catch((error) => Promise.reject(portError(error.cause ?? error, port, "server.port")));
    if (manifest.adapters?.port !== undefined) running.serveAdapters(manifest.adapters.port);
    const uiPort = this.#options.uiPort ?? manifest.ui?.port;
    const openPage = (): Promise<void> => tryPage(running.gateway, uiPort, this.#say);
    if (uiPort && lastGameIsStopping(running)) lastGameStopped(running).then(openPage, () => {});
    else await openPage();
    const service = await admitOnStdio(running);
    try {
      if (this.#bridgePath !== undefined) running.advertise(this.#bridgePath, transport);
    } catch (error) {
      host.report(`Warning: ${messageOf(error)}`);
    }
    reloadOnSave();
    this.limits = host.limits;
    this.#say(`Serving MCP for ${host.app.name}, and GABP on ${describeTransport(transport)}`);
    return service;
  }
}
