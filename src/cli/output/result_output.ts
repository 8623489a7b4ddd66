import { isObject } from "../../text/json.ts";
import { printableLine } from "../../text/printable.ts";
import { note, print, printJson } from "./print.ts";
import { fromBase64, isMedia, saveAs, savedText, saveNamedAfter } from "./saved_file.ts";
import { isScreen } from "../../text/screen_result.ts";
import { screenText } from "./screen_text.ts";
import { noteStyle } from "./style.ts";
import { onlyText, valueText } from "./value_text.ts";

/** Shows a tool's result, or saves it in `file`. Unless it is shown as JSON, its images and sounds go to files. */
export async function outputResult(
  tool: string,
  result: unknown,
  { asJson, file }: { asJson: boolean; file?: string },
): Promise<void> {
  if (isObject(result) && result.truncated === true && !asJson) {
    note(noteStyle.yellow("The result was cut short. A larger max_output for the tool would keep more."));
  }
  if (file !== undefined) {
    const media = isMedia(result) ? result : undefined;
    const text = asJson ? undefined : isScreen(result) ? `${result.text}\n` : onlyText(result);
    saveAs(file, media ? fromBase64(media.data) : text ?? `${JSON.stringify(result, null, 2)}\n`);
    if (asJson) return await printJson({ ...media, data: undefined, file });
    return await print(printableLine(savedText(file, media?.mimeType)));
  }
  if (asJson) return await printJson(result);
  if (isScreen(result)) return await print(screenText(result));

  const shown = withMediaSaved(result, tool);
  const isOnlyMedia = isMedia(result) && Object.keys(result).length === 2;
  await print(
    isOnlyMedia ? printableLine(savedText((shown as { file: string }).file, result.mimeType)) : valueText(shown),
  );
}

/** The value with each image's `data` saved, and replaced by the `file` that holds it. */
function withMediaSaved(value: unknown, tool: string): unknown {
  if (isMedia(value)) {
    const { data, ...rest } = value;
    return { ...rest, file: saveNamedAfter(tool, value.mimeType, fromBase64(data)) };
  }
  if (Array.isArray(value)) return value.map((item) => withMediaSaved(item, tool));
  // An exact 64-bit integer is an object too, without a prototype, and must stay as it is.
  if (!isObject(value) || Object.getPrototypeOf(value) === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, withMediaSaved(inner, tool)]));
}
