import { dirname, join } from "node:path";
import type { Attachment, Preparation, Surroundings } from "../game/attachment.ts";
import type { Game } from "../game/game.ts";
import type { Engine } from "../game/game_clock.ts";
import type { Host } from "../host/host.ts";
import type { EngineSettings, Manifest } from "../manifest/manifest.ts";
import type { EngineSide } from "../screen/engine_side.ts";
import { READY_PATIENCE_MS } from "../screen/timings.ts";
import type { ScreenSpec } from "../screen/tools/screen_tool.ts";
import type { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import { STATUS_CHANNEL } from "../service/names.ts";
import { settlesWithin } from "../system/delay.ts";
import { writeNewFile } from "../system/files/new_file.ts";
import type { Processes } from "../system/process/processes.ts";
import { defined, type JsonObject } from "../text/json.ts";
import { milliseconds } from "../text/units.ts";
import { privateDisplay } from "./display.ts";
import type { EngineKind, EngineLaunch } from "./engine_kind.ts";
import { EngineScreen } from "./engine_screen.ts";
import { FrameClock } from "./frame_clock.ts";
import { Inspector, secretsIn } from "./inspector.ts";
import { Probe } from "./probe.ts";
import { newSeed, startOf } from "./seed.ts";
import { engineTools } from "./tools.ts";

const DEFAULT_HANG_MS = 10_000;
const CLOSING_MS = 3000;
const KINDS: Record<EngineSettings["kind"], () => Promise<{ KIND: EngineKind }>> = {
  godot: () => import("./kinds/godot.ts"),
  love: () => import("./kinds/love.ts"),
  pygame: () => import("./kinds/pygame.ts"),
};

/** One run of the game with a probe in it. */
interface Run {
  probe: Probe;
  inspector: Inspector;
  seed: number;
  /** As they were at its launch. */
  settings: EngineSettings;
}

/** Joins `[engine]` to a host and its game: puts the probe into each launch, and holds the game's time. */
export class GameEngine implements Attachment, Engine, EngineSide {
  readonly clock: FrameClock;
  readonly screen: EngineScreen;
  readonly #host: Host;
  readonly #game: Game;
  readonly #processes: Processes;
  readonly #cleanUps: (() => unknown)[] = [];
  #cleaning: Promise<unknown> = Promise.resolve();
  #manifest!: Manifest;
  #run?: Run;
  #keepers = 0;

  constructor(host: Host, game: Game, processes: Processes) {
    this.#host = host;
    this.#game = game;
    this.#processes = processes;
    this.clock = new FrameClock({
      // A game whose manifest has lost [engine] must not stand still for ever.
      isRealtime: () => game.isRealTime || (this.#manifest.engine?.realtime ?? this.#manifest.engine === undefined),
      mustRun: () => ["starting", "stopping"].includes(game.supervisor.state),
    });
    this.screen = new EngineScreen(this.clock, () => milliseconds(this.#manifest.screen?.tap));
    game.attachments.push(this);
    host.events.subscribe(STATUS_CHANNEL, () => this.clock.update());
  }

  get status(): Engine["status"] {
    return this.#run ? { seed: this.#run.seed, frame: this.clock.moment.frame } : {};
  }

  get isStuckStarting(): boolean {
    const probe = this.#run?.probe;
    if (probe === undefined || probe.endedBecause) return false;
    return (probe.faults.fatal ?? probe.stalledBecause) !== undefined || this.clock.now() >= READY_PATIENCE_MS;
  }

  get isEditable(): boolean {
    return this.#run?.settings.edit === true;
  }

  /** Takes on a manifest, also one that no longer has `[engine]`. A running game keeps the probe that it has, or lacks. */
  configure(manifest: Manifest): void {
    const { engine } = this.#manifest = manifest;
    if (!["starting", "ready", "stopping"].includes(this.#game.supervisor.state)) {
      this.#game.engine = engine && this;
    } else if ((this.#run && setupOf(this.#run.settings)) !== (engine && setupOf(engine))) {
      this.#host.report("The new kind, fps, seed, edit or hang of [engine] applies when the game is next started");
    }
    const get = async (_args: unknown, call: Call): Promise<unknown> =>
      (await (await this.inspector(call)).watched(this.#manifest.engine?.watch ?? {}, call)).watch;
    this.#host.catalog.set(this, engine?.watch && { components: [{ name: "watch", get }] });
    this.clock.update();
  }

  keepSeed(): () => void {
    this.#keepers++;
    return () => this.#keepers--;
  }

  tools(): ScreenSpec[] {
    return engineTools(this.#manifest).map((tool) => ({
      ...tool,
      run: (args, call, player) => tool.run(args, call, { engine: this, player }),
    }));
  }

  async prepare({ argv, cwd, env }: Surroundings): Promise<Preparation> {
    const { engine: settings, screen } = this.#manifest;
    const lastSeed = this.#run?.seed;
    await this.#cleaning;
    [this.#game.engine, this.#run] = [settings && this, undefined];
    if (settings === undefined) return {};
    const [host, processes, { KIND }] = [this.#host, this.#processes, await KINDS[settings.kind]()];
    const folder = await this.#folderWith(KIND.files);
    const [report, warn] = [host.report.bind(host), host.warn.bind(host)];
    const launch: EngineLaunch = { argv, cwd, env, folder, fps: settings.fps, processes, report, warn };
    const probed = await KIND.enter(launch);
    const display = probed.isHeadless ? undefined : await privateDisplay(screen!, launch);
    this.#cleanUps.push(() => display?.close());

    const hangMs = milliseconds(settings.hang) ?? Math.min(DEFAULT_HANG_MS, host.limits.timeout);
    const hide = secretsIn(env);
    const redact = (text: string): string => hide(host.redact(text));
    const onRecovery = (): unknown => this.clock.update();
    const lastOutput = (): string => this.#game.output.lastOutput;
    const probe = new Probe(host, { hangMs, silenceAdvice: KIND.silenceAdvice, lastOutput, redact, onRecovery });
    const seed = settings.seed ?? (this.#keepers > 0 ? lastSeed : undefined) ?? newSeed();
    this.#run = { probe, inspector: new Inspector(probe, this.clock, redact), seed, settings };
    this.clock.begin(probe);
    this.screen.begin({ probe, pictureFile: join(folder, "picture"), redact });
    const { fps, realtime = false, edit = false } = settings;
    const { port, token } = probe;
    const told = defined({ port, token, folder, ...startOf(seed), fps, realtime, edit, hang: hangMs / 1000 });
    return { env: display?.env, argv: probed.argv, forcedEnv: { ...probed.env, GABP_PROBE: JSON.stringify(told) } };
  }

  started(): void {
    this.#run?.probe.started();
  }

  async ready(): Promise<void> {
    await this.#run?.probe.firstFrame;
  }

  whyEnded(): string | undefined {
    return this.#run?.probe.faults.fatal;
  }

  ended(): void {
    const [{ supervisor }, probe] = [this.#game, this.#run?.probe];
    // The supervisor hears of the exit first, and words it.
    Promise.resolve(supervisor.run?.exited).then(() => probe?.close(supervisor.downBecause));
    this.#cleaning = Promise.allSettled([this.#cleaning, ...this.#cleanUps.splice(0).map((work) => work())]);
  }

  /** Resolves when nothing is left of the last run. */
  async close(): Promise<void> {
    await settlesWithin(this.#cleaning, CLOSING_MS);
  }

  /** The way into the game, once that is ready. */
  async inspector(call: Call): Promise<Inspector> {
    const { supervisor } = this.#game;
    await supervisor.untilStartedOrStuck(call, () => this.isStuckStarting);
    if (supervisor.state !== "starting") await supervisor.whenReady(call);
    if (this.#run !== undefined) return this.#run.inspector;
    throw new HostError("unavailable", "the game was started without [engine]: restart it with host/game");
  }

  async standing(call: Call): Promise<JsonObject> {
    const paths = this.#manifest.engine?.watch ?? {};
    const standing = await this.#run?.inspector.watched(paths, call).catch(() => call.throwIfCancelled());
    return standing ?? { frame: this.clock.moment.frame };
  }

  async #folderWith(files: Record<string, string>): Promise<string> {
    const folder = await Deno.makeTempDir({ prefix: "gabp-host-probe-" });
    this.#cleanUps.push(this.#processes.temporary(folder));
    for (const [name, text] of Object.entries(files)) {
      await Deno.mkdir(dirname(join(folder, name)), { recursive: true });
      writeNewFile(join(folder, name), text);
    }
    return folder;
  }
}

function setupOf({ kind, fps, seed, edit, hang }: EngineSettings): string {
  return JSON.stringify([kind, fps, seed, edit, hang]);
}
