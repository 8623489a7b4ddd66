/** `{{env.NAME}}`. */
export interface Variable {
  variable: string;
}

/** `{{slot}}` or `{{position.x}}`: an argument, or a value inside one. */
export interface Placeholder {
  name: string;
  path: string[];
}

/** Text with its placeholders picked out. It is parsed once, so a value that looks like a placeholder stays text. */
export type Template = readonly (string | Variable | Placeholder)[];

const PLACEHOLDER = /\{\{\s*([\p{L}_$][\p{L}\p{N}_$-]*(?:\.[\p{L}\p{N}_$-]+)*)\s*\}\}/u;

export function parseTemplate(text: string): Template {
  return text.split(PLACEHOLDER).flatMap((piece, position): Template => {
    if (position % 2 === 0) return piece === "" ? [] : [piece];
    return [piece.startsWith("env.") ? { variable: piece.slice(4) } : { name: piece, path: piece.split(".") }];
  });
}

export function isPlaceholder(part: Template[number] | undefined): part is Placeholder {
  return typeof part === "object" && "path" in part;
}

export function isVariable(part: Template[number] | undefined): part is Variable {
  return typeof part === "object" && "variable" in part;
}

/** The part of a template before its first argument. */
export function fixedStart<Part extends Template[number]>(template: readonly Part[]): readonly Part[] {
  const first = template.findIndex(isPlaceholder);
  return first === -1 ? template : template.slice(0, first);
}
