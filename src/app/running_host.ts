import { KeptOpen } from "../actions/kept_open.ts";
import { ACTION_KINDS } from "../actions/kinds.ts";
import { AdapterSocket } from "../adapter_link/socket.ts";
import { AuditLog } from "../audit/audit_log.ts";
import type { GameEngine } from "../engine/game_engine.ts";
import { type Bridge, removeBridge, writeBridge } from "../gabp/bridge_file.ts";
import { GabpServer } from "../gabp/server.ts";
import { listen, type Transport } from "../gabp/transport.ts";
import { Game } from "../game/game.ts";
import { stopSteps } from "../game/stop_steps.ts";
import { builtinOffer } from "../host/builtin/offer.ts";
import { Host } from "../host/host.ts";
import { hostGateway } from "../host/host_gateway.ts";
import { secretsOf } from "../manifest/environment.ts";
import { appOf } from "../manifest/load.ts";
import type { Manifest } from "../manifest/manifest.ts";
import { manifestOffer } from "../manifest/offer.ts";
import { rolesOf } from "../manifest/roles.ts";
import type { GameScreen } from "../screen/game_screen.ts";
import type { Gateway } from "../service/gateway.ts";
import { HostError } from "../service/host_error.ts";
import { limitsOf } from "../service/limits.ts";
import type { Tool } from "../service/tool.ts";
import { settlesWithin } from "../system/delay.ts";
import { listenTcp } from "../system/net/tcp.ts";
import { Processes } from "../system/process/processes.ts";
import { starter } from "../system/process/starter.ts";
import { randomToken } from "../system/token.ts";
import { defined } from "../text/json.ts";
import { redactor } from "../text/redactor.ts";
import { batchTool } from "./batch_tool.ts";
import { hostRecordTool } from "./recording.ts";
import { watchResourceFiles } from "./resource_watch.ts";

const LEFTOVER_GRACE_MS = 1000;
/** Longer than the deadlines that the parts have of their own. */
const PART_OF_STOP_MS = 5000;
/** For letting go of the keys, which the game's stop waits for. */
const RELEASE_MS = 1500;

/**
 * A host with its game, actions and listeners wired together. Build it, add the ways in, `launch` the game last,
 * and always `stop` it.
 */
export class RunningHost {
  readonly host: Host;
  /** The way in for front ends. */
  readonly gateway: Gateway;
  readonly game: Game;
  readonly token: string;
  /** What the bridge file will say besides the token and the transport. */
  readonly metadata: Bridge["metadata"] = {};
  /** Resolves with an exit code when the host has a reason of its own to end. */
  readonly finished: Promise<number>;
  /** Asks for the host to end with an exit code. */
  readonly finish: (code: number) => void;
  manifest!: Manifest;
  screen?: GameScreen;
  /** Where the bridge file went, once it is written. */
  bridgePath?: string;
  readonly #processes = new Processes();
  readonly #auditLog: AuditLog;
  readonly #keptOpen = new KeptOpen();
  readonly #secrets = new Set<string>();
  readonly #beforeGameStops: (() => unknown)[] = [];
  readonly #afterGameStops: (() => unknown)[] = [];
  readonly #recordTool: Tool;
  #engine?: GameEngine;
  /** The last manifest that was given, and what a fresh recording makes of it. */
  #given!: Manifest;
  #moved?: (manifest: Manifest) => Manifest;
  #applying: Promise<void> = Promise.resolve();
  #stopping?: Promise<void>;

  static async create(manifest: Manifest, token: string = randomToken()): Promise<RunningHost> {
    const running = new RunningHost(token);
    await running.apply(manifest);
    running.onStop(watchResourceFiles(running.host, () => running.manifest), "early");
    return running;
  }

  private constructor(token: string) {
    this.token = token;
    this.host = new Host(token, (host) => new Game(host, this.#processes));
    this.gateway = hostGateway(this.host);
    this.game = this.host.game as Game;
    ({ promise: this.finished, resolve: this.finish } = Promise.withResolvers<number>());
    this.game.supervisor.finished.add((code) => this.finish(code === 0 ? 0 : 1));
    this.game.attachments.push({ stopping: () => this.#processes.gameIsStopping() });
    this.#recordTool = hostRecordTool(this);
    this.#auditLog = new AuditLog(this.host);
    this.onStop(() => this.#auditLog.close());
    this.#secrets.add(token);
  }

  /** Takes the owner's token from `read` at each login. While that throws, the last one holds. */
  followToken(read: () => string): void {
    let token = this.token;
    this.host.access.ownerToken = () => {
      try {
        token = read();
      } catch {
        // Its file is being replaced.
      }
      if (!this.#secrets.has(token)) this.host.redact = redactor(this.#secrets.add(token));
      return token;
    };
  }

  /** Serves a manifest from now on, or the last one anew. Clients, running calls and the game stay. If it throws, nothing has changed. */
  apply(given?: Manifest): Promise<void> {
    // A reload that overtook a fresh recording's start or end would put the game on the wrong home.
    const applied = this.#applying.then(() => this.#apply(given ?? this.#given));
    this.#applying = applied.catch(() => {});
    return applied;
  }

  async #apply(given: Manifest): Promise<void> {
    const { host, game } = this;
    const manifest = this.#moved?.(given) ?? given;
    const roles = await rolesOf(manifest);
    // An old secret may still be in the running game's output.
    const secrets = [...this.#secrets, ...secretsOf(manifest)];
    const redact = redactor(secrets);
    const { limits } = host;
    const { keep, commit } = this.#keptOpen.prepare();
    const warn = (text: string): void => host.warn(text);
    const onOutput = game.output.line.bind(game.output);
    const context = { manifest, limits, game, processes: this.#processes, keep, redact, warn, onOutput };
    const offer = await manifestOffer(context);
    const stop = await stopSteps(context, host);
    const standing = await Promise.all(ACTION_KINDS.map((kind) => kind.standBy?.(context)));
    const screens = manifest.screen && await import("../screen/game_screen.ts");
    const engines = manifest.engine && await import("../engine/game_engine.ts");
    if (host.isStopping) return;
    const startAudit = this.#auditLog.prepare(manifest);
    game.configure(manifest, stop);

    startAudit();
    commit();
    standing.forEach((start) => start?.());
    secrets.forEach((secret) => this.#secrets.add(secret));
    host.redact = redact;
    host.app = appOf(manifest);
    Object.assign(limits, limitsOf(manifest));
    host.access.setRoles(roles);
    const builtin = builtinOffer(host);
    host.catalog.set("manifest", {
      ...offer,
      tools: [...offer.tools!, ...builtin.tools!, batchTool(limits), this.#recordTool],
      channels: [...offer.channels!, ...builtin.channels!],
    });
    if (screens !== undefined) this.screen ??= new screens.GameScreen(host, game, this.#processes);
    if (engines !== undefined) this.#engine ??= new engines.GameEngine(host, game, this.#processes);
    this.#engine?.configure(manifest);
    this.screen?.configure(manifest, manifest.engine && this.#engine);
    [this.manifest, this.#given] = [manifest, given];
  }

  get isDiverted(): boolean {
    return this.#moved !== undefined;
  }

  /** Stops the game, and serves each manifest from now on as `moved` makes it, or without that as it is. */
  async divert(moved: ((manifest: Manifest) => Manifest) | undefined): Promise<void> {
    // Another client may start the game again meanwhile, and it must not run on in a home that is about to go.
    const stopped = this.game.stop();
    if (moved !== undefined) this.#moved = moved;
    await stopped;
    this.#moved = moved;
    await this.apply();
    await this.game.stop();
  }

  /** Adds something to undo when the host stops: `early`, before the game stops, or after it, newest first. */
  onStop(undo: () => unknown, when: "early" | "late" = "late"): void {
    (when === "early" ? this.#beforeGameStops : this.#afterGameStops).unshift(undo);
  }

  /** Serves GABP, and returns where. On stdio, the end of input ends the host. */
  async serveGabp(wanted: Transport): Promise<Transport> {
    const { listener, transport } = await listen(wanted);
    const server = new GabpServer(listener, this.gateway);
    server.finished.then(() => this.finish(0));
    this.onStop(() => server.stopListening(), "early");
    this.onStop(() => server.close());
    return transport;
  }

  /** Opens the socket for adapters, and returns its port. */
  serveAdapters(wantedPort: number): number {
    const token = Deno.env.get("GABP_ADAPTER_TOKEN") || randomToken();
    const listener = listenTcp(wantedPort, "--adapter-port");
    const socket = new AdapterSocket(listener, token, this.host, this.gateway, this.game);
    this.game.adapters.hasSocket = true;
    this.onStop(() => socket.close());
    const env = { GABP_ADAPTER_PORT: String(listener.port), GABP_ADAPTER_TOKEN: token };
    this.game.attachments.push({ prepare: () => Promise.resolve({ env }) });
    Object.assign(this.metadata, { adapterPort: listener.port, adapterToken: token });
    this.host.redact = redactor(this.#secrets.add(token));
    return listener.port;
  }

  /** Writes the bridge file, to be removed at the stop, and returns where it went. */
  advertise(path: string, transport: Transport): string {
    const launchId = crypto.randomUUID();
    // Whoever signals or kills that process lets the game save.
    const pid = starter()?.pid ?? Deno.pid;
    const metadata = { pid, startTime: new Date().toISOString(), launchId, manifest: this.manifest.path };
    const written = writeBridge(path, {
      token: this.token,
      transport,
      metadata: defined({ ...metadata, ...this.metadata }),
    });
    this.onStop(() => removeBridge(written, launchId), "early");
    return this.bridgePath = written;
  }

  /** Launches the game, if the manifest has one. Without this, the first request that needs the game launches it. */
  async launch(): Promise<void> {
    if (this.game.status().state === "idle") await this.game.supervisor.launch();
  }

  /** Answers what is open, stops the game gracefully, and leaves no process, socket or bridge file. */
  stop(): Promise<void> {
    return this.#stopping ??= (async () => {
      // From here on the game is never held, since it must be able to save.
      this.game.clock.letRun();
      this.host.stop();
      for (const undo of this.#beforeGameStops) await this.#attempt(undo);
      await this.#attempt(() => this.screen?.release(), RELEASE_MS);
      await this.#attempt(() => this.#processes.gameIsStopping(), RELEASE_MS);
      await this.game.stop();
      await this.#attempt(() => this.game.close());
      await this.#attempt(() => this.screen?.close());
      await this.#attempt(() => this.#engine?.close());
      await this.#attempt(() => this.#keptOpen.close());
      await this.#processes.close(LEFTOVER_GRACE_MS);
      for (const undo of this.#afterGameStops) await this.#attempt(undo);
    })();
  }

  /** Cuts a graceful stop short. */
  kill(): void {
    this.#processes.close(0);
  }

  /** Does one part of the stop. Whether it fails or stalls, the next part follows. */
  async #attempt(part: () => unknown, withinMs: number = PART_OF_STOP_MS): Promise<void> {
    const done = (async () => await part())().catch((error) => error instanceof HostError || this.host.ownFault(error));
    await settlesWithin(done, withinMs);
  }
}
