/** @import { Update } from "../messages.ts" */
import { openDialog } from "./dialog.js";
import { button, byId, element, whenChanged } from "./dom.js";
import { act } from "./host.js";
import { notifyOf } from "./notices.js";
import { count } from "./words.js";

const FILE_NAME = "recording.test.toml";

/** Starts a recording of the calls, and at its end gives it as a scenario file. */
export class RecordButton {
  #isRecording = false;
  #draw = whenChanged((/** @type {Update["recording"]} */ recording) => {
    const control = byId("record");
    this.#isRecording = recording?.isOn === true;
    control.hidden = recording === undefined;
    control.classList.toggle("is-on", this.#isRecording);
    control.textContent = recording?.isOn ? `Stop recording · ${count(recording.steps, "step")}` : "Record";
  });

  constructor() {
    byId("record").addEventListener("click", () => this.#toggle().catch(notifyOf));
  }

  /** @param {Update} update */
  show({ recording }) {
    this.#draw(recording);
  }

  async #toggle() {
    const { text, steps = 0, warning } = await act("record", { action: this.#isRecording ? "stop" : "start" });
    if (text === undefined) return;
    if (steps > 0) save(text);
    const advice = `Your browser is saving ${FILE_NAME}. Put it beside the manifest, and "gabp-host test" replays it.`;
    const dialog = openDialog(
      steps > 0 ? `Recorded ${count(steps, "step")}` : "Nothing was recorded",
      () => dialog.close(),
      element("p", {}, steps > 0 ? advice : "No client made a call meanwhile."),
      warning && element("p", { class: "error" }, warning),
      steps > 0 && element("pre", { tabindex: "0" }, text.slice(0, 100_000)),
      element(
        "div",
        { class: "row" },
        element("button", { class: "primary", autofocus: true }, "Done"),
        steps > 0 && button("Save again", () => save(text)),
      ),
    );
  }
}

/** @param {string} text */
function save(text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/toml" }));
  element("a", { href, download: FILE_NAME }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
