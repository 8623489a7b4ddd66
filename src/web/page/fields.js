// The controls of a form. They give text, and the host gives each its type.
/** @import { Field, FieldValues } from "../messages.ts" */
import { element } from "./dom.js";

/** @typedef {{ element: HTMLElement, value(): FieldValues[string] | undefined }} Control */

let lastId = 0;

/**
 * @param {Field[]} fields
 * @param {boolean} [isNeeded] False inside a group that may be left out as a whole.
 * @returns {{ elements: HTMLElement[], values(): FieldValues }}
 */
export function fieldControls(fields, isNeeded = true) {
  const controls = fields.map((field) => {
    const isRequired = isNeeded && field.isRequired;
    return field.kind === "group" ? groupControl(field, isRequired) : inputControl(field, isRequired);
  });
  return {
    elements: controls.map((control) => control.element),
    values: () =>
      Object.fromEntries(controls.flatMap((control, at) => {
        const value = control.value();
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
    value: () => isRequired || Object.keys(inner.values()).length > 0 ? inner.values() : undefined,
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
  // A text or a list that is required may still be empty.
  const mayBeEmpty = kind === "text" || kind === "list";
  const attributes = { id, name, "required": isRequired && !mayBeEmpty, "aria-describedby": `${id}-about` };
  const typed = { ...attributes, placeholder: field.default, autocomplete: "off", spellcheck: "false" };
  const unset = element("option", { value: "" }, field.default === undefined ? "" : `${field.default} (default)`);
  const input = kind === "choice"
    ? element("select", attributes, unset, ...choices.map((it) => element("option", { value: it || " " }, it)))
    : kind === "list" || kind === "json"
    ? element("textarea", { ...typed, rows: "2" })
    : element("input", typed);
  const facts = element("span", { class: "faint" }, field.isRequired ? `${hint} · required` : hint);
  return {
    element: element(
      "div",
      { class: "field" },
      element("div", { class: "row" }, element("label", { for: id }, name), facts),
      input,
      description && element("p", { id: `${id}-about`, class: "faint" }, description),
    ),
    value() {
      if (input instanceof HTMLSelectElement) return choices[input.selectedIndex - 1];
      if (input.value === "" && !isRequired) return undefined;
      // A list may also be pasted as JSON.
      const isJson = /^\s*\[.*\]\s*$/s.test(input.value) && input.value.trim().length > 2;
      return kind === "list" && !isJson ? input.value.split("\n").filter((line) => line !== "") : input.value;
    },
  };
}
