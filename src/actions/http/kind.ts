import type { Path } from "../../schema/violations.ts";
import { clashProblems } from "../checks.ts";
import type { HttpRequest } from "../../manifest/manifest.ts";
import { type Problem, problem } from "../../manifest/problem.ts";
import { fixedStart, parseTemplate, type Template } from "../../text/template.ts";

/** What is wrong with an `http` action, beyond its shape. */
export function httpProblems(path: Path, http: HttpRequest): Problem[] {
  const hasStrayBody = /^(GET|HEAD)$/i.test(http.method ?? "") && ("json" in http || "body" in http);
  return [
    ...clashProblems(path, http, "json", "body"),
    ...hasStrayBody
      ? [problem([...path, "method"], `cannot have a body: use "POST", or move the values to query`)]
      : [],
    ...http.url === undefined ? [] : urlProblems([...path, "url"], parseTemplate(http.url)),
  ];
}

function urlProblems(path: Path, template: Template): Problem[] {
  const start = fixedStart(template);
  const sample = start.reduce((url: string, part) => url + (typeof part === "string" ? part : standIn(url)), "");
  if (start.length < template.length && !/^(?:\w+:\/\/)?[^/?#]+(?<!:)[/?#]/.test(sample)) {
    return [problem(path, "lets an argument choose the host: put placeholders after the first slash")];
  }
  return /^https?:\/\/[^/]/i.test(sample) && URL.canParse(sample)
    ? []
    : [problem(path, `is not a URL: write it as in "http://127.0.0.1:8080/path"`)];
}

/** What a variable could be, going by the URL before it. */
function standIn(before: string): string {
  return before === "" ? "http://host" : /(:|\d\.)$/.test(before) ? "1" : "host";
}
