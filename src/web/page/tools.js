/** @import { Field, RunName, RunProgress, ToolForm, Update } from "../messages.ts" */
import { button, byId, element, enable, fill, inputById } from "./dom.js";
import { fieldControls } from "./fields.js";
import { act, messageOf, request, RequestError } from "./host.js";
import { notifyOf } from "./notices.js";
import { valueElements } from "./values.js";
import { duration } from "./words.js";

/** @type {Field} */
const JSON_FIELD = { name: "arguments", kind: "json", isRequired: false, hint: "a JSON object", default: "{}" };
const PROGRESS_MS = 300;
const ENDINGS = { completed: "Done", failed: "Failed", cancelled: "Cancelled", working: "" };

/** Each tool, as a form. */
export class Tools {
  #search = inputById("tools-search");
  #note = element("p", { class: "empty" });
  #none = "";
  /** By the tool's JSON, so that a form that is half filled in outlasts a change of the other tools. */
  #rows = /** @type {Map<string, HTMLElement>} */ (new Map());

  constructor() {
    this.#search.addEventListener("input", () => this.#sift());
  }

  /** @param {Update} update */
  show({ tools, role }) {
    if (tools === undefined) return;
    this.#none = role ? "Your role may call no tool." : "There are no tools.";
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
    this.#note.textContent = rows.length > 0 ? "No tool holds that text." : this.#none;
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
function toolForm({ name, fields }) {
  const [named, written] = [fieldControls(fields), fieldControls([JSON_FIELD])];
  const asJson = element(
    "details",
    { class: "as-json" },
    element("summary", { class: "faint" }, "As JSON"),
    ...written.elements,
  );
  // What is folded away must not be sent unseen.
  const jsonText = () => asJson.open ? String(written.values(true)[JSON_FIELD.name] ?? "").trim() : "";
  asJson.open = fields.length === 0;
  /** @type {RunName | undefined} */
  let running;
  let isCancelled = false;
  const run = element("button", { class: "primary needs-host" }, "Run");
  const cancel = button("Cancel", () => {
    isCancelled = true;
    if (running) act("cancel", running).catch(notifyOf);
  }, "needs-host");
  const status = element("span", { class: "faint", role: "status" });
  const outcome = element("div", { class: "stack" });
  const controls = element("div", { class: "row" }, run, cancel, status);
  const form = element("form", { class: "stack" }, ...named.elements, asJson, controls, outcome);
  /** @param {RunName | undefined} now */
  const setRunning = (now) => {
    [running, isCancelled] = [now, false];
    enable(run, now === undefined);
    cancel.hidden = now === undefined;
  };
  setRunning(undefined);

  /**
   * Shows the progress until the task has ended, or the run is no longer the current one.
   * @param {RunName} followed
   * @returns {Promise<RunProgress | undefined>}
   */
  const follow = async (followed) => {
    while (true) {
      await new Promise((resolve) => setTimeout(resolve, PROGRESS_MS));
      const report = running === followed ? await request("progress", followed) : undefined;
      if (running !== followed || report?.status !== "working") return report;
      status.textContent = `${followed.taskId ? "Running in the background" : "Running"}… ${report.progress ?? ""}`;
    }
  };

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (running) return;
    const [first, began, json] = [{ runId: crypto.randomUUID() }, performance.now(), jsonText()];
    setRunning(first);
    status.textContent = "Running…";
    fill(outcome);
    follow(first).catch(() => {});
    let isStarted = false;
    try {
      const { durationMs, result, taskId, warning } = await act("run", {
        ...first,
        tool: name,
        json,
        fields: named.values(json === ""),
      });
      if (taskId === undefined) {
        status.textContent = `${warning ? "Ended" : "Done"} in ${duration(durationMs)}`;
        fill(outcome, warning && element("p", { class: "warning", role: "alert" }, warning), ...valueElements(result));
      } else {
        [running, isStarted] = [{ ...first, taskId }, true];
        const end = /** @type {RunProgress} */ (await follow(running));
        status.textContent = `${ENDINGS[end.status]} after ${duration(performance.now() - began)}`;
        fill(outcome, end.error && errorText(end.error), ...end.result ? valueElements(end.result) : []);
      }
    } catch (error) {
      const isLost = isStarted || (error instanceof RequestError && error.status === 0);
      status.textContent = isLost ? "Its outcome is not known" : isCancelled ? "Cancelled" : "Failed";
      fill(outcome, errorText(`${isStarted ? "It has begun in the background. " : ""}${messageOf(error)}`));
    }
    setRunning(undefined);
  });
  return form;
}

/** @param {string} text */
function errorText(text) {
  return element("p", { class: "error", role: "alert" }, text);
}
