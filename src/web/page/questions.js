// What a tool asks before it runs, or while it does.
/** @import { QuestionView } from "../messages.ts" */
import { openDialog } from "./dialog.js";
import { button, element } from "./dom.js";
import { fieldControls } from "./fields.js";
import { act, messageOf } from "./host.js";
import { notifyOf } from "./notices.js";

/** @type {Map<number, HTMLDialogElement>} */
const dialogs = new Map();

/** @param {QuestionView[]} questions */
export function showQuestions(questions) {
  for (const [id, dialog] of dialogs) {
    if (questions.some((question) => question.id === id)) continue;
    dialog.close("over");
    dialogs.delete(id);
  }
  for (const question of questions) if (!dialogs.has(question.id)) dialogs.set(question.id, ask(question));
}

/** @param {QuestionView} question */
function ask({ id, message, fields }) {
  const controls = fieldControls(fields);
  const decline = button("No", () => dialog.close());
  decline.autofocus = fields.length === 0;
  const refusal = element("p", { class: "error", role: "alert" });
  const dialog = openDialog(
    "The tool asks",
    () =>
      act("answer", { id, action: "accept", fields: controls.values(true) }).then(
        () => dialog.close("over"),
        (error) => refusal.textContent = messageOf(error),
      ),
    element("p", {}, message),
    ...controls.elements,
    refusal,
    element("div", { class: "row" }, element("button", { class: "primary" }, "Yes"), decline),
  );
  dialog.addEventListener("close", () => {
    if (dialog.returnValue !== "over") act("answer", { id, action: "decline" }).catch(notifyOf);
  });
  return dialog;
}
