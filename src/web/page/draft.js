// This tab's copy of the recording under way, which is all that is left of it if the host goes.
import { button, byId, element, fill } from "./dom.js";
import { download } from "./download.js";
import { request } from "./host.js";
import { count } from "./words.js";

const LACKS = "It has the calls that were answered, and lacks the checks of what the screen showed, its pictures, " +
  "and the pauses between inputs.";

/** @typedef {{ hostId: string, text: string, steps: number, cursor: string, isSaved?: boolean }} Copy */

export class Draft {
  /** Of a recording that may be going on. */
  #copy = stored("copy");
  /** Of one whose host has been followed by another. It stays until the person is done with it. */
  #orphan = stored("orphan");
  #isGone = true;
  #isCopying = false;

  constructor() {
    addEventListener("pagehide", () => {
      for (const [key, copy] of Object.entries({ copy: this.#copy, orphan: this.#orphan })) {
        sessionStorage.setItem(key, JSON.stringify(copy ?? null));
      }
    });
    // Without its host this page cannot be loaded again, and so could not get at what it has stored.
    addEventListener("beforeunload", (event) => {
      const isGone = document.body.classList.contains("is-gone");
      if (isGone && [this.#copy, this.#orphan].some((it) => it?.steps && !it.isSaved)) event.preventDefault();
    });
  }

  get steps() {
    return this.#copy?.steps ?? 0;
  }

  /**
   * @param {string} hostId
   * @param {boolean} isRecording
   */
  follow(hostId, isRecording) {
    const isOthers = this.#copy !== undefined && this.#copy.hostId !== hostId;
    if (isOthers && this.#copy?.steps) this.#orphan = this.#copy;
    if (isOthers) this.#copy = undefined;
    if (this.#isGone || isOthers) {
      this.#isGone = false;
      this.#draw();
    }
    if (isRecording && !this.#isCopying) this.#keepCopying(hostId);
  }

  /** For when the recording has been stopped, and somebody has it. */
  drop() {
    this.#copy = undefined;
  }

  /** Offers the copy, since the recording itself cannot be had. */
  abandon() {
    if (this.#copy?.steps) this.#orphan = this.#copy;
    this.#copy = undefined;
    this.#draw();
  }

  showGone() {
    this.#isGone = true;
    this.#draw();
  }

  /**
   * The host answers as soon as there is more. No timer is involved, which a browser would slow in a hidden tab.
   * @param {string} hostId
   */
  async #keepCopying(hostId) {
    this.#isCopying = true;
    try {
      for (let more; (more = (await request("draft", { cursor: this.#copy?.cursor })).more);) {
        const { isWhole, text, steps, cursor } = more;
        if (!isWhole && this.#copy === undefined) break;
        this.#copy = { hostId, text: isWhole ? text : this.#copy?.text + text, steps, cursor };
        if (this.#isGone) this.#draw();
      }
    } catch {
      // The update says what is wrong.
    }
    this.#isCopying = false;
  }

  #draw() {
    const copy = this.#isGone && this.#copy?.steps ? this.#copy : this.#orphan;
    byId("draft").hidden = copy === undefined;
    if (copy === undefined) return;
    const save = button("Download the draft", () => {
      copy.isSaved = true;
      download(`draft-${copy.cursor.slice(0, 8)}.test.toml`, `# A draft. ${LACKS}\n${copy.text}`);
    });
    const discard = button("Discard", () => {
      if (copy === this.#copy) this.#copy = undefined;
      else this.#orphan = undefined;
      this.#draw();
    }, "quiet");
    const facts = ` This tab has its draft, with ${count(copy.steps, "step")}. ${LACKS}`;
    fill(
      byId("draft"),
      element("p", {}, element("strong", {}, "The recording was not finished."), facts),
      element("div", { class: "row" }, save, discard),
    );
  }
}

/**
 * @param {string} key
 * @returns {Copy | undefined}
 */
function stored(key) {
  return JSON.parse(sessionStorage.getItem(key) ?? "null") ?? undefined;
}
