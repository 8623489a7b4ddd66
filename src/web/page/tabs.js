import { byId } from "./dom.js";

/**
 * Makes a list of tabs work by click and by arrow keys. A panel gets the event "shown" when it comes into view.
 * @param {Element} list
 */
export function setUpTabs(list) {
  const tabs = [...list.querySelectorAll("button")];
  /** @param {HTMLElement} chosen */
  const select = (chosen) => {
    for (const tab of tabs) {
      const panel = byId(tab.getAttribute("aria-controls") ?? "");
      tab.ariaSelected = String(tab === chosen);
      tab.tabIndex = tab === chosen ? 0 : -1;
      for (const part of [panel, ...document.querySelectorAll(`[data-of="${panel.id}"]`)]) {
        part.toggleAttribute("hidden", tab !== chosen);
      }
      if (tab === chosen) panel.dispatchEvent(new Event("shown"));
    }
  };
  for (const tab of tabs) {
    tab.addEventListener("click", () => select(tab));
    tab.addEventListener("keydown", (event) => {
      const shown = tabs.filter(({ hidden }) => !hidden);
      const at = shown.indexOf(tab);
      const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % shown.length, Home: 0, End: -1 }[event.key];
      if (to === undefined) return;
      event.preventDefault();
      shown.at(to)?.focus();
      shown.at(to)?.click();
    });
  }
  select(tabs[0]);
}
