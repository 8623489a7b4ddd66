import type { Call } from "../host/call.ts";
import type { GameStatus } from "../host/game_control.ts";
import type { Host } from "../host/host.ts";
import { HostError, hostIsStopping } from "../host/host_error.ts";
import { Listeners } from "../host/listeners.ts";
import { Waiters } from "../host/waiters.ts";
import type { GameSettings } from "../manifest/manifest.ts";
import { compileLinePattern } from "../text/pattern.ts";
import { defined } from "../text/json.ts";
import { duration, messageOf } from "../text/wording.ts";
import type { GameProcess } from "./game_process.ts";

const FIRST_RESTART_MS = 500;
const LONGEST_RESTART_MS = 30_000;
// A game that ran this long was not failing to start, so its next restart is quick again.
const HEALTHY_RUN_MS = 60_000;

/** What the supervisor needs from the rest of the game's side. */
export interface Supervised {
  settings(): GameSettings;
  /** Starts a run, or throws. */
  launch(): GameProcess;
  /** Fails what was waiting on the run that has ended. */
  onEnded(reason: HostError): void;
  lastOutput(): string;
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
  #launches = 0;
  /** Whether the latest request was to start. */
  #isWanted = false;
  #exit?: { exitCode?: number; signal?: string };
  #awaited: { line?: RegExp; hello?: boolean } = {};
  #stopping?: Promise<void>;
  #restartDelay = FIRST_RESTART_MS;
  #restartTimer?: ReturnType<typeof setTimeout>;

  constructor(host: Host, game: Supervised) {
    this.#host = host;
    this.#game = game;
  }

  get status(): Omit<GameStatus, "adapters"> {
    return defined({
      state: this.state,
      pid: this.#isRunning ? this.run?.pid : undefined,
      ...this.#exit,
      launches: this.#launches,
    });
  }

  get #isRunning(): boolean {
    return this.state === "starting" || this.state === "ready" || this.state === "stopping";
  }

  /** Launches the game unless it runs. Throws a `HostError` if it cannot be launched. */
  launch(): void {
    if (this.#isRunning) return;
    if (this.#host.isStopping) throw hostIsStopping();
    clearTimeout(this.#restartTimer);
    const { ready, adapter } = this.#game.settings();
    this.#exit = undefined;
    try {
      this.run = this.#game.launch();
    } catch (error) {
      this.downBecause = new HostError("unavailable", `the game cannot be launched: ${messageOf(error)}`);
      this.#enter("exited");
      throw this.downBecause;
    }
    const launchedAt = performance.now();
    this.#launches++;
    this.#awaited = { line: ready === undefined ? undefined : compileLinePattern(ready), hello: adapter };
    this.run.exited.then((status) => this.#onExit(status, performance.now() - launchedAt));
    this.#enter("starting");
    this.#checkReady();
  }

  /** Takes a line of output, which may be the one that says the game is ready. */
  sawLine(text: string): void {
    if (!this.#awaited.line?.test(text)) return;
    this.#awaited.line = undefined;
    this.#checkReady();
  }

  sawHello(): void {
    this.#awaited.hello = false;
    this.#checkReady();
  }

  /** For a game that is starting: waits until its state changes, for at most `withinMs`. */
  async whileStarting(call: Call, withinMs?: number): Promise<void> {
    const { line, hello } = this.#awaited;
    const signs = [line && `a line that matches ${line.source}`, hello && "its adapter's hello"].filter(Boolean);
    const hint = line ? " (compare game.ready with its output; a game that holds that back needs game.tty = true)" : "";
    const what = `the game to be ready, which it shows by ${signs.join(" and ")}${hint}`;
    await call.hold(what, this.#changes.wait(call, withinMs));
  }

  /** Resolves when the game is ready, or there is none to wait for. Throws if it is down. */
  async whenReady(call: Call): Promise<void> {
    if (this.state === "idle") this.launch();
    while (this.state === "starting") await this.whileStarting(call);
    if (this.state === "stopping") throw new HostError("unavailable", "the game is stopping");
    if (this.state !== "ready" && this.state !== "none") throw this.downBecause;
  }

  async start(call: Call): Promise<void> {
    call.waitingFor = "the last run of the game to end";
    this.#isWanted = true;
    await this.#stopping;
    if (!this.#isWanted) throw new HostError("unavailable", "a later stop has called the start off");
    this.launch();
    await this.whenReady(call);
  }

  /** Stops the game gracefully, and calls off a restart that is due. */
  stop(): Promise<void> {
    this.#isWanted = false;
    clearTimeout(this.#restartTimer);
    this.#restartTimer = undefined;
    if (this.state === "starting" || this.state === "ready") {
      this.#enter("stopping");
      this.#stopping = this.run!.stop(this.#game.settings());
    } else if (this.state === "exited") {
      this.#enter("stopped");
    }
    return this.#stopping ?? Promise.resolve();
  }

  #checkReady(): void {
    if (this.state === "starting" && !this.#awaited.line && !this.#awaited.hello) this.#enter("ready");
  }

  #enter(state: GameStatus["state"]): void {
    this.state = state;
    const { launches: _, ...status } = this.status;
    this.#host.announce({ event: "game", ...status });
    this.#changes.wakeAll();
  }

  #onExit({ code, signal }: Deno.CommandStatus, ranFor: number): void {
    const wasAsked = this.state === "stopping";
    const how = signal === null ? `exited with code ${code}` : `was ended by ${signal}`;
    this.#exit = signal === null ? { exitCode: code } : { signal };
    this.downBecause = wasAsked
      ? new HostError("unavailable", "the game has been stopped, and must be started again")
      : new HostError("unavailable", `the game ${how}`, this.#game.lastOutput());
    this.#game.onEnded(this.downBecause);
    this.#enter(wasAsked ? "stopped" : "exited");
    if (wasAsked) return;

    const policy = this.#game.settings().on_exit;
    if (ranFor >= HEALTHY_RUN_MS) this.#restartDelay = FIRST_RESTART_MS;
    this.#host.warn(
      `The game ${how}${policy === "restart" ? `; restarting it in ${duration(this.#restartDelay)}` : ""}`,
    );
    const severity = code === 0 ? "warning" : "fatal";
    this.#host.attention.report({ severity, summary: `The game ${how}`, blocking: true, stateInvalidated: true });
    this.#stopping = this.run!.endLeftovers();
    // The calls that the exit has failed get that cause first, and not that the host is stopping.
    if (policy === "exit") setTimeout(() => this.finished.emit(code));
    if (policy === "restart") this.#restartLater();
  }

  #restartLater(): void {
    if (this.#host.isStopping) return;
    const timer = this.#restartTimer = setTimeout(async () => {
      await this.#stopping;
      try {
        if (this.#restartTimer === timer) this.launch();
      } catch (error) {
        this.#host.warn(`Cannot restart, and will try again: ${messageOf(error)}`);
        this.#restartLater();
      }
    }, this.#restartDelay);
    this.#restartDelay = Math.min(this.#restartDelay * 2, LONGEST_RESTART_MS);
  }
}
