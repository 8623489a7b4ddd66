// A URL with placeholders, for HTTP and WebSocket: a value stays inside its part, and never chooses the server.
import { type Problem, problem } from "../schema/problem.ts";
import type { Path } from "../schema/violations.ts";
import type { Arguments } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import { fixedStart, isPlaceholder, isVariable, parseTemplate } from "../text/template.ts";
import { percentEncoded } from "../text/uri_template.ts";
import { quote } from "../text/wording.ts";
import { splitUserInfo } from "./credentials.ts";
import { bindTemplate, type Escape, fill, refusal } from "./fill.ts";
import type { FileVariables } from "./variables.ts";

/** Each stands for its secure twin too. */
export type Scheme = "http" | "ws";

// After an empty variable, as in "http:///path", a URL parser would take the path for the host.
const SCHEMES = {
  http: { start: /^https?:\/\/[^/\\\s]/i, name: "an HTTP URL" },
  ws: { start: /^wss?:\/\/[^/\\\s]/i, name: "a WebSocket URL" },
};

/** The host and port as the manifest writes them, so that a message never holds the value of a variable. */
export function serverOf(written: string): string {
  return /^(?:\w+:\/\/)?(?:[^/?#]*@)?([^/?#]*)/.exec(splitUserInfo(written).url)![1];
}

export function urlProblems(path: Path, written: string | undefined, scheme: Scheme): Problem[] {
  if (written === undefined) return [];
  const { url, userInfo = "" } = splitUserInfo(written);
  const template = parseTemplate(parseTemplate(userInfo).some(isPlaceholder) ? written : url);
  const start = fixedStart(template);
  const sample = start.reduce(
    (url: string, part) => url + (typeof part === "string" ? part : standIn(url, scheme)),
    "",
  );
  if (start.length < template.length && !/^(?:\w+:\/\/)?[^/?#]+(?<!:)[/?#]/.test(sample)) {
    return [problem(path, "lets an argument choose the host: put placeholders after the first slash")];
  }
  return isUrl(sample, scheme) ? [] : [problem(path, `is not a URL: write it as in "${scheme}://127.0.0.1:8080/path"`)];
}

/** Prepares the URL, without the user and password in it. */
export function urlFiller(written: string, scheme: Scheme, variables: FileVariables): (args: Arguments) => URL {
  const text = splitUserInfo(written).url;
  const template = bindTemplate(text, variables);
  const names = template.filter(isPlaceholder);
  const render = (args: Arguments, escape: Escape): string =>
    template.reduce((url: string, part) => {
      const piece = fill([part], args, escape);
      // A variable may supply the start of the URL or a piece of its path. In the query it is a value like any other.
      return url + (isVariable(part) && url.includes("?") ? percentEncoded(piece) : piece);
    }, "");
  return (args) => {
    const url = render(args, percentEncoded);
    if (dotSegments(url) > dotSegments(render(args, () => "x"))) {
      const guilty = names.find((name) => /^\.{0,2}$/.test(fill([name], args))) ?? names[0];
      throw refusal(guilty, `must not make "." or ".." in the URL's path, got ${quote(fill([guilty], args))}`);
    }
    if (isUrl(url, scheme)) return new URL(url);
    throw new HostError("failed", `${quote(text)} is not ${SCHEMES[scheme].name} once its variables are filled in`);
  };
}

function isUrl(text: string, scheme: Scheme): boolean {
  return SCHEMES[scheme].start.test(text) && URL.canParse(text);
}

function dotSegments(url: string): number {
  return url.split(/[?#]/)[0].split(/[/\\]/).filter((segment) => /^(\.|%2e){1,2}$/i.test(segment)).length;
}

/** What a variable could be, going by the URL before it. */
function standIn(before: string, scheme: Scheme): string {
  return before === "" ? `${scheme}://host` : /(:|\d\.)$/.test(before) ? "1" : "host";
}
