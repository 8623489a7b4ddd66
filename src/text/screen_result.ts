import { isObject, type JsonObject } from "./json.ts";

/** What the screen tools give for a terminal. */
export interface ScreenResult extends JsonObject {
  text: string;
  cursor: { x: number; y: number };
}

export function isScreen(result: unknown): result is ScreenResult {
  return isObject(result) && typeof result.text === "string" && isObject(result.cursor) &&
    Number.isInteger(result.cursor.x) && Number.isInteger(result.cursor.y);
}
