import { button, element, fill } from "./dom.js";

/** A list that grows at its end, forgets its beginning, and keeps its end in view unless the person has scrolled away. */
export class Feed {
  #items = element("div", { class: "items" });
  #note = element("p", { class: "empty" });
  #box = element("div", { class: "feed", tabindex: "0" }, this.#items, this.#note);
  /** Hidden exactly while the end is followed. */
  #latest = button("Latest ↓", () => this.follow(true), "latest primary");
  #most;

  /**
   * @param {HTMLElement} panel
   * @param {number} most
   */
  constructor(panel, most) {
    this.#most = most;
    fill(panel, this.#box, this.#latest);
    // Rows that go, and rows that find their real height, scroll the list too. Only the person ends the following.
    let [touchedAt, isHeld, lastTop] = [-Infinity, false, 0];
    for (const type of ["wheel", "touchmove", "keydown"]) {
      this.#box.addEventListener(type, () => touchedAt = performance.now(), { passive: true });
    }
    this.#box.addEventListener("pointerdown", () => isHeld = true);
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => isHeld = false);
    this.#box.addEventListener("scroll", () => {
      const { scrollHeight, scrollTop, clientHeight } = this.#box;
      const isAtEnd = scrollHeight - scrollTop - clientHeight < 4;
      if (isHeld || performance.now() - touchedAt < 1000) {
        if (isAtEnd ? scrollTop > lastTop : scrollTop < lastTop) this.#latest.hidden = isAtEnd;
      }
      lastTop = scrollTop;
    });
    const resizes = new ResizeObserver(() => this.#keepEnd());
    for (const part of [this.#items, this.#box]) resizes.observe(part);
    this.follow(true);
  }

  /** @param {string} text What stands in place of an empty list. */
  set note(text) {
    if (this.#note.textContent !== text) this.#note.textContent = text;
  }

  /**
   * @param {HTMLElement[]} rows
   * @param {string | false} gap What to say before them, if some are missing there.
   */
  add(rows, gap) {
    if (gap && this.#items.lastElementChild?.className !== "gap") {
      this.#items.append(element("div", { class: "gap" }, gap));
    }
    if (rows.length === 0) return;
    this.#items.append(...rows);
    for (let extra = this.#items.childElementCount - this.#most; extra > 0; extra--) this.#items.firstChild?.remove();
    this.#keepEnd();
  }

  clear() {
    fill(this.#items);
    this.follow(true);
  }

  /** @param {boolean} isFollowing */
  follow(isFollowing) {
    this.#latest.hidden = isFollowing;
    this.#keepEnd();
  }

  #keepEnd() {
    if (this.#latest.hidden) this.#box.scrollTop = this.#box.scrollHeight;
  }
}
