/** @import { Child } from "./dom.js" */
import { element } from "./dom.js";

/**
 * Shows a form over the page. It is removed when it closes, which Escape does too.
 * @param {string} title
 * @param {() => unknown} onSubmit
 * @param {Child[]} children
 */
export function openDialog(title, onSubmit, ...children) {
  const form = element("form", { class: "stack" }, element("h2", {}, title), ...children);
  const dialog = element("dialog", { "class": "card", "aria-label": title }, form);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    onSubmit();
  });
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}
