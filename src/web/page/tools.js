/** @import { Field, ToolForm, Update } from "../messages.ts" */
import { button, byId, element, enable, fill, inputById } from "./dom.js";
import { fieldControls } from "./fields.js";
import { act, messageOf } from "./host.js";
import { notifyOf } from "./notices.js";
import { valueElements } from "./values.js";
import { duration } from "./words.js";

/** @type {Field} */
const MORE = { name: "arguments", kind: "json", isRequired: false, hint: "a JSON object", default: "{}" };

/** Each tool, as a form. */
export class Tools {
  #search = inputById("tools-search");
  #note = element("p", { class: "empty" }, "No tools to show.");
  /** By the tool's JSON, so that a form that is half filled in outlasts a change of the other tools. */
  #rows = /** @type {Map<string, HTMLElement>} */ (new Map());

  constructor() {
    this.#search.addEventListener("input", () => this.#sift());
  }

  /** @param {Update} update */
  show({ tools }) {
    if (tools === undefined) return;
    const before = this.#rows;
    const ownFirst = tools.toSorted((a, b) => Number(a.name.startsWith("host/")) - Number(b.name.startsWith("host/")));
    this.#rows = new Map(ownFirst.map((tool) => {
      const key = JSON.stringify(tool);
      return [key, before.get(key) ?? toolRow(tool)];
    }));
    const focused = document.activeElement;
    fill(byId("tools"), ...this.#rows.values(), this.#note);
    if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
    this.#sift();
  }

  #sift() {
    const wanted = this.#search.value.toLowerCase();
    const rows = [...this.#rows.values()];
    for (const row of rows) row.hidden = !row.firstChild?.textContent?.toLowerCase().includes(wanted);
    this.#note.hidden = rows.some((row) => !row.hidden);
  }
}

/** @param {ToolForm} tool */
function toolRow(tool) {
  const tags = tool.tags.map((tag) => element("span", { class: "tag" }, tag));
  const title = element("div", { class: "row" }, element("span", { class: "name" }, tool.name), ...tags);
  const summary = element("summary", {}, title, element("p", { class: "faint" }, tool.description));
  const row = element("details", { class: "tool", name: "tool" }, summary);
  summary.addEventListener("click", () => row.append(toolForm(tool)), { once: true });
  return row;
}

/** @param {ToolForm} tool */
function toolForm({ name, fields, takesMore }) {
  const [named, more] = [fieldControls(fields), fieldControls(takesMore ? [MORE] : [])];
  let runId = "";
  const run = element("button", { class: "primary needs-host" }, "Run");
  const cancel = button("Cancel", () => act("cancel", { runId }).catch(notifyOf));
  const status = element("span", { class: "faint", role: "status" });
  const outcome = element("div", { class: "stack" });
  const controls = element("div", { class: "row" }, run, cancel, status);
  const form = element("form", { class: "stack" }, ...named.elements, ...more.elements, controls, outcome);
  /** @param {boolean} isRunning */
  const setRunning = (isRunning) => {
    enable(run, !isRunning);
    cancel.hidden = !isRunning;
  };
  setRunning(false);

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (!cancel.hidden) return;
    setRunning(true);
    [runId, status.textContent] = [crypto.randomUUID(), "Running…"];
    fill(outcome);
    try {
      const json = String(more.values()[MORE.name] ?? "");
      const { durationMs, result } = await act("run", { runId, tool: name, json, fields: named.values() });
      status.textContent = `Done in ${duration(durationMs)}`;
      fill(outcome, ...valueElements(result));
    } catch (error) {
      status.textContent = "Failed";
      fill(outcome, element("p", { class: "error", role: "alert" }, messageOf(error)));
    }
    setRunning(false);
  });
  return form;
}
