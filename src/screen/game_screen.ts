import type { Attachment, Preparation } from "../game/attachment.ts";
import type { Game } from "../game/game.ts";
import type { GameClock } from "../game/game_clock.ts";
import { TerminalInput } from "../game/terminal_input.ts";
import type { Host } from "../host/host.ts";
import type { Manifest, ScreenSettings } from "../manifest/manifest.ts";
import { screenSize } from "../manifest/screen.ts";
import { Call } from "../service/call.ts";
import type { Glance } from "../service/glance.ts";
import { HostError, hostIsStopping } from "../service/host_error.ts";
import { requireRoom } from "../service/limits.ts";
import { Listeners } from "../service/listeners.ts";
import { defineTool, type Tool } from "../service/tool.ts";
import type { GatheredWriter } from "../system/gathered_writer.ts";
import type { Processes } from "../system/process/processes.ts";
import type { Program } from "../system/process/program.ts";
import { provideNodeGlobals } from "../system/runtime.ts";
import { compilePattern } from "../text/pattern.ts";
import { milliseconds } from "../text/units.ts";
import { quote } from "../text/wording.ts";
import { AllowedKeys } from "./allowed_keys.ts";
import type { EngineSide } from "./engine_side.ts";
import { framesOf } from "./frame_stream.ts";
import { glanceAt } from "./glance.ts";
import type { ScreenNews } from "./news.ts";
import { PersonsHands, type Playing } from "./person/hands.ts";
import { Player } from "./player.ts";
import { ScreenReader } from "./reading.ts";
import { ScaledFrame } from "./scaled_frame.ts";
import type { Frame, Screen } from "./screen.ts";
import { suspensionUndoer } from "./suspension.ts";
import type { TerminalScreen } from "./terminal/terminal.ts";
import { DEFAULT_SETTLE_MS, FIRST_DRAWING_MS, FIRST_REST_MS, READY_PATIENCE_MS, STALL_CHECK_MS } from "./timings.ts";
import { screenTools } from "./tools.ts";
import { type Condition, frameOrNone, isDrawn, watch } from "./watch.ts";

const DEFAULT_MAX_IMAGE = 1024;

/** Screen tools have no `timeout` of their own to raise. */
const timeoutAdvice = ({ isHeld }: Call): string =>
  isHeld ? ". It has not been run" : ". It may have had an effect; for a slow game, raise limits.timeout";

/** A screen that is open, and what it was opened for. */
interface Opened {
  screen: Screen;
  terminal?: TerminalScreen;
  setup: string;
}

/** Joins `[screen]` to a host and its game: opens the screen for each launch, and offers the tools. */
export class GameScreen implements Attachment {
  readonly reader: ScreenReader = new ScreenReader();
  readonly news: Listeners<ScreenNews> = new Listeners();
  readonly #host: Host;
  readonly #game: Game;
  readonly #processes: Processes;
  readonly #player: Player;
  #manifest!: Manifest;
  #engine?: EngineSide;
  #opened?: Opened;
  #opening: Promise<unknown> = Promise.resolve();
  /** The game's run, while it lasts. Its call ends with it. */
  #run?: { program: Program; call: Call; startedAt: number };
  #tools: Tool[] = [];
  #replaced = new Set<string>();

  constructor(host: Host, game: Game, processes: Processes) {
    this.#host = host;
    this.#game = game;
    this.#processes = processes;
    this.#player = new Player({
      get clock(): GameClock {
        return game.clock;
      },
      isRecorded: () => this.news.size > 0,
      onInput: (call, isGiven) => this.news.emit({ call, isGiven }),
      standing: (call) => this.#engine?.standing(call),
      reader: this.reader,
      screen: (call) => this.#screenFor(call),
      whyDown: () => ["exited", "stopped"].includes(game.supervisor.state) ? game.supervisor.downBecause : undefined,
      isStarting: () => game.supervisor.state === "starting",
      pauses: () => this.#settings?.pause === true,
      maxImage: () => this.#maxImage,
      settleMs: () => this.#settleMs,
    });
    host.control.openHands = (person) =>
      new PersonsHands({
        get clock(): GameClock {
          return game.clock;
        },
        requests: host.requests,
        playing: () => this.#playing(),
        viewOf: (frame) => this.viewOf(frame),
        isOwnTool: (name) => this.isOwnTool(name),
        isRecorded: () => this.news.size > 0,
        whenFree: () => this.#player.whenFree(),
        settleMs: () => this.#settleMs,
        standing: (call) => this.#engine?.standing(call),
        tell: (news) => this.news.emit(news),
      }, person);
    game.attachments.push(this);
    host.glancer = () => this.isOwnTool("screen/look") ? () => this.#glance() : undefined;
    // Before a screen is first opened, nobody listens to warnings yet.
    host.catalog.changes.add(() => this.#opened && this.#warnOfReplacedTools());
  }

  get #settings(): ScreenSettings | undefined {
    return this.#manifest.screen;
  }

  /** Takes on a manifest, also one that no longer has `[screen]`. A running game keeps the screen that it has. */
  configure(manifest: Manifest, engine?: EngineSide): void {
    const before = toolSettingsOf(this.#manifest ?? {});
    const { screen: settings } = this.#manifest = manifest;
    this.#engine = engine;
    if (before === toolSettingsOf(manifest)) return this.#player.endHolds();
    this.#host.control.hands?.letGo();
    this.#player.interrupt(new HostError("unavailable", "[screen] was changed while the input was under way"));
    if (settings !== undefined && this.#isRunning && this.#opened?.setup !== this.#setupOf(settings)) {
      this.#host.report("The new kind, size, display or title of [screen] applies when the game is next started");
    }
    this.#tools = (settings === undefined ? [] : [...screenTools(settings, manifest.engine), ...engine?.tools() ?? []])
      .map((tool) =>
        defineTool({
          ...tool,
          run: async (args, call, { origin }) => {
            call.timeoutAdvice = timeoutAdvice;
            const result = await tool.run(args, call, this.#player, origin);
            if (this.news.size > 0 && this.#game.clock.isHeld) await call.race(this.peek());
            return result;
          },
        })
      );
    this.#host.catalog.set(this, { fallbackTools: this.#tools });
  }

  /** Takes a look for `news`, if the game is there to be seen. It starts nothing, and never fails. */
  async peek(): Promise<void> {
    if (this.#opened === undefined || this.#game.supervisor.state !== "ready") return;
    await frameOrNone(this.#opened.screen, this.#game.clock).catch(() => {});
  }

  viewOf(frame: Frame): ScaledFrame {
    return new ScaledFrame(frame, this.#maxImage);
  }

  isOwnTool(name: string): boolean {
    return this.#tools.includes(this.#host.catalog.tools.get(name)!);
  }

  /** Lets go of every key, for a host that stops. */
  async release(): Promise<void> {
    await Promise.all([this.#player.interrupt(hostIsStopping()), this.#host.control.hands?.letGo()]);
  }

  /** Closes the screen, once the game has stopped. */
  async close(): Promise<void> {
    await this.reader.close();
    await this.#open(undefined);
  }

  async prepare(): Promise<Preparation> {
    const settings = this.#settings;
    const opened = await this.#open(settings);
    if (opened === undefined) return {};
    const { width: columns, height: rows } = screenSize(settings!);
    return { env: opened.screen.env, terminal: opened.terminal && { kind: "screen", columns, rows } };
  }

  started({ program, input }: { program: Program; input: GatheredWriter }): void {
    this.#run = { program, call: new Call(), startedAt: performance.now() };
    const undoSuspension = suspensionUndoer(program, this.#game.clock);
    if (!(input instanceof TerminalInput)) return;
    this.#opened?.terminal?.begin({
      input,
      encoding: [this.#manifest.game?.encoding ?? "utf-8"].flat()[0],
      write: (bytes) => {
        requireRoom(input.backlog, this.#host.limits);
        input.write(bytes);
        undoSuspension(bytes);
      },
    });
  }

  lastRows(): string | undefined {
    return this.#opened?.terminal?.lastRows;
  }

  output(chunk: Uint8Array): Promise<void> | undefined {
    return this.#opened?.terminal?.output(chunk);
  }

  async ready(): Promise<void> {
    // An engine is ready at its first frame, whatever that shows.
    if (this.#opened === undefined || this.#game.engine !== undefined) return;
    const [{ screen }, { call }, { clock }] = [this.#opened, this.#run!, this.#game];
    const isOver = (): boolean => this.#run?.call !== call;
    const game = { screen, clock, isOver };
    const hasRested: Condition = ({ stillForMs }) => stillForMs >= FIRST_REST_MS;
    for (let frame: Frame | undefined; !isDrawn(frame) && !isOver();) {
      try {
        ({ frame } = await watch(call, { ...game, withinMs: Infinity, until: (it) => isDrawn(it.frame) }));
        ({ frame } = await watch(call, { ...game, since: frame, withinMs: FIRST_DRAWING_MS, until: hasRested }));
      } catch (error) {
        if (!(error instanceof HostError)) throw error;
        // A display that has stalled may go on.
        await clock.pass(STALL_CHECK_MS, call);
      }
    }
  }

  stopping(): void {
    this.#host.control.hands?.letGo();
    this.#player.interrupt(new HostError("unavailable", "the game is stopping"));
  }

  ended(): void {
    this.#host.control.hands?.letGo();
    this.#opened?.terminal?.end();
    const { supervisor } = this.#game;
    // The supervisor hears of the exit first, and words it.
    if (this.#run) {
      supervisor.run?.exited.then(({ code }) => this.#player.gameEnded(supervisor.downBecause, code === 0));
    }
    this.#run = undefined;
  }

  get #maxImage(): number {
    return this.#settings?.max_image ?? DEFAULT_MAX_IMAGE;
  }

  get #settleMs(): number {
    return milliseconds(this.#settings?.settle) ?? DEFAULT_SETTLE_MS[this.#settings?.pause ? "paused" : "running"];
  }

  /** A person sees what the game is at, so nothing is started or waited for. */
  #playing(): Playing {
    const [opened, settings, { state }] = [this.#opened, this.#settings, this.#game.supervisor];
    if (opened === undefined || settings === undefined || !["none", "starting", "ready"].includes(state)) {
      throw new HostError("unavailable", "the game is not running");
    }
    const kind = this.#game.engine ? "engine" : opened.terminal ? "terminal" : "window";
    return { screen: opened.screen, kind, allowed: new AllowedKeys(settings.keys, settings.kind) };
  }

  get #isRunning(): boolean {
    return ["starting", "ready", "stopping"].includes(this.#game.supervisor.state);
  }

  async #screenFor(call: Call): Promise<Screen> {
    const { supervisor } = this.#game;
    if (supervisor.state === "none") await call.hold("the display", call.race(this.#open(this.#settings)));
    await supervisor.untilStartedOrStuck(call, () => this.#isStuckStarting());
    // A terminal still shows a game's last words, such as its score or why it could not start.
    const showsLastRun = this.#opened?.terminal?.hasRun && supervisor.state !== "stopping";
    if (supervisor.state !== "starting" && !showsLastRun) await supervisor.whenReady(call);
    const opened = this.#opened;
    if (opened === undefined || (opened.terminal === undefined) !== (this.#settings?.kind === "window")) {
      if (!this.#isRunning && supervisor.state !== "none") throw supervisor.downBecause;
      throw new HostError("unavailable", "the game was started without this screen: restart it with host/game");
    }
    return opened.screen;
  }

  /** Unlike a look, it launches nothing and waits for no start. */
  async #glance(): Promise<Glance> {
    const { supervisor, engine } = this.#game;
    if (supervisor.state === "none" && !this.#host.isStopping) await this.#open(this.#settings);
    const [{ state }, opened] = [supervisor, this.#opened];
    const isUp = state === "starting" ? engine?.isStuckStarting ?? true : state === "ready" || state === "none";
    if (opened !== undefined && (opened.terminal?.hasRun ?? isUp)) {
      return await glanceAt(opened.screen, this.#maxImage, this.#engine !== undefined);
    }
    const why = state === "ready"
      ? "the game was started without this screen: restart it with host/game"
      : `the game ${{ idle: "has not been started", starting: "is starting" }[state as string] ?? "does not run"}`;
    throw new HostError("unavailable", why);
  }

  async #isStuckStarting(): Promise<boolean> {
    if (this.#run === undefined || this.#opened === undefined) return false;
    if (this.#game.engine !== undefined) return this.#game.engine.isStuckStarting;
    const patienceMs = Math.min(READY_PATIENCE_MS, this.#host.limits.timeout / 2);
    return performance.now() - this.#run.startedAt >= patienceMs &&
      await frameOrNone(this.#opened.screen, this.#game.clock) !== undefined;
  }

  /** Makes the screen that is open the one that `settings` asks for. */
  #open(settings: ScreenSettings | undefined): Promise<Opened | undefined> {
    const opening = this.#opening.then(async () => {
      const old = this.#opened;
      if (old?.setup === (settings && this.#setupOf(settings)) && !old?.screen.isLost) return old;
      this.#opened = undefined;
      await old?.screen.close();
      this.#warnOfReplacedTools();
      if (settings === undefined) return undefined;
      const opened = { ...await this.#newScreen(settings), setup: this.#setupOf(settings) };
      framesOf(opened.screen).onFrame = (frame, time) => this.news.emit({ frame, time });
      return this.#opened = opened;
    });
    this.#opening = opening.catch(() => {});
    return opening;
  }

  async #newScreen(settings: ScreenSettings): Promise<Omit<Opened, "setup">> {
    if (this.#engine !== undefined) return { screen: this.#engine.screen };
    const size = screenSize(settings);
    if (settings.kind === "terminal") {
      provideNodeGlobals();
      const { TerminalScreen } = await import("./terminal/terminal.ts");
      const { output } = this.#game;
      const terminal = new TerminalScreen({
        size,
        redact: (text) => this.#host.redact(text),
        wantsRows: () => output.hasScreenRules || this.#game.supervisor.state === "starting",
        onRows: (rows) => output.rows(rows),
        warn: (text) => this.#host.report(text),
      });
      return { screen: terminal, terminal };
    }
    const { openWindow } = await import("./window/open.ts");
    const screen = await openWindow({
      size,
      display: this.#manifest.game?.command === undefined ? "desktop" : settings.display,
      title: settings.title === undefined ? undefined : compilePattern(settings.title),
      tapMs: () => milliseconds(this.#settings?.tap),
      processes: this.#processes,
      gameProcesses: () => [...this.#run?.program.members() ?? []],
    });
    return { screen };
  }

  /** The settings that a screen cannot change while it is open. */
  #setupOf(settings: ScreenSettings): string {
    return JSON.stringify([settings.kind, screenSize(settings), settings.display, settings.title, !this.#engine]);
  }

  #warnOfReplacedTools(): void {
    const replaced = this.#tools.map(({ spec }) => spec.name).filter((name) => !this.isOwnTool(name));
    for (const name of replaced.filter((name) => !this.#replaced.has(name))) {
      const owner = this.#manifest.tools?.[name] === undefined ? "adapter" : "manifest";
      this.#host.warn(`The ${owner}'s tool ${quote(name)} takes the place of the one that [screen] adds`);
    }
    this.#replaced = new Set(replaced);
  }
}

function toolSettingsOf({ screen, engine }: Partial<Manifest>): string {
  return JSON.stringify([screen, engine?.kind, engine?.edit, engine?.realtime]);
}
