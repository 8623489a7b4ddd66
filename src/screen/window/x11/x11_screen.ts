import type { Picture, Point } from "../../../picture/picture.ts";
import { HostError } from "../../../service/host_error.ts";
import { delay, settlesWithin } from "../../../system/delay.ts";
import type { Key } from "../../../text/key_names.ts";
import type { Button, Pointer, Screen, WindowOptions } from "../../screen.ts";
import { KEYCODE_REUSE_MS, PING_PATIENCE_MS, RELEASE_MS, STROKE_MS } from "../../timings.ts";
import { noWindow } from "../failures.ts";
import { moveInSteps, stepWithin, typeEach } from "../pacing.ts";
import { SceneFinder } from "../scene.ts";
import { Camera } from "./camera.ts";
import type { Packet } from "./connection.ts";
import type { Display } from "./displays.ts";
import { Focus } from "./focus.ts";
import { FullScreen } from "./full_screen.ts";
import { Keyboard } from "./keyboard.ts";
import { Mouse } from "./mouse.ts";
import { Placement } from "./placement.ts";
import { EVENT, MASK, type XServer } from "./server.ts";
import { type GameWindows, survey } from "./survey.ts";
import { WmPing } from "./wm_ping.ts";

const PICTURE_TRIES = 5;

/** A game's windows on an X display. */
export class X11Screen implements Screen, Pointer {
  readonly env: Record<string, string>;
  readonly pointer: Pointer = this;
  readonly strokeMs = STROKE_MS;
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
  /** Work with the server to ourselves, one piece after the other. */
  #queue: Promise<unknown> = Promise.resolve();
  #isTendingDue = false;
  #mainWindow = 0;

  constructor(display: Display, { title, gameProcesses }: Pick<WindowOptions, "title" | "gameProcesses">) {
    const { server, isPrivate } = this.#display = display;
    this.env = display.env;
    this.#server = server;
    this.#finder = new SceneFinder({ title, gameProcesses, isPrivate });
    this.#camera = new Camera(server, isPrivate);
    this.#focus = new Focus(server, isPrivate);
    this.#mouse = new Mouse(server, this.#focus, isPrivate);
    this.#ping = new WmPing(server);
    if (isPrivate) this.#fullScreen = new FullScreen(server);
    if (isPrivate) this.#placement = new Placement(server);
    this.#keyboard = new Keyboard(server, () => this.#caughtUp());
    server.connection.onEvent = (event) => this.#notice(event);
    server.watch(server.root, MASK.substructure);
  }

  get isLost(): boolean {
    return !this.#server.connection.isOpen;
  }

  get isTaken(): boolean {
    return this.#mouse.isTaken;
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

  async key(key: Key, isDown: boolean): Promise<void> {
    if (!isDown) {
      await this.#ping.answer(this.#display.isPrivate ? PING_PATIENCE_MS.privateKey : PING_PATIENCE_MS.desktopKey);
      await this.#letGo(() => this.#keyboard.release(key));
      if (!this.#keyboard.isHolding) await this.#ping.send(this.#mainWindow);
      return;
    }
    if (!this.#keyboard.isHolding) await this.#ping.answer(PING_PATIENCE_MS.beforeNext);
    const stroke = await this.#keyboard.strokeFor(key);
    await this.#send(() => this.#keyboard.press(stroke));
  }

  type(text: string, signal: AbortSignal): Promise<void> {
    return typeEach(text, signal, async (key) => {
      const stroke = await this.#keyboard.strokeFor(key);
      await this.#send(() => {
        this.#keyboard.press(stroke);
        this.#keyboard.release(key);
      });
    });
  }

  moveTo(point: Point): Promise<void> {
    return this.#send((windows) => this.#mouse.moveTo(this.#finder.locate(point, windows.scene), windows));
  }

  moveBy(distance: Point): Promise<void> {
    return moveInSteps(distance, (rest) =>
      this.#send(async (windows) => {
        const step = stepWithin(windows.scene.main.area, rest);
        await this.#mouse.moveBy(step, windows);
        return step;
      }));
  }

  async button(button: Button, isDown: boolean): Promise<void> {
    await this.#ping.answer(isDown ? PING_PATIENCE_MS.beforeNext : PING_PATIENCE_MS.button);
    if (!isDown) return await this.#letGo(() => this.#mouse.release(button));
    await this.#send(async (windows) =>
      await this.#focus.follow(await this.#mouse.pointedAt(windows), windows.scene, windows.survey)
    );
    await this.#send(async (windows) => {
      await this.#mouse.pointedAt(windows);
      this.#mouse.press(button);
    });
  }

  scroll(direction: "up" | "down"): Promise<void> {
    return this.#send(async (windows) => {
      await this.#mouse.putOnGame(windows);
      this.#mouse.turnWheel(direction);
    });
  }

  drain(): Promise<void> {
    return this.#ping.drawn(this.#mainWindow, PING_PATIENCE_MS.beforeNext);
  }

  idle(): Promise<void> {
    return this.#ping.idle(this.#mainWindow, PING_PATIENCE_MS.beforeNext);
  }

  async close(): Promise<void> {
    this.#server.connection.onEvent = undefined;
    const restored = this.#letGo(() => {
      this.#keyboard.restore();
      this.#mouse.releaseAll();
    });
    await settlesWithin(restored, RELEASE_MS);
    await this.#display.close();
  }

  /** Finds the game's windows, and does some work before any other program can change them. */
  #withWindows<T>(work: (windows: GameWindows) => T | Promise<T>): Promise<T> {
    const done = this.#queue.then(() =>
      this.#server.exclusively(async () => {
        let all = await survey(this.#server);
        if (this.#placement?.spread(all)) all = await survey(this.#server);
        const scene = this.#finder.find(all.surfaces, all.display);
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

  /** Sends input if it would go to the game. */
  async #send<T>(input: (windows: GameWindows) => T | Promise<T>): Promise<T> {
    for (let mayWait = true;; mayWait = false) {
      const sent = await this.#withWindows(async (windows) => {
        if (mayWait && performance.now() < this.#focus.givenAt + STROKE_MS) return undefined;
        await this.#focus.require(windows.scene, windows.survey);
        const result = await input(windows);
        await this.#ping.send(this.#mainWindow);
        return { result };
      });
      await (sent === undefined ? delay(STROKE_MS) : this.#server.sync());
      if (sent !== undefined) return sent.result;
    }
  }

  async #letGo(release: () => void): Promise<void> {
    release();
    // A display that has closed holds nothing down.
    await this.#server.sync().catch(() => {});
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

  async #caughtUp(): Promise<void> {
    if (!await this.#ping.send(this.#mainWindow)) return await delay(KEYCODE_REUSE_MS.withoutPing);
    await this.#ping.answer(KEYCODE_REUSE_MS.withPing);
    // Some answer as they queue the keys before it, and look those up a moment later.
    await delay(STROKE_MS);
  }
}
