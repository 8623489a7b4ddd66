import { byId } from "./dom.js";

/** The page follows the system, until the person chooses the other theme. */
export function setUpTheme() {
  const root = document.documentElement;
  const apply = () => root.setAttribute("data-theme", localStorage.getItem("theme") ?? "system");
  byId("theme").addEventListener("click", () => {
    if (localStorage.getItem("theme") !== null) localStorage.removeItem("theme");
    else localStorage.setItem("theme", matchMedia("(prefers-color-scheme: dark)").matches ? "light" : "dark");
    apply();
  });
  apply();
}
