// A person's keys, as calls of screen/press and screen/type.
/** @import { Input } from "./input.js" */
import { byId } from "./dom.js";

const MODIFIERS = ["Control", "Alt", "Shift", "Meta", "AltGraph"];
/** Keys that the game can be sent by name. Volume, dead keys and the like are left to the browser. */
const NAMED = /^(Enter|Tab|Escape|Backspace|Delete|Insert|Home|End|Page(Up|Down)|Arrow\w+|Pause|Clear|F1?\d|F20)$/;
/** A key that is down for this long is being held, and is then pressed for as long again, until it is let go. */
const HOLD_MS = 250;

/**
 * @param {Input} input
 * @param {() => boolean} isWindow A window tells a key that is held from one that repeats, and sees a modifier alone.
 */
export function listenToKeys(input, isWindow) {
  const box = /** @type {HTMLTextAreaElement} */ (byId("keys"));
  /** @type {Map<string, string>} The keys that are down, by their place on the keyboard. */
  const down = new Map();
  let [isPlaying, isHolding, loneModifier, timer] = [false, false, "", 0];

  const hold = async () => {
    if (isHolding) return;
    isHolding = true;
    while (down.size > 0 && input.has("screen/press") && !document.body.classList.contains("is-gone")) {
      await input.send("screen/press", { keys: [[...down.values()].join("+")], hold: HOLD_MS / 1000 });
    }
    isHolding = false;
  };

  byId("stage").addEventListener("click", () => {
    if (getSelection()?.isCollapsed === false) return;
    box.focus({ preventScroll: true });
    isPlaying = true;
  });
  box.addEventListener("blur", () => {
    down.clear();
    [isPlaying, loneModifier] = [false, ""];
  });

  box.addEventListener("keydown", (event) => {
    // Whoever only passes through with Tab is not caught here.
    const leaves = event.key === "Tab" && (event.shiftKey || !isPlaying);
    const pastes = (event.ctrlKey && event.key.toLowerCase() === "v") || event.metaKey;
    loneModifier = ["Control", "Alt", "Shift"].includes(event.key) && down.size === 0 ? event.key : "";
    if (leaves || pastes || event.isComposing || MODIFIERS.includes(event.key)) return;
    const chord = chordOf(event);
    if (chord === undefined || !input.has("screen/press")) return;
    event.preventDefault();
    isPlaying = true;
    if (event.repeat && isWindow()) return;
    input.send("screen/press", { keys: [chord] });
    if (!isWindow()) return;
    down.set(event.code, chord);
    clearTimeout(timer);
    timer = setTimeout(hold, HOLD_MS);
  });

  box.addEventListener("keyup", (event) => {
    // While Meta is down, macOS reports no other key's release.
    if (event.key === "Meta") down.clear();
    const isAlone = event.key === loneModifier || (event.key === "Control" && down.size > 0);
    down.delete(event.code);
    if (isAlone && isPlaying && isWindow()) input.send("screen/press", { keys: [event.key] });
    loneModifier = "";
  });

  // Pasted text, an input method's, and a touch keyboard's come without keys.
  const typeBox = () => {
    if (box.value !== "") input.send("screen/type", { text: box.value });
    [box.value, loneModifier] = ["", ""];
  };
  box.addEventListener("input", (event) => /** @type {InputEvent} */ (event).isComposing || typeBox());
  box.addEventListener("compositionend", typeBox);
}

/** @param {KeyboardEvent} event */
function chordOf(event) {
  const isCharacter = [...event.key].length === 1;
  if (!isCharacter && !NAMED.test(event.key)) return undefined;
  if (/^Numpad\d$/.test(event.code) && isCharacter) return event.code;
  const key = event.key === " " ? "Space" : event.key;
  // AltGr and Shift are part of the character that they make. So is Option, on a Mac.
  if (isCharacter && (event.getModifierState("AltGraph") || (event.altKey && event.key > "~"))) return key;
  const shifts = event.shiftKey && (!isCharacter || event.ctrlKey);
  return [event.ctrlKey && "Control", event.altKey && "Alt", shifts && "Shift", key].filter(Boolean).join("+");
}
