// A recording's final text: its draft, with what the witness has to say of each call.
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import type { AddedStep, Story } from "../../service/witness.ts";
import { defined, isObject, type JsonObject } from "../../text/json.ts";
import { assignment } from "../toml_text.ts";
import type { Entry } from "./recorder.ts";
import { PICTURE_FOLDER } from "./saving.ts";
import { STEP_HEAD, type StepWriter } from "./step_writer.ts";

const NAME_DIGITS = 12;

export interface Retold {
  text: string;
  steps: number;
  /** Each picture in base64, by its path from the scenario. */
  pictures: Record<string, string>;
}

/** Without `hasFiles`, each picture stands in the text. */
export function retell(entries: readonly Entry[], story: Story, writer: StepWriter, hasFiles: boolean): Retold {
  const pictures: Retold["pictures"] = {};
  const whole = (text: string): Retold => ({ text, steps: text.split(STEP_HEAD).length - 1, pictures });
  if (story.calls.size === 0 && story.ending.length === 0) return whole(entries.map(({ text }) => text).join(""));
  const filed = (value: unknown): unknown => {
    if (!hasFiles || !isObject(value)) return value;
    const { mimeType, data, ...others } = value;
    if (typeof data !== "string" || typeof mimeType !== "string") {
      return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, filed(part)]));
    }
    const name = createHash("sha256").update(Buffer.from(data, "base64")).digest("hex").slice(0, NAME_DIGITS);
    const file = `${PICTURE_FOLDER}/${name}.${/^image\/(\w+)$/.exec(mimeType)?.[1] ?? "png"}`;
    pictures[file] = data;
    return { file, ...others.any_colours === true && { any_colours: true } };
  };

  const told = entries.map(({ request, text, isPlain }) => {
    const retelling = request && story.calls.get(request.id);
    const own = retelling?.own && writer.retold(request!, retelling.own, filed, isPlain ? undefined : text);
    return { id: request?.id, retelling, text: retelling?.isLeftOut ? "" : own ?? text };
  });
  const names = new Map<unknown, string>([["start", "start"]]);
  const added = (steps: AddedStep[] = []): string =>
    steps.map((step) =>
      writer.added(filed(defined({ ...step, since: step.since && nameOf(step.since) })) as JsonObject)
    ).join("");
  /** A step that a `sleep` counts from needs an id. */
  const nameOf = (id: unknown): string | undefined => {
    const step = told.find((it) => it.id === id && it.text.startsWith(STEP_HEAD));
    if (!names.has(id) && step !== undefined) {
      const [, had] = /^id = "(.*)"$/m.exec(step.text) ?? [];
      names.set(id, had ?? `input${names.size}`);
      if (had === undefined) step.text = step.text.replace(STEP_HEAD, STEP_HEAD + assignment("id", names.get(id)));
    }
    return names.get(id);
  };
  const around = told.map(({ retelling }) => [added(retelling?.before), added(retelling?.after)]);
  const ending = added(story.ending);
  return whole(told.map((it, at) => around[at][0] + it.text + around[at][1]).join("") + ending);
}
