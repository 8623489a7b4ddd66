import { consoleSettings } from "../actions/console.ts";
import { Adapters } from "../adapter_link/adapters.ts";
import { contentOf, stateChangeOf } from "../adapter_link/answers.ts";
import type { AdapterLink } from "../adapter_link/link.ts";
import { Consoles } from "../console/consoles.ts";
import type { Captured, GameControl, GameStatus, ReplyEnding } from "../host/game_control.ts";
import type { Host } from "../host/host.ts";
import { needsFrames, needsGame } from "../host/requests/requests.ts";
import { actionsIn } from "../manifest/entries.ts";
import type { GameSettings, Manifest } from "../manifest/manifest.ts";
import type { Arguments, Call } from "../service/call.ts";
import { HostError, hostIsStopping } from "../service/host_error.ts";
import { STATUS_CHANNEL } from "../service/names.ts";
import type { ResourceContent, StateChange } from "../service/service.ts";
import { Waiters } from "../service/waiters.ts";
import { type ByteStream, readToEnd } from "../system/byte_stream.ts";
import { settlesWithin } from "../system/delay.ts";
import { GatheredWriter } from "../system/gathered_writer.ts";
import type { Processes } from "../system/process/processes.ts";
import type { JsonObject } from "../text/json.ts";
import { type Line, OutputReader } from "../text/output/output_reader.ts";
import { quote } from "../text/wording.ts";
import { type Attachment, together } from "./attachment.ts";
import type { Engine, GameClock } from "./game_clock.ts";
import { GameOutput } from "./game_output.ts";
import { GameProcess } from "./game_process.ts";
import { RecentInput } from "./recent_input.ts";
import { SignalClock } from "./signal_clock.ts";
import { StandIns } from "./stand_ins/stand_ins.ts";
import type { StopStep } from "./stopping.ts";
import { Supervisor } from "./supervisor.ts";

// A socket closes a moment before the exit of the game behind it is known.
const EXIT_LAG_MS = 300;
const OPTIONAL_HELLO_MS = 2000;

/** The game's side of the host: the launched process, the adapters and the output, behind one interface. */
export class Game implements GameControl {
  readonly adapters: Adapters;
  readonly output: GameOutput;
  readonly supervisor: Supervisor;
  /** What goes along with the game, from its next launch. */
  readonly attachments: Attachment[] = [];
  /** Set while the game is run, or will next be, with a probe in it. */
  engine?: Engine;
  /** Whether a person has a game that waits between calls run all the time. */
  isRealTime = false;
  readonly #host: Host;
  readonly #processes: Processes;
  readonly #consoles: Consoles;
  readonly #arrivals = new Waiters();
  readonly #signalClock: SignalClock;
  readonly #recentInput: RecentInput;
  #manifest!: Manifest;
  #stopSteps: readonly StopStep[] = [];
  #runAttachment: Attachment = {};
  #launchedAt = 0;
  #speaksAdapterLines = false;
  #stdioLink?: AdapterLink;
  /** Until when lists wait for the hello of a game that launched us. */
  #helloDueUntil = 0;

  constructor(host: Host, processes: Processes) {
    this.#host = host;
    this.#processes = processes;
    this.adapters = new Adapters(host);
    this.#consoles = new Consoles({
      limits: host.limits,
      onLine: (line) => this.output.line("console", line.text, line.wasReplaced, line),
      warn: (text) => host.warn(text),
    });
    this.output = new GameOutput(host, (text) => this.supervisor.sawLine(text), this.#consoles);
    this.supervisor = new Supervisor(host, {
      manifest: () => this.#manifest,
      stopSteps: () => this.#stopSteps,
      attachment: () => this.#runAttachment,
      launch: () => this.#launch(),
      type: (line) => this.#consoles.type(line),
      hangUp: () => this.#consoles.hangUp(),
      lastOutput: () => this.output.lastOutput || (this.#runAttachment.lastRows?.() ?? ""),
      hasRecentInput: () => this.#recentInput.exists,
      onEnded: (reason) => {
        this.#consoles.close(reason);
        this.adapters.detach(this.#stdioLink!);
        this.#stdioLink!.failPending(reason);
        this.#arrivals.wakeAll();
      },
    });
    this.#signalClock = new SignalClock(
      () => this.supervisor.state === "ready" && this.pauses && !this.isRealTime && this.engine === undefined,
      (text) => host.warn(text),
      async ({ env }) => {
        if (!this.#manifest.screen?.freeze_clock || this.#manifest.engine) return undefined;
        const { FakeTime } = await import("./fake_time.ts");
        return new FakeTime(env, processes, (text) => host.warn(text));
      },
    );
    this.attachments.push(
      this.#signalClock,
      new StandIns(() => this.#manifest.screen, processes, (text) => host.warn(text)),
    );
    host.events.subscribe(STATUS_CHANNEL, () => this.#signalClock.update());
    host.requests.listen((request) =>
      this.pauses && (this.engine ? needsFrames : needsGame)(request, host.catalog) ? this.clock.letRun() : undefined
    );
    this.#recentInput = new RecentInput(host.catalog, () => this.#signalClock.now());
    host.requests.listen((request) => this.#recentInput.onRequest(request));
    this.adapters.hellos.add(() => {
      this.#helloDueUntil = 0;
      this.supervisor.sawHello();
      this.#arrivals.wakeAll();
    });
  }

  get clock(): GameClock {
    return this.engine?.clock ?? this.#signalClock;
  }

  /** Takes on a manifest. What says how to launch the game applies from its next launch. */
  configure(manifest: Manifest, stopSteps: readonly StopStep[]): void {
    const console = consoleSettings(manifest);
    this.output.configure(manifest);
    this.#consoles.configure(console);
    this.#stopSteps = stopSteps;
    const isLaunched = ["starting", "ready"].includes(this.supervisor.state);
    if (isLaunched && !manifest.screen?.freeze_clock !== !this.#manifest.screen?.freeze_clock) {
      this.#host.report("The change of screen.freeze_clock applies when the game is next started");
    }
    this.#manifest = manifest;
    this.#signalClock.update();
    this.#speaksAdapterLines = this.#settings.adapter || actionsIn(manifest).some(({ entry }) => entry.game);
    if (this.supervisor.state === "none" && this.#settings.command !== undefined) this.supervisor.state = "idle";
  }

  /** Lets go of the logs and the console. */
  close(): void {
    this.output.close();
    this.#consoles.close(hostIsStopping());
  }

  /** Speaks adapter lines with the game that launched us, until its input ends. */
  async serveParent(stream: ByteStream): Promise<void> {
    const link = this.adapters.attach(new GatheredWriter(stream), false);
    const isHelloOptional = this.#speaksAdapterLines && !this.#settings.adapter;
    this.#helloDueUntil = performance.now() + (isHelloOptional ? OPTIONAL_HELLO_MS : Infinity);
    const reader = new OutputReader({
      limits: this.#host.limits,
      encodings: this.#settings.encoding,
      onLine: (_text, line) => this.#onLine("stdout", line, link),
      adapter: { isOn: () => true, receive: (json, wasCut) => link.receive(json, wasCut) },
    });
    await readToEnd(stream, (chunk) => reader.push(chunk));
    reader.end();
    this.adapters.detach(link);
    link.failPending(new HostError("unavailable", "the game has closed the host's input", this.output.lastOutput));
  }

  /** Takes a socket link that has ended out of service, and fails its requests with the best cause there is. */
  async lose(link: AdapterLink): Promise<void> {
    this.adapters.detach(link);
    const { run } = this.supervisor;
    const hasExited = run !== undefined && await settlesWithin(run.exited, EXIT_LAG_MS);
    const lost = new HostError("unavailable", `the adapter ${quote(link.name)} disconnected before it answered`);
    link.failPending(hasExited ? this.supervisor.downBecause : lost);
  }

  status(): GameStatus {
    const paused = this.pauses && { paused: this.supervisor.state === "ready" && !this.isRealTime };
    return { ...this.supervisor.status, ...this.engine?.status, ...paused, adapters: this.adapters.names };
  }

  start(call: Call): Promise<void> {
    return this.supervisor.start(call);
  }

  get downBecause(): HostError {
    return this.supervisor.downBecause;
  }

  stop(): Promise<string | undefined> {
    return this.supervisor.stop();
  }

  async restart(call: Call): Promise<string | undefined> {
    const [warning] = await Promise.all([this.supervisor.stop(), this.supervisor.start(call)]);
    return warning;
  }

  whenSettled(call: Call, withinMs?: number): Promise<unknown> | undefined {
    const { supervisor } = this;
    if (call.purpose !== undefined) return undefined;
    if (supervisor.state === "idle" && this.#speaksAdapterLines) {
      return supervisor.launch().then(() => this.whenSettled(call, withinMs));
    }
    if (supervisor.state === "starting") {
      if (!this.#isWithoutAdapters || withinMs === undefined) return supervisor.whileStarting(call, withinMs);
      // The lists are complete already, so a game that never gets ready holds them up only once.
      const left = this.#launchedAt + withinMs - performance.now();
      return left > 0 ? supervisor.whileStarting(call, left) : undefined;
    }
    const left = this.#helloDueUntil - performance.now();
    if (left <= 0) return undefined;
    call.waitingFor = "the hello of the game that launched the host";
    return this.#arrivals.wait(call, left === Infinity ? withinMs : left);
  }

  whenReady(call: Call): Promise<void> {
    return this.supervisor.whenReady(call);
  }

  letGameRun(): () => void {
    return this.clock.letRun();
  }

  setRealTime(isOn: boolean): void {
    this.isRealTime = isOn;
    this.#signalClock.update();
    this.engine?.clock.update();
  }

  async runFrames(milliseconds: number, call: Call): Promise<number | undefined> {
    if (this.engine === undefined || !this.pauses) return undefined;
    const { supervisor } = this;
    if (supervisor.state === "idle") await call.race(supervisor.launch());
    if (supervisor.state === "starting") await supervisor.whileStarting(call, this.#host.limits.timeout);
    if (supervisor.state !== "ready" || !this.engine) return undefined;
    return await this.engine.clock.runFrames(milliseconds, call);
  }

  callTool(name: string, args: Arguments, call: Call): Promise<unknown> {
    const answer = this.#request(name, "call", { name, arguments: args }, call);
    return this.engine === undefined ? answer : answer.finally(this.engine.clock.hurry());
  }

  async readResource(
    declared: string,
    uri: string,
    mimeType: string | undefined,
    call: Call,
    variables?: Arguments,
  ): Promise<ResourceContent> {
    const fields = declared === uri ? { uri } : { uri, template: declared, variables };
    return contentOf(await this.#request(declared, "read", fields, call), mimeType);
  }

  async setState(updates: JsonObject, playerId: string | undefined, call: Call): Promise<StateChange> {
    if (this.#isWithoutAdapters) throw new HostError("bad-arguments", "there is no such component");
    const groups = Map.groupBy(Object.entries(updates), ([name]) => this.adapters.publisherOf(name));
    const changes = await Promise.all([...groups].map(async ([publisher, entries]) => {
      const part = Object.fromEntries(entries);
      const link = publisher ?? await this.#awaitLink("", call);
      return stateChangeOf(await link.request("set", { updates: part, playerId }, call), part);
    }));
    return {
      applied: Object.fromEntries(changes.flatMap(({ applied }) => Object.entries(applied))),
      errors: changes.flatMap(({ errors }) => errors),
    };
  }

  async type(line: string, ending: ReplyEnding, capacity: number, call: Call): Promise<Captured> {
    await this.whenReady(call);
    return await this.#consoles.exchange(line, ending, capacity, call);
  }

  /** Passes on a line that a person typed. */
  async typeForPerson(line: string): Promise<void> {
    if (this.supervisor.state === "stopping") throw new Error("the game is stopping");
    this.#recentInput.note();
    await this.#consoles.interject(line);
  }

  /** Whether the game has been told anything since it was launched. */
  get wasPlayed(): boolean {
    return this.#recentInput.wasEver;
  }

  get pauses(): boolean {
    return this.#manifest.screen?.pause === true;
  }

  get #settings(): GameSettings {
    return this.#manifest.game ?? {};
  }

  get #isWithoutAdapters(): boolean {
    return !this.#speaksAdapterLines && !this.adapters.hasSocket && this.adapters.names.length === 0 &&
      this.#helloDueUntil === 0;
  }

  #request(name: string, type: "call" | "read", fields: JsonObject, call: Call): Promise<unknown> {
    const link = this.adapters.linkFor(name);
    const { state } = this.supervisor;
    // An adapter on the socket need not be the launched game, so it does not wait for that.
    if (link !== undefined && (link.isSocket || state === "ready" || state === "none")) {
      return link.request(type, fields, call);
    }
    return this.#awaitLink(name, call).then((found) => found.request(type, fields, call));
  }

  async #awaitLink(name: string, call: Call): Promise<AdapterLink> {
    for (;;) {
      await this.whenReady(call);
      const link = this.adapters.linkFor(name);
      if (link !== undefined) return link;
      const absence = this.adapters.absence(name);
      if (absence !== undefined) throw absence;
      await call.hold("an adapter to connect", this.#arrivals.wait(call));
    }
  }

  #onLine(stream: string, { text, wasReplaced, isDrawing, lastPrompt }: Line, link: AdapterLink): void {
    if (isDrawing) return this.output.drawing(text);
    this.output.line(stream, text, wasReplaced, { lastPrompt });
    link.checkForLostAnswer(text);
  }

  async #launch(): Promise<GameProcess> {
    if (this.#settings.command === undefined) throw new Error("the manifest no longer has game.command");
    this.output.beginRun();
    this.#recentInput.forget();
    this.#launchedAt = performance.now();
    const run = await GameProcess.launch({
      attachment: this.#runAttachment = together([...this.attachments]),
      settings: this.#settings,
      home: this.#manifest,
      // It tells an adapter that the game was not started by hand, and that its stdin and stdout are the link.
      env: this.#speaksAdapterLines ? { GABP_ADAPTER_STDIO: "1" } : {},
      processes: this.#processes,
      limits: this.#host.limits,
      consoles: this.#consoles,
      onLine: (stream, line) => this.#onLine(stream, line, link),
      adapter: { isOn: () => this.#speaksAdapterLines, receive: (json, wasCut) => link.receive(json, wasCut) },
    });
    const link: AdapterLink = this.#stdioLink = this.adapters.attach(run.input, false);
    return run;
  }
}
