/** @import { RecordedFile, Update } from "../messages.ts" */
/** @import { Draft } from "./draft.js" */
import { openDialog } from "./dialog.js";
import { button, byId, element, enable } from "./dom.js";
import { download } from "./download.js";
import { act, RequestError } from "./host.js";
import { notifyOf, warnOf } from "./notices.js";
import { count } from "./words.js";

const FRESH = "The game is restarted as a replay starts it: on saves and settings of its own, unless [test] says " +
  "otherwise. What you have not saved is lost. When the recording stops, the game is restarted on your own saves.";
/** Set in the tab's storage while the outcome of a stop is due, so that a reload asks for it again. */
const STOPPING = "stopping";

/** Starts a recording of the calls, and at its end gives it as a scenario. */
export class RecordButton {
  #draft;
  /** @type {Update["recording"]} */
  #recording;
  /** What the button says while the host is at work. */
  #doing = "";

  /** @param {Draft} draft */
  constructor(draft) {
    this.#draft = draft;
    byId("record").addEventListener("click", () => this.#recording?.isOn ? this.#stop("stop") : this.#start(false));
    byId("record-fresh").addEventListener("click", () => this.#offerFresh());
  }

  /** @param {Update} update */
  show({ hostId, recording }) {
    if (recording?.warning !== this.#recording?.warning) warnOf(recording?.warning);
    this.#recording = recording;
    this.#draft.follow(hostId, recording?.isOn === true);
    if (sessionStorage.getItem(STOPPING)) this.#stop(recording?.isOn ? "stop" : "again");
    else if (recording?.isOn === false && this.#doing === "") this.#draft.drop();
    this.#draw();
  }

  showGone() {
    this.#recording &&= { isOn: false, steps: 0 };
    this.#draw();
  }

  #draw() {
    const [control, recording] = [byId("record"), this.#recording];
    // A step is counted once this tab has it, and so could not be lost with the host.
    const steps = Math.min(recording?.steps ?? 0, this.#draft.steps);
    const label = this.#doing || (recording?.isOn ? `Stop recording · ${count(steps, "step")}` : "Record");
    if (control.textContent !== label) control.textContent = label;
    control.classList.toggle("is-on", recording?.isOn === true);
    enable(control, this.#doing === "");
    byId("record-controls").hidden = recording === undefined;
    byId("record-fresh").hidden = recording?.isOn === true || this.#doing !== "";
  }

  #offerFresh() {
    const notFresh = this.#recording?.notFresh;
    const dialog = openDialog(
      "Record from a fresh start",
      () => {
        dialog.close();
        this.#start(notFresh === undefined);
      },
      element("p", {}, notFresh ?? FRESH),
      element(
        "div",
        { class: "row" },
        element("button", { class: "primary" }, notFresh ? "Record from here" : "Restart and record"),
        button("Cancel", () => dialog.close()),
      ),
    );
  }

  /** @param {boolean} fresh */
  #start(fresh) {
    this.#work(fresh ? "Restarting…" : "Beginning…", async () => {
      warnOf((await act("record", { action: "start", fresh })).warning);
      this.#recording = { ...this.#recording, isOn: true, steps: 0 };
    });
  }

  /** @param {"stop" | "again"} action */
  #stop(action) {
    this.#work("Finishing the recording…", async () => {
      sessionStorage.setItem(STOPPING, "yes");
      const { file, warning } = await act("record", { action }).catch((error) => {
        // With no answer the page is being reloaded, or the host has gone and the draft is offered anyway.
        if (error instanceof RequestError && error.status === 0) return { file: undefined, warning: undefined };
        sessionStorage.removeItem(STOPPING);
        this.#draft.abandon();
        throw error;
      });
      if (file === undefined) return;
      sessionStorage.removeItem(STOPPING);
      this.#draft.drop();
      this.#recording = { ...this.#recording, isOn: false, steps: 0 };
      warnOf(undefined);
      present(file, warning);
    });
  }

  /**
   * @param {string} label
   * @param {() => Promise<void>} work
   */
  async #work(label, work) {
    if (this.#doing !== "") return;
    this.#doing = label;
    this.#draw();
    await work().catch(notifyOf);
    this.#doing = "";
    this.#draw();
  }
}

/**
 * @param {RecordedFile} file
 * @param {string | undefined} warning
 */
function present({ name, steps, text, zip }, warning) {
  const save = () => download(name, zip ? Uint8Array.from(atob(zip), (it) => it.charCodeAt(0)) : text);
  if (steps > 0) save();
  const advice = `Your browser is saving ${name}${zip ? ", with the scenario and its pictures. Unpack" : ". Put"} it ` +
    `beside the manifest, and "gabp-host test" replays it.`;
  const dialog = openDialog(
    steps > 0 ? `Recorded ${count(steps, "step")}` : "Nothing was recorded",
    () => dialog.close(),
    element("p", {}, steps > 0 ? advice : "No call was made meanwhile that a replay would repeat."),
    steps > 0 && warning !== undefined && element("p", { class: "warning" }, warning),
    steps > 0 && element("pre", { tabindex: "0" }, text.slice(0, 100_000)),
    element(
      "div",
      { class: "row" },
      element("button", { class: "primary", autofocus: true }, "Done"),
      steps > 0 && button("Save again", save),
    ),
  );
}
