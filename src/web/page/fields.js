// The controls of a form. They give text, and the host gives each its type.
/** @import { Field, FieldValues } from "../messages.ts" */
import { element } from "./dom.js";

/** @typedef {{ element: HTMLElement, value(isAlone: boolean): FieldValues[string] | undefined }} Control */

const MOST_ROWS = 12;

let lastId = 0;

/**
 * @param {Field[]} fields
 * @param {boolean} [isNeeded] False inside a group that may be left out as a whole.
 * @returns {{ elements: HTMLElement[], values(isAlone: boolean): FieldValues }} Unless the fields are alone, what is
 * required may come from elsewhere, and every blank one is left out.
 */
export function fieldControls(fields, isNeeded = true) {
  const controls = fields.map((field) => {
    const isRequired = isNeeded && field.isRequired;
    return field.kind === "group" ? groupControl(field, isRequired) : inputControl(field, isRequired);
  });
  return {
    elements: controls.map((control) => control.element),
    values: (isAlone) =>
      Object.fromEntries(controls.flatMap((control, at) => {
        const value = control.value(isAlone);
        return value === undefined ? [] : [[fields[at].name, value]];
      })),
  };
}

/**
 * @param {Field} field
 * @param {boolean} isRequired
 * @returns {Control}
 */
function groupControl({ name, description, fields = [] }, isRequired) {
  const inner = fieldControls(fields, isRequired);
  const about = description && element("p", { class: "faint" }, description);
  return {
    element: element("fieldset", { class: "field" }, element("legend", {}, name), about, ...inner.elements),
    value(isAlone) {
      const values = inner.values(isAlone);
      return (isRequired && isAlone) || Object.keys(values).length > 0 ? values : undefined;
    },
  };
}

/**
 * @param {Field} field
 * @param {boolean} isRequired
 * @returns {Control}
 */
function inputControl(field, isRequired) {
  const { name, kind, description, hint, choices = [] } = field;
  const id = `field-${++lastId}`;
  const attributes = { id, name, "aria-required": String(isRequired), "aria-describedby": `${id}-about` };
  const typed = { ...attributes, placeholder: field.default, autocomplete: "off", spellcheck: "false" };
  const unset = element("option", { value: "" }, field.default === undefined ? "" : `${field.default} (default)`);
  // An `input` would take the line breaks out of what is pasted.
  const input = kind === "choice"
    ? element("select", attributes, unset, ...choices.map((it) => element("option", { value: it }, it)))
    : kind === "number"
    ? element("input", typed)
    : element("textarea", { ...typed, rows: kind === "text" ? "1" : "2" });
  const mayBeEmpty = kind === "text" || kind === "list";
  const empty = element("input", { type: "checkbox" });
  const emptyLabel = mayBeEmpty && !isRequired && element("label", { class: "check faint" }, empty, "send empty");
  input.addEventListener("input", () => {
    if (emptyLabel) emptyLabel.hidden = input.value !== "";
    if (input instanceof HTMLTextAreaElement) {
      input.rows = Math.min(input.value.split("\n").length + Number(kind !== "text"), MOST_ROWS);
    }
  });
  empty.addEventListener("change", () => input.setAttribute("placeholder", empty.checked ? "" : field.default ?? ""));
  /** @type {HTMLElement} */ (input).addEventListener("keydown", (event) => {
    const isLine = kind === "text" || kind === "number";
    if (event.key !== "Enter" || event.shiftKey || event.isComposing || !(isLine || event.ctrlKey || event.metaKey)) {
      return;
    }
    event.preventDefault();
    if (!event.repeat) input.form?.requestSubmit();
  });
  const facts = element("span", { class: "faint" }, field.isRequired ? `${hint} · required` : hint);
  return {
    element: element(
      "div",
      { class: "field" },
      element("div", { class: "row" }, element("label", { for: id }, name), facts, emptyLabel),
      input,
      description && element("p", { id: `${id}-about`, class: "faint" }, description),
    ),
    value(isAlone) {
      if (input instanceof HTMLSelectElement) return input.selectedIndex > 0 ? input.selectedIndex - 1 : undefined;
      return input.value !== "" || empty.checked || (mayBeEmpty && isRequired && isAlone) ? input.value : undefined;
    },
  };
}
