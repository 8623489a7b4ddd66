import type { Picture, Point } from "../../../picture/picture.ts";
import { HostError } from "../../../service/host_error.ts";
import { delay, settlesWithin } from "../../../system/delay.ts";
import type { Key } from "../../../text/key_names.ts";
import type { Button, Closed, Pace, Pointer, Screen, WindowOptions } from "../../screen.ts";
import { KEYCODE_REUSE_MS, PING_PATIENCE_MS, PUT_BACK_MS, RELEASE_MS, STROKE_MS } from "../../timings.ts";
import { frontOf, notClosable } from "../closing.ts";
import { notReading, noWindow } from "../failures.ts";
import { leaves, moveInSteps, stepWithin, typeEach } from "../pacing.ts";
import { isCentreOf, SceneFinder } from "../scene.ts";
import { Camera } from "./camera.ts";
import type { Packet } from "./connection.ts";
import type { Display } from "./displays.ts";
import { Focus } from "./focus.ts";
import { FullScreen } from "./full_screen.ts";
import { InputPermission } from "./input_permission.ts";
import { Keyboard } from "./keyboard.ts";
import { Mouse } from "./mouse.ts";
import { Placement } from "./placement.ts";
import { EVENT, MASK, type XServer } from "./server.ts";
import { type GameWindows, survey } from "./survey.ts";
import { WmPing } from "./wm_ping.ts";

const PICTURE_TRIES = 5;
const MAY_BE_MISREAD = "There were more different characters than the keyboard has room for, and this game gives no " +
  "sign of having read a key. If it stalled meanwhile, some came out as others: check the text on the screen.";

/** A game's windows on an X display. */
export class X11Screen implements Screen, Pointer {
  readonly env: Record<string, string>;
  readonly pointer: Pointer = this;
  isTaken = false;
  readonly #tapMs: () => number | undefined;
  readonly #display: Display;
  readonly #server: XServer;
  readonly #finder: SceneFinder;
  readonly #camera: Camera;
  readonly #focus: Focus;
  readonly #keyboard: Keyboard;
  readonly #mouse: Mouse;
  readonly #ping: WmPing;
  readonly #fullScreen?: FullScreen;
  readonly #placement?: Placement;
  readonly #permission?: InputPermission;
  /** Work with the server to ourselves, one piece after the other. */
  #queue: Promise<unknown> = Promise.resolve();
  #isTendingDue = false;
  #mainWindow = 0;

  constructor(display: Display, { title, gameProcesses, tapMs }: WindowOptions) {
    const { server, isPrivate } = this.#display = display;
    this.env = display.env;
    this.#server = server;
    this.#tapMs = tapMs ?? (() => undefined);
    this.#finder = new SceneFinder({ title, gameProcesses, isPrivate });
    this.#camera = new Camera(server, isPrivate);
    this.#focus = new Focus(server, isPrivate);
    this.#mouse = new Mouse(server, this.#focus, isPrivate);
    this.#ping = new WmPing(server);
    if (isPrivate) this.#fullScreen = new FullScreen(server);
    if (isPrivate) this.#placement = new Placement(server);
    if (!isPrivate) this.#permission = new InputPermission(server);
    this.#keyboard = new Keyboard(server, isPrivate);
    server.connection.onEvent = (event) => this.#notice(event);
    // Qt sends its answers to _NET_WM_PING to those who watch the root itself, and others to those who watch its children.
    server.watch(server.root, MASK.structure | MASK.substructure);
  }

  get isLost(): boolean {
    return !this.#server.connection.isOpen;
  }

  get strokeMs(): number {
    return this.#tapMs() ?? STROKE_MS;
  }

  get lagMs(): number {
    return this.#ping.lagMs;
  }

  async capture(): Promise<Picture> {
    for (let tries = 1; tries <= PICTURE_TRIES; tries++) {
      const { scene } = await this.#withWindows((windows) => windows);
      if (this.#camera.isRepainting && tries < PICTURE_TRIES - 1) {
        await this.#camera.repainted();
        continue;
      }
      const picture = await this.#camera.take(scene);
      if (picture === undefined) continue;
      this.#finder.pictured(scene);
      return picture;
    }
    throw noWindow();
  }

  async key(key: Key, isDown: boolean, signal?: AbortSignal, pace?: Pace): Promise<void> {
    if (!isDown) {
      const patienceMs = PING_PATIENCE_MS[this.#display.isPrivate ? "privateKey" : "desktopKey"];
      if (pace !== "exact") await this.#ping.nextFrame(patienceMs);
      return await this.#letGo(() => this.#keyboard.release(key));
    }
    if (!this.#keyboard.isHolding) await this.#beforeNext(pace);
    await this.#press([key], 0, false, signal);
  }

  async type(text: string, signal: AbortSignal): Promise<string | undefined> {
    const { doubts } = this.#keyboard;
    await typeEach(text, signal, this.#tapMs(), {
      press: (keys, index, isTap) => this.#press(keys, index, isTap, signal),
      release: (key) => this.key(key, false),
    });
    return this.#keyboard.doubts > doubts ? MAY_BE_MISREAD : undefined;
  }

  async isGrabbed(): Promise<boolean> {
    // A button that is down grabs the pointer too, and one may go down while the display is asked.
    const { isHolding, presses } = this.#mouse;
    if (isHolding) return this.isTaken;
    const isGrabbed = await this.#withWindows((windows) => this.#mouse.isGrabbed(windows));
    if (this.#mouse.presses === presses) this.isTaken = isGrabbed;
    return this.isTaken;
  }

  async moveTo(point: Point, pace?: Pace): Promise<void> {
    const { hold, at, area } = await this.#send((windows) =>
      this.#mouse.moveTo(this.#finder.locate(point, windows.scene), windows)
    );
    const mayBePutBack = hold === "centred" && !isCentreOf(area, at) && pace !== "exact";
    const withinMs = pace === "quick" ? PUT_BACK_MS.forQuickHint : PUT_BACK_MS.forHint;
    const back = mayBePutBack ? await leaves(at, () => this.#server.pointer(), withinMs) : undefined;
    this.isTaken = hold === "grabbed" || (back !== undefined && isCentreOf(area, back));
  }

  moveBy(distance: Point, signal?: AbortSignal, pace?: Pace): Promise<void> {
    return moveInSteps(
      distance,
      { strokeMs: this.strokeMs, pointer: () => this.#server.pointer(), signal, pace },
      async (rest) => {
        await this.#beforeNext(pace);
        return await this.#send((windows) => this.#mouse.moveBy(stepWithin(windows.scene.main.area, rest), windows));
      },
    );
  }

  async button(button: Button, isDown: boolean, pace?: Pace): Promise<void> {
    const patienceMs = pace === "quick" ? PING_PATIENCE_MS.doubleClick : PING_PATIENCE_MS.beforeNext;
    if (pace !== "exact") await this.#ping.nextFrame(patienceMs, isDown && pace === undefined ? "now" : "ping");
    if (!isDown) return await this.#letGo(() => this.#mouse.release(button));
    await this.#send(async (windows) =>
      await this.#focus.follow(await this.#mouse.pointedAt(windows), windows.scene, windows.survey)
    );
    await this.#send(async (windows) => {
      await this.#mouse.pointedAt(windows);
      this.#mouse.press(button);
    }, () => this.#mouse.release(button));
  }

  scroll(direction: "up" | "down"): Promise<void> {
    return this.#send(async (windows) => {
      await this.#mouse.putOnGame(windows);
      this.#mouse.turnWheel(direction);
    });
  }

  drain(withinMs?: number): Promise<boolean> {
    return this.#ping.drawn(this.#mainWindow, PING_PATIENCE_MS.beforeNext, withinMs);
  }

  idle(withinMs?: number): Promise<boolean> {
    return this.#ping.idle(this.#mainWindow, PING_PATIENCE_MS.beforeNext, withinMs);
  }

  askToClose(): Promise<Closed> {
    return this.#ifFocused(async ({ scene }) => {
      const { id, kind } = frontOf(scene);
      if (!await this.#server.takes(id, "WM_DELETE_WINDOW")) throw notClosable(kind);
      this.#server.tell(id, "WM_DELETE_WINDOW");
      return kind;
    });
  }

  async close(): Promise<void> {
    this.#server.connection.onEvent = undefined;
    await this.#letGo(() => {
      this.#keyboard.restore();
      this.#mouse.releaseAll();
    });
    await this.#display.close();
  }

  /** Finds the game's windows, and does some work before any other program can change them. */
  #withWindows<T>(work: (windows: GameWindows) => T | Promise<T>): Promise<T> {
    const done = this.#queue.then(() =>
      this.#server.exclusively(async () => {
        let all = await survey(this.#server);
        if (this.#placement?.spread(all)) all = await survey(this.#server);
        const scene = this.#finder.find(all.surfaces, all.display);
        // So it is known before the first key whether the game answers.
        if (this.#mainWindow !== scene.main.id) await this.#ping.send(scene.main.id);
        this.#mainWindow = scene.main.id;
        for (const { id } of scene.shown) this.#server.watch(id, MASK.structure | MASK.focus);
        await this.#camera.prepare(scene, all);
        await this.#focus.tend(scene, all);
        return await work({ scene, survey: all });
      })
    );
    this.#queue = done.catch(() => {});
    return done;
  }

  async #beforeNext(pace: Pace | undefined): Promise<void> {
    if (pace !== "exact") await this.#ping.nextFrame(PING_PATIENCE_MS.beforeNext, "now");
  }

  async #press(keys: readonly Key[], index: number, isTap: boolean, signal?: AbortSignal): Promise<void> {
    const catchUp = this.#ping.hasAnswered(this.#mainWindow) ? () => this.#catchUp(signal) : undefined;
    const stroke = await this.#keyboard.strokeFor(keys, index, catchUp);
    const release = (): void => this.#keyboard.release(stroke.key);
    await this.#send(() => {
      signal?.throwIfAborted();
      this.#keyboard.press(stroke);
      if (isTap) release();
    }, release);
  }

  /** Sends input if it would go to the game. A display that stalls carries it out later, so then `undo` follows it. */
  async #send<T>(input: (windows: GameWindows) => T | Promise<T>, undo?: () => void): Promise<T> {
    if (this.#permission?.isKnown === false && !this.#keyboard.isHolding && !this.#mouse.isHolding) {
      await this.#permission.require((step) => this.#ifFocused((windows) => this.#mouse.nudge(step, windows)));
    }
    try {
      const result = await this.#ifFocused(async (windows) => {
        const result = await input(windows);
        await this.#ping.send(this.#mainWindow);
        return result;
      });
      await this.#server.sync();
      this.#permission?.used();
      return result;
    } catch (error) {
      undo?.();
      throw error;
    }
  }

  async #ifFocused<T>(work: (windows: GameWindows) => Promise<T>): Promise<T> {
    for (let mayWait = true;; mayWait = false) {
      const done = await this.#withWindows(async (windows) => {
        if (mayWait && performance.now() < this.#focus.givenAt + STROKE_MS) return undefined;
        await this.#focus.require(windows.scene, windows.survey);
        return { result: await work(windows) };
      });
      if (done !== undefined) return done.result;
      await delay(STROKE_MS);
    }
  }

  /** It never fails: a display that has closed holds nothing down, and one that stalls lets go when it goes on. */
  async #letGo(release: () => void): Promise<void> {
    release();
    const isLast = !this.#keyboard.isHolding;
    await settlesWithin(isLast ? this.#ping.send(this.#mainWindow) : this.#server.sync(), RELEASE_MS);
  }

  #notice(event: Packet): void {
    const kind = event.u8(0);
    this.#ping.notice(event);
    this.#fullScreen?.notice(event);
    this.#focus.notice(event);
    const isFocusLost = kind === EVENT.focusOut && this.#keyboard.isHolding;
    if (this.#camera.notice(event) || isFocusLost || kind === EVENT.map || kind === EVENT.unmap) this.#tend();
  }

  /** Between calls too, a new window gets the focus, and a held key stops repeating when the focus leaves the game. */
  #tend(): void {
    if (this.#isTendingDue) return;
    this.#isTendingDue = true;
    this.#queue = this.#queue.then(() => this.#isTendingDue = false);
    this.#withWindows(({ scene, survey }) => this.#focus.require(scene, survey)).catch((error) => {
      if (!(error instanceof HostError)) throw error;
      if (!this.#display.isPrivate) this.#keyboard.releaseAll();
    });
  }

  /** Waits until the game has read all keys so far, and fails rather than go on without that. */
  async #catchUp(signal?: AbortSignal): Promise<void> {
    if (!await this.#ping.send(this.#mainWindow)) throw noWindow();
    for (let waitedMs = STROKE_MS; !await this.#ping.answer(waitedMs); waitedMs += STROKE_MS) {
      signal?.throwIfAborted();
      if (this.isLost || waitedMs > KEYCODE_REUSE_MS.withPing) throw notReading();
    }
    // Some answer as they queue the keys before it, and look those up a moment later.
    await delay(STROKE_MS);
  }
}
