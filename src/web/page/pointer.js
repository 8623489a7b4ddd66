// A person's mouse, as calls of screen/click, screen/drag and screen/scroll.
/** @import { Input } from "./input.js" */
import { byId } from "./dom.js";

const BUTTONS = ["left", "middle", "right"];
/** A pointer that has moved this many of the page's pixels with its button down has dragged. */
const DRAG_PIXELS = 5;
const PIXELS_A_NOTCH = 100;

/**
 * @param {Input} input
 * @param {HTMLImageElement} picture
 */
export function listenToPointer(input, picture) {
  /** @param {MouseEvent} event */
  const pointOf = ({ clientX, clientY }) => {
    const box = picture.getBoundingClientRect();
    /** @type {(share: number, size: number) => number} */
    const pixel = (share, size) => Math.max(0, Math.min(size - 1, Math.floor(share * size)));
    return {
      x: pixel((clientX - box.left) / box.width, picture.naturalWidth),
      y: pixel((clientY - box.top) / box.height, picture.naturalHeight),
    };
  };
  /** @param {MouseEvent} event */
  const heldIn = ({ ctrlKey, altKey, shiftKey }) =>
    [ctrlKey && "Control", altKey && "Alt", shiftKey && "Shift"].filter(Boolean).join("+") || undefined;

  /** @type {PointerEvent | undefined} */
  let pressed;
  picture.addEventListener("pointerdown", (event) => {
    pressed = event;
    picture.setPointerCapture(event.pointerId);
  });
  // The keys stay with the game through a click.
  picture.addEventListener("mousedown", (event) => event.preventDefault());
  picture.addEventListener("pointerup", (event) => {
    const [from, button] = [pressed, BUTTONS[event.button]];
    pressed = undefined;
    if (from === undefined || button === undefined) return;
    const args = { ...pointOf(from), button: button === "left" ? undefined : button, holding: heldIn(event) };
    const { x, y } = pointOf(event);
    const hasMoved = Math.hypot(event.clientX - from.clientX, event.clientY - from.clientY) >= DRAG_PIXELS;
    if (hasMoved) input.send("screen/drag", { ...args, to: [x, y] });
    else input.send("screen/click", args);
  });
  picture.addEventListener("contextmenu", (event) => input.has("screen/click") && event.preventDefault());

  let turned = 0;
  picture.addEventListener("wheel", (event) => {
    // Until the person has stepped in, the wheel scrolls the page.
    if (document.activeElement !== byId("keys")) return;
    event.preventDefault();
    turned += event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY / PIXELS_A_NOTCH : Math.sign(event.deltaY);
    const by = Math.trunc(turned);
    turned -= by;
    if (by !== 0) input.send("screen/scroll", { ...pointOf(event), by, holding: heldIn(event) });
  }, { passive: false });
}
