// A person's mouse: where it is, or under pointer lock how far it has moved, and its buttons and wheel.
/** @import { Input } from "./input.js" */
import { listen } from "./channel.js";
import { byId } from "./dom.js";

/** In the order of their bits in `MouseEvent.buttons`. */
const BUTTONS = /** @type {const} */ (["left", "right", "middle"]);
const PIXELS_A_NOTCH = 100;
const MOST_NOTCHES = 200;

/** The element that shows the screen, and its size in the screen's own pixels or cells. */
export function surface() {
  const [picture, terminal] = [/** @type {HTMLCanvasElement} */ (byId("picture")), byId("terminal")];
  if (!picture.hidden) return { element: picture, width: picture.width, height: picture.height };
  const [width, height] = ["--columns", "--rows"].map((name) => Number(terminal.style.getPropertyValue(name)));
  return { element: terminal, width, height };
}

/** @param {Input} input */
export function listenToPointer(input) {
  const stage = byId("stage");
  const isLocked = () => document.pointerLockElement === stage;
  // A browser refuses unless the person has just clicked or typed, and the next click tries again.
  const lock = () => Promise.resolve(stage.requestPointerLock()).catch(() => {});
  let [held, turned, rest] = [0, 0, { x: 0, y: 0 }];

  input.addEventListener("change", () => {
    held = 0;
    if (isLocked()) document.exitPointerLock();
  });
  byId("lock").addEventListener("click", lock);
  listen("lock", ({ isWanted }) => {
    input.wantsLock = isWanted;
    if (isWanted && input.isOn) lock();
    else if (isLocked()) document.exitPointerLock();
  });

  /** @param {MouseEvent} event */
  const pointOf = ({ clientX, clientY }) => {
    const { element, width, height } = surface();
    const box = element.getBoundingClientRect();
    if (isLocked() || box.width === 0) return undefined;
    /** @type {(share: number, size: number) => number} */
    const pixel = (share, size) => Math.max(0, Math.min(size - 1, Math.floor(share * size)));
    return { x: pixel((clientX - box.left) / box.width, width), y: pixel((clientY - box.top) / box.height, height) };
  };

  /** @param {PointerEvent} event A second button comes as a move, so every event is asked for the buttons. */
  const follow = (event) => {
    const isOnScreen = isLocked() || held !== 0 || surface().element.contains(/** @type {Node} */ (event.target));
    if (!input.isOn || !isOnScreen) return;
    const point = pointOf(event);
    if (event.type === "pointermove" && point) input.give({ type: "move", ...point });
    else if (event.type === "pointermove" && isLocked()) {
      const [x, y] = [rest.x + event.movementX, rest.y + event.movementY];
      rest = { x: x % 1, y: y % 1 };
      if (Math.trunc(x) || Math.trunc(y)) input.give({ type: "turn", x: Math.trunc(x), y: Math.trunc(y) });
    }
    for (const [index, button] of BUTTONS.entries()) {
      const [bit, isDown] = [1 << index, (event.buttons >> index & 1) === 1];
      // A button that comes down from elsewhere on the page is no press.
      if (isDown === ((held & bit) !== 0) || (isDown && event.button < 0)) continue;
      held ^= bit;
      input.give({ type: "button", button, isDown, ...point });
    }
    if (event.type !== "pointerdown" || isLocked()) return;
    if (input.wantsLock) lock();
    else stage.setPointerCapture(event.pointerId);
  };
  for (const type of /** @type {const} */ (["pointerdown", "pointermove", "pointerup", "pointercancel"])) {
    stage.addEventListener(type, follow);
  }
  // The keys stay with the game through a click. On Linux, Chromium pastes the last selection as the middle button goes up.
  for (const type of ["mousedown", "mouseup", "contextmenu"]) {
    stage.addEventListener(type, (event) => input.isOn && event.preventDefault());
  }

  stage.addEventListener("wheel", (event) => {
    // Until the person has stepped in, the wheel scrolls the page.
    if (!input.isOn) return;
    event.preventDefault();
    turned += event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY / PIXELS_A_NOTCH : Math.sign(event.deltaY);
    const by = Math.max(-MOST_NOTCHES, Math.min(MOST_NOTCHES, Math.trunc(turned)));
    turned %= 1;
    if (by !== 0) input.give({ type: "wheel", by, ...pointOf(event) });
  }, { passive: false });
}
