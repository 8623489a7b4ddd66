/** @import { CallRow, Update } from "../messages.ts" */
import { byId, element, fill } from "./dom.js";
import { Feed } from "./feed.js";
import { messageOf, request } from "./host.js";
import { Search } from "./search.js";
import { thumbnailOf } from "./thumbnails.js";
import { inlineJson, valueElements } from "./values.js";
import { clientName, clockTime, duration } from "./words.js";

const MOST_CALLS = 200;

/** Every client's calls. A row opens to show the arguments and the result in full. */
export class Calls {
  #feed = new Feed(byId("calls"), MOST_CALLS);
  /** @type {Map<number, { call: CallRow, row: HTMLDetailsElement }>} */
  #running = new Map();
  #search = new Search("calls-search");
  #lastId = 0;

  get position() {
    const { text, isNew } = this.#search.ask();
    if (isNew) return { callSearch: text, lastCallId: -1, openCallIds: [] };
    return { callSearch: text, lastCallId: this.#lastId, openCallIds: [...this.#running.keys()] };
  }

  /**
   * @param {Update} update
   * @param {boolean} isNewHost
   */
  show({ calls: { items, cursor, missed, forgottenIds }, role }, isNewHost) {
    if (this.#search.answered() || isNewHost) {
      this.#feed.clear();
      this.#running.clear();
    }
    const silence = role
      ? "Your role sees only the calls that are made with its token, and there are none."
      : "No calls yet. Connect an agent, or try one of the tools.";
    this.#feed.note = this.#search.shown ? "No call holds that text." : silence;
    this.#lastId = cursor;
    for (const [id, { call, row }] of this.#running) {
      if (!forgottenIds.includes(id)) continue;
      drawSummary(row, call, this.#search, "Too many calls have followed for its end to be shown.");
      this.#running.delete(id);
    }
    const rows = [];
    for (const call of items) {
      const known = this.#running.get(call.id)?.row;
      const row = known ?? this.#newRow(call);
      drawSummary(row, call, this.#search);
      if (row.open) drawDetail(row, call.id);
      if (known === undefined) rows.push(row);
      if (call.end === undefined) this.#running.set(call.id, { call, row });
      else this.#running.delete(call.id);
      if (call.end !== undefined && call.isHidden) row.remove();
    }
    this.#feed.add(rows, missed && "Calls came faster than they can be shown, and some are left out here.");
  }

  showGone() {
    for (const { call, row } of this.#running.values()) {
      drawSummary(row, call, this.#search, "It was running when the host last answered.");
    }
  }

  /** @param {CallRow} call */
  #newRow({ id, within }) {
    const parts = [element("summary"), element("div", { class: "stack" })];
    const row = element("details", { class: within === undefined ? "call" : "call is-inner", name: "call" }, ...parts);
    // What is being read must not run away.
    parts[0].addEventListener("click", () => this.#feed.follow(row.open && row.nextSibling === null));
    row.addEventListener("toggle", () => row.open ? drawDetail(row, id) : fill(parts[1]));
    return row;
  }
}

/**
 * @param {HTMLDetailsElement} row
 * @param {CallRow} call
 * @param {Search} search
 * @param {string} [instead] What to say in place of the outcome.
 */
function drawSummary(row, call, search, instead) {
  const { id, what, name, args, time, end, within } = call;
  row.hidden = call.isHidden === true;
  row.dataset.tone = instead ? "" : end === undefined || end.isWithheld ? "warn" : end.isError ? "bad" : "good";
  const title = element("span", { class: "name" }, what === "call" ? name : `${what} ${name}`);
  const outcome = instead ?? (end === undefined ? "Running…" : end.isError ? end.summary : `→ ${end.summary}`);
  const facts = [clockTime(time), end && duration(end.durationMs), within && `in ${within}`];
  fill(
    row.children[0],
    element(
      "div",
      {},
      element("div", { class: "clipped" }, title, " ", ...inlineJson(args)),
      element(
        "div",
        { class: "clipped outcome" },
        end?.isWithheld && element("span", { class: "tag" }, "Held back"),
        outcome,
      ),
      search.excerpt(call.excerpt),
      element(
        "div",
        { class: "facts" },
        element("b", {}, clientName(call)),
        ...facts.map((fact) => fact && element("span", {}, fact)),
      ),
    ),
    end?.hasPicture && thumbnailOf(id),
  );
}

/**
 * @param {HTMLDetailsElement} row
 * @param {number} id
 */
async function drawDetail(row, id) {
  const body = row.children[1];
  try {
    const { args, result, error, isCut } = await request("call", { id });
    if (!row.open) return;
    fill(
      body,
      ...args && args.json !== "{}" ? [element("h3", {}, "Arguments"), ...valueElements(args)] : [],
      ...result ? [element("h3", {}, "Result"), ...valueElements(result)] : [],
      error && element("p", { class: "error" }, error),
      isCut && element("p", { class: "faint" }, "The host has not kept all of this call, because of its size."),
    );
  } catch (error) {
    fill(body, element("p", { class: "faint" }, messageOf(error)));
  }
  row.scrollIntoView({ block: "nearest" });
}
