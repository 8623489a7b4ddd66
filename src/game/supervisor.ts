import type { FileVariables } from "../actions/variables.ts";
import { OwnCalls } from "../host/client/own_calls.ts";
import type { GameStatus } from "../host/game_control.ts";
import type { Host } from "../host/host.ts";
import type { GameSettings, Manifest } from "../manifest/manifest.ts";
import type { Call } from "../service/call.ts";
import { HostError, hostIsStopping } from "../service/host_error.ts";
import { Listeners } from "../service/listeners.ts";
import { Waiters } from "../service/waiters.ts";
import { Backoff } from "../system/backoff.ts";
import { howItEnded } from "../system/process/program.ts";
import { defined } from "../text/json.ts";
import { milliseconds } from "../text/units.ts";
import { duration, messageOf } from "../text/wording.ts";
import type { Attachment } from "./attachment.ts";
import type { Exit, GameProcess } from "./game_process.ts";
import { knock, Readiness } from "./readiness.ts";
import { Stopping, type StopStep } from "./stopping.ts";

/** How often a call looks whether a starting game is stuck. */
const STUCK_CHECK_MS = 1000;
const FIRST_RESTART_MS = 500;
const LONGEST_RESTART_MS = 30_000;
// A game that ran this long was not failing to start, so its next restart is quick again.
const HEALTHY_RUN_MS = 60_000;
const LEFTOVER_GRACE_MS = 1000;
const LAUNCHER_HINT = " and left a process behind (if game.command is a launcher, set game.forks = true)";
const STOPPED = "the game has been stopped, and must be started again";

/** What the supervisor needs from the rest of the game's side. */
export interface Supervised {
  manifest(): Manifest;
  stopSteps(): readonly StopStep[];
  attachment(): Attachment;
  /** Starts a run, or rejects. */
  launch(): Promise<GameProcess>;
  /** Types a line of `game.stop` into the console. */
  type(line: string): Promise<void>;
  hangUp(): void;
  /** Fails what was waiting on the run that has ended. */
  onEnded(reason: HostError): void;
  lastOutput(): string;
  hasRecentInput(): boolean;
}

/** Keeps the launched game's state: starts it, sees it become ready, stops it, and acts on `game.on_exit`. */
export class Supervisor {
  /** Hears the exit code when `on_exit = "exit"` wants the host to end. */
  readonly finished: Listeners<number> = new Listeners();
  state: GameStatus["state"] = "none";
  /** The run that is under way, or was last. */
  run?: GameProcess;
  /** What a call that needs the game is told while it is down. */
  downBecause: HostError = new HostError("unavailable", "the game has not been started");
  readonly #host: Host;
  readonly #game: Supervised;
  readonly #changes = new Waiters();
  readonly #restartDelay = new Backoff(FIRST_RESTART_MS, LONGEST_RESTART_MS);
  #launches = 0;
  /** Whether the latest request was to start. */
  #isWanted = false;
  #exit?: Pick<GameStatus, "exitCode" | "signal" | "killed">;
  #readiness?: Readiness;
  /** Set until the launch that is under way has a process, or has failed. */
  #launching?: Promise<void>;
  #stop?: Stopping;
  /** The end of the last run, with what there is to say if that took a kill. */
  #ending?: Promise<string | undefined>;
  #restartTimer?: ReturnType<typeof setTimeout>;

  constructor(host: Host, game: Supervised) {
    this.#host = host;
    this.#game = game;
  }

  get status(): Omit<GameStatus, "adapters"> {
    return defined({
      state: this.state,
      pid: this.#isRunning && this.#launching === undefined ? this.run?.pid : undefined,
      ...this.#exit,
      launches: this.#launches,
    });
  }

  get #isRunning(): boolean {
    return this.state === "starting" || this.state === "ready" || this.state === "stopping";
  }

  /** Launches the game unless it runs. Rejects with a `HostError` if it cannot be launched. */
  async launch(): Promise<void> {
    if (!this.#isRunning) {
      if (this.#host.isStopping) throw hostIsStopping();
      clearTimeout(this.#restartTimer);
      this.#exit = this.#readiness = this.#ending = undefined;
      this.state = "starting";
      this.#launching = this.#startRun();
    }
    await this.#launching;
  }

  /** Takes a line of output, which may say that the game is ready, or answer a step of its stop. */
  sawLine(text: string): void {
    this.#readiness?.sawLine(text);
    this.#stop?.heard(text);
  }

  sawHello(): void {
    this.#readiness?.sawHello();
  }

  /** For a game that is starting: waits until that is over, for at most `withinMs`. */
  async whileStarting(call: Call, withinMs?: number): Promise<void> {
    if (this.#launching !== undefined) await call.hold("the launch of the game", call.race(this.#launching));
    if (this.state !== "starting") return;
    const readiness = this.#readiness!;
    call.gameOutput = () => [this.#game.lastOutput(), readiness.lastFailure].filter(Boolean).join("\n");
    await call.hold(`the game to be ready, which it shows by ${readiness.awaited}`, this.#changes.wait(call, withinMs));
    call.gameOutput = undefined;
  }

  /** Launches an idle game, and waits while it starts, unless `isStuck` says that it needs a call to get on. */
  async untilStartedOrStuck(call: Call, isStuck: () => boolean | Promise<boolean>): Promise<void> {
    if (this.state === "idle") await call.race(this.launch());
    while (this.state === "starting" && call.purpose === undefined && !await isStuck()) {
      await this.whileStarting(call, STUCK_CHECK_MS);
    }
  }

  /** Resolves when the game is ready, or there is none to wait for. Throws if it is down. */
  async whenReady(call: Call): Promise<void> {
    if (call.purpose !== undefined && this.#isRunning) return;
    if (this.state === "idle") await call.race(this.launch());
    while (this.state === "starting") await this.whileStarting(call);
    if (this.state === "stopping") throw new HostError("unavailable", "the game is stopping");
    if (this.state !== "ready" && this.state !== "none") throw this.downBecause;
  }

  async start(call: Call): Promise<void> {
    call.waitingFor = "the last run of the game to end";
    this.#isWanted = true;
    await this.#ending;
    if (!this.#isWanted) throw new HostError("unavailable", "a later stop has called the start off");
    await this.launch();
    await this.whenReady(call);
  }

  /** Stops the game gracefully, and calls off a restart that is due. Resolves to a warning if that took a kill. */
  stop(): Promise<string | undefined> {
    this.#isWanted = false;
    clearTimeout(this.#restartTimer);
    this.#restartTimer = undefined;
    if (this.state === "starting" || this.state === "ready") {
      this.#enter("stopping");
      this.#ending = this.#stopRun();
    } else if (this.state === "exited") {
      this.#enter("stopped");
    }
    return this.#ending ?? Promise.resolve(undefined);
  }

  async #startRun(): Promise<void> {
    const { game: settings = {}, variables } = this.#game.manifest();
    try {
      await this.#warnOfTakenPort(settings, variables);
      this.run = await this.#game.launch();
    } catch (error) {
      this.downBecause = new HostError("unavailable", `the game cannot be launched: ${messageOf(error)}`);
      this.#enter("exited");
      throw this.downBecause;
    } finally {
      this.#launching = undefined;
    }
    const launchedAt = performance.now();
    this.#launches++;
    const { run } = this;
    // A stop may have given up waiting for this.
    const isCurrent = (): boolean => this.run === run && this.#isRunning && this.#launching === undefined;
    run.exited.then((exit) => isCurrent() && this.#onExit(exit, performance.now() - launchedAt));
    this.run.listen();
    if (this.state !== "starting") return;
    const own = new OwnCalls(this.#host, "game.ready");
    this.#readiness = new Readiness(settings, variables, {
      call: (name, args, call) => own.callTool(name, args, call),
      drawn: settings.ready === undefined ? this.#game.attachment().ready?.() : undefined,
      hasEngine: this.#game.manifest().engine !== undefined,
    }, () => this.#enter("ready"));
    this.#enter("starting");
    if (this.#readiness.isReady) this.#enter("ready");
  }

  async #warnOfTakenPort({ ready }: GameSettings, variables: FileVariables): Promise<void> {
    const port = typeof ready === "object" ? ready.port : undefined;
    if (port === undefined || !await knock(port, variables).then(() => true, () => false)) return;
    this.#host.warn(`Port ${port} (game.ready) is open before the launch, so another program may pass for the game`);
  }

  async #stopRun(): Promise<string | undefined> {
    if (!await Promise.resolve(this.#launching).then(() => true, () => false)) return void this.#enter("stopped");
    const run = this.run!;
    this.#game.attachment().stopping?.();
    this.#stop = new Stopping({
      program: run.program,
      exited: run.exited,
      type: (line) => this.#game.type(line),
      hangUp: () => this.#game.hangUp(),
      endInput: () => run.input.end(),
      unfinished: () => run.unfinished,
      warn: (text) => this.#host.warn(text),
    }, milliseconds(this.#game.manifest().game?.stop_timeout ?? "10s"));
    const warning = await this.#stop.run(this.#game.stopSteps());
    this.#stop = undefined;
    if (warning !== undefined) {
      this.#exit = { ...this.#exit, killed: true };
      this.downBecause = new HostError("unavailable", `${STOPPED}. ${warning}`);
      this.#host.warn(warning);
    }
    this.#enter("stopped");
    return warning;
  }

  #enter(state: GameStatus["state"]): void {
    this.state = state;
    if (state !== "starting") this.#readiness?.close();
    const { launches: _, ...status } = this.status;
    this.#host.announce({ event: "game", ...status });
    this.#changes.wakeAll();
  }

  #onExit({ code, signal, isLaunchers }: Exit, ranFor: number): void {
    this.#exit = isLaunchers ? {} : signal === null ? { exitCode: code } : { signal };
    if (this.state === "stopping") return this.#game.onEnded(this.downBecause = new HostError("unavailable", STOPPED));

    const { program } = this.run!;
    const hasForked = code === 0 && !isLaunchers && (program.lives() || program.strays?.().length);
    const hasQuit = code === 0 && !isLaunchers && !hasForked && this.state === "ready" && this.#game.hasRecentInput();
    const how = isLaunchers ? "has ended" : howItEnded({ code, signal }) + (hasForked ? LAUNCHER_HINT : "");
    this.downBecause = new HostError("unavailable", `the game ${how}`, this.#game.lastOutput());
    this.#game.onEnded(this.downBecause);
    this.#enter("exited");

    const policy = this.#game.manifest().game?.on_exit;
    if (ranFor >= HEALTHY_RUN_MS) this.#restartDelay.reset();
    this.#host.warn(
      `The game ${how}${policy === "restart" ? `; restarting it in ${duration(this.#restartDelay.upcoming)}` : ""}`,
    );
    const severity = code === 0 ? "warning" : "fatal";
    const summary = [`The game ${how}`, this.#game.attachment().whyEnded?.()].filter(Boolean).join(". ");
    this.#host.attention.report({ severity, summary, blocking: !hasQuit, stateInvalidated: true });
    // What the game left running could hold its ports and files.
    this.#ending = program.end(LEFTOVER_GRACE_MS).then(() => undefined);
    // The calls that the exit has failed get that cause first, and not that the host is stopping.
    if (policy === "exit") setTimeout(() => this.finished.emit(code));
    if (policy === "restart") this.#restartLater();
  }

  #restartLater(): void {
    if (this.#host.isStopping) return;
    const timer = this.#restartTimer = setTimeout(async () => {
      await this.#ending;
      try {
        if (this.#restartTimer === timer) await this.launch();
      } catch (error) {
        this.#host.warn(`Cannot restart, and will try again: ${messageOf(error)}`);
        this.#restartLater();
      }
    }, this.#restartDelay.next());
  }
}
