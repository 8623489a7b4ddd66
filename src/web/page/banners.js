// What needs a person: open attention, and a manifest that could not be reloaded.
/** @import { AttentionView, Update } from "../messages.ts" */
import { button, byId, element, fill, whenChanged } from "./dom.js";
import { act } from "./host.js";
import { notifyOf } from "./notices.js";

/** @param {Update} update */
export function showBanners({ attention, manifestError }) {
  showAttention(attention);
  showManifestError(manifestError);
}

let attentionId = "";
const attentionText = element("div");
// It stays in place while the text beside it changes, or a click during a run of errors would be lost.
const acknowledge = button("Acknowledge", () => act("acknowledge", { attentionId }).catch(notifyOf), "needs-host");
fill(byId("attention"), attentionText, acknowledge);

const showAttention = whenChanged((/** @type {AttentionView | undefined} */ item) => {
  byId("attention").hidden = item === undefined;
  if (item === undefined) return fill(attentionText);
  const { severity, summary, blocking, sample } = item;
  attentionId = item.attentionId;
  acknowledge.hidden = !item.mayAcknowledge;
  byId("attention").dataset.tone = severity === "error" || severity === "fatal" ? "bad" : "warn";
  /** @param {AttentionView["sample"][0]} entry */
  const counted = ({ message, repeatCount }) => repeatCount > 1 ? `${message} (${repeatCount} times)` : message;
  const headline = counted(sample.find(({ message }) => message === summary) ?? { message: summary, repeatCount: 1 });
  const others = sample.filter(({ message }) => message !== summary).map((it) => element("li", {}, counted(it)));
  fill(
    attentionText,
    element("p", {}, element("strong", {}, severity[0].toUpperCase() + severity.slice(1)), " ", headline),
    others.length > 0 && element("ul", { class: "faint" }, ...others),
    blocking && element("p", { class: "faint" }, "Agents' calls are held back until this is acknowledged."),
  );
});

const showManifestError = whenChanged((/** @type {string | undefined} */ error) => {
  const headline = element(
    "p",
    {},
    element("strong", {}, "The manifest was not reloaded."),
    " The last good one holds.",
  );
  byId("manifest-error").hidden = error === undefined;
  fill(byId("manifest-error"), error && element("div", {}, headline, element("pre", {}, error)));
});
