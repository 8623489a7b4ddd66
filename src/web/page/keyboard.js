// A person's keys, each as it goes down and up.
/** @import { Input } from "./input.js" */
import { byId } from "./dom.js";
import { notifyOf } from "./notices.js";

/** The host takes no more, and would end the channel for much more. */
const LONGEST_TEXT = 10_000;
const MODIFIERS = ["Control", "Alt", "Shift"];
/** Keys that the game can be sent by name. Volume, dead keys and the like are left to the browser. */
const NAMED = /^(Enter|Tab|Escape|Backspace|Delete|Insert|Home|End|Page(Up|Down)|Arrow\w+|Pause|Clear|F1?\d|F20)$/;

/** @param {Input} input */
export function listenToKeys(input) {
  const box = /** @type {HTMLTextAreaElement} */ (byId("keys"));
  /** @type {Map<string, string>} The name that each key went down with, by its place on the keyboard. */
  const down = new Map();
  input.addEventListener("change", () => down.clear());

  /** @type {(place: string, key?: string) => void} Without `key`, it lets go. */
  const set = (place, key) => {
    const name = key ?? down.get(place);
    if (name === undefined || down.has(place) === (key !== undefined)) return;
    if (key === undefined) down.delete(place);
    else down.set(place, key);
    input.give({ type: "key", key: name, isDown: key !== undefined });
  };

  /** @param {KeyboardEvent} event A modifier may have changed while the keys went elsewhere. */
  const followModifiers = (event) => {
    // AltGr is part of the character that it makes, and comes as Control and Alt on Windows. So is Option, on a Mac.
    const makesCharacter = event.getModifierState("AltGraph") ||
      (event.altKey && isCharacter(event) && event.key > "~");
    for (const key of MODIFIERS) {
      const isDown = key === event.key ? event.type === "keydown" : event.getModifierState(key);
      set(key, isDown && (key === "Shift" || !makesCharacter) ? key : undefined);
    }
  };

  box.addEventListener("keydown", (event) => {
    // Whoever runs with Shift and opens the map with Tab does not mean to leave.
    const isBusy = [...down.keys()].some((place) => !MODIFIERS.includes(place));
    // Whoever only passes through with Tab is not caught here.
    const leaves = event.key === "Tab" && ((event.shiftKey && !isBusy) || !input.isOn);
    if (leaves || event.metaKey || event.isComposing) return;
    const [key, place] = [nameOf(event), event.code || event.key];
    if (key !== undefined && !event.repeat) input.takeOver();
    if (!input.isOn || (!input.has("screen/press") && input.has("screen/type"))) return;
    followModifiers(event);
    if (key === undefined || (event.ctrlKey && key.toLowerCase() === "v")) return;
    event.preventDefault();
    if (!event.repeat) set(place, key);
    else if (down.has(place)) input.give({ type: "key", key: down.get(place) ?? key, isDown: true, isRepeat: true });
  });

  box.addEventListener("keyup", (event) => {
    if (!input.isOn) return;
    // Alt would open the browser's menu.
    event.preventDefault();
    // While Meta is down, macOS reports no other key's release.
    for (const place of event.key === "Meta" ? [...down.keys()] : [event.code || event.key]) set(place);
    if (input.has("screen/press")) followModifiers(event);
  });

  // No page can keep Control+w from the browser, and in many games those two fire and walk.
  addEventListener("beforeunload", (event) => down.has("Control") && event.preventDefault());

  // Pasted text, an input method's, and a touch keyboard's come without keys.
  const typeBox = () => {
    if (box.value === "") return;
    input.takeOver();
    const text = box.value;
    box.value = "";
    if (text.length > LONGEST_TEXT) return notifyOf(`Nothing was typed: paste at most ${LONGEST_TEXT} characters.`);
    input.give({ type: "text", text });
    // The host lets go of every key before it types.
    down.clear();
  };
  box.addEventListener("input", (event) => /** @type {InputEvent} */ (event).isComposing || typeBox());
  box.addEventListener("compositionend", typeBox);
}

/** @param {KeyboardEvent} event */
function isCharacter({ key }) {
  return [...key].length === 1;
}

/** @param {KeyboardEvent} event */
function nameOf(event) {
  if (!isCharacter(event)) return NAMED.test(event.key) ? event.key : undefined;
  return /^Numpad(\d|Add|Subtract|Multiply|Divide)$/.test(event.code) ? event.code : event.key;
}
