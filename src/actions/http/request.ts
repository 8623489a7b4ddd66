import { Buffer } from "node:buffer";
import type { Arguments } from "../../host/call.ts";
import { HostError } from "../../host/host_error.ts";
import { isPlaceholder, isVariable, parseTemplate } from "../../text/template.ts";
import { isObject } from "../../text/json.ts";
import { quote } from "../../text/wording.ts";
import { type Escape, fill, namesAbsentValue, percentEncoded, refusal, tableFiller, valueOf } from "../fill.ts";
import { basicAuthorization, type Credentials, splitUserInfo } from "./credentials.ts";

/** `http`, as a manifest writes it. */
export interface HttpRequest {
  url: string;
  method?: string;
  headers?: Record<string, string>;
  query?: Record<string, string | number | boolean>;
  json?: unknown;
  body?: string;
  auth?: Credentials;
  certificate?: string;
}

/** A request with its values in place. */
export interface FilledRequest {
  url: URL;
  method: string;
  headers: Headers;
  body?: string;
}

const headerValue: Escape = (text, placeholder) => {
  if (/[^\P{Cc}\t]/u.test(text)) throw refusal(placeholder, "must not hold a line break or another control character");
  return text;
};

/** Prepares `http`, so that each value stays inside its part of the request. */
export function httpRequest(http: HttpRequest): (args: Arguments) => FilledRequest {
  const urlFor = urlFiller(splitUserInfo(http.url).url);
  const authorizationFor = basicAuthorization(http);
  const queryFor = tableFiller(http.query);
  const headersFor = tableFiller(http.headers, headerValue);
  const jsonFor = http.json === undefined ? undefined : jsonFiller(http.json);
  const body = http.body === undefined ? undefined : parseTemplate(http.body);
  const method = http.method?.toUpperCase() ?? (jsonFor || body ? "POST" : "GET");
  return (args) => {
    const url = urlFor(args);
    const query = queryFor(args).map((pair) => pair.map(percentEncoded).join("="));
    if (query.length > 0) url.search = [url.search, ...query].filter((part) => part !== "").join("&");
    const headers = new Headers(authorizationFor && { authorization: authorizationFor(args) });
    for (const [name, value] of headersFor(args)) {
      if (/[\r\n\0]/.test(value.trim())) {
        throw new HostError("failed", `the variable in header ${name} holds a line break`);
      }
      // A header is bytes, so text travels as its UTF-8.
      headers.set(name, Buffer.from(value).toString("latin1"));
    }
    if (jsonFor === undefined) {
      return { url, method, headers, body: body && fill(body, args, bodyEscape(headers.get("content-type") ?? "")) };
    }
    if (!headers.has("content-type")) headers.set("content-type", "application/json");
    return { url, method, headers, body: JSON.stringify(jsonFor(args)) };
  };
}

function urlFiller(text: string): (args: Arguments) => URL {
  const template = parseTemplate(text);
  const names = template.filter(isPlaceholder);
  const render = (args: Arguments, escape: Escape): string =>
    template.reduce((url: string, part) => {
      const piece = fill([part], args, escape);
      // A variable may supply the start of the URL or a piece of its path. In the query it is a value like any other.
      return url + (isVariable(part) && url.includes("?") ? percentEncoded(piece) : piece);
    }, "");
  const dotSegments = (url: string): number =>
    url.split(/[?#]/)[0].split(/[/\\]/).filter((segment) => /^(\.|%2e){1,2}$/i.test(segment)).length;
  return (args) => {
    const url = render(args, percentEncoded);
    if (dotSegments(url) > dotSegments(render(args, () => "x"))) {
      const guilty = names.find((name) => /^\.{0,2}$/.test(fill([name], args))) ?? names[0];
      throw refusal(guilty, `must not make "." or ".." in the URL's path, got ${quote(fill([guilty], args))}`);
    }
    // After an empty variable, as in "http:///path", a URL parser would take the path for the host.
    if (!/^https?:\/\/[^/\\\s]/i.test(url) || !URL.canParse(url)) {
      throw new HostError("failed", `${quote(text)} is not an HTTP URL once its variables are filled in`);
    }
    return new URL(url);
  };
}

function jsonFiller(value: unknown): (args: Arguments) => unknown {
  if (typeof value === "string") {
    const template = parseTemplate(value);
    const [first] = template;
    if (template.length === 1 && isPlaceholder(first)) return (args) => valueOf(first, args);
    return (args) => namesAbsentValue(template, args) ? undefined : fill(template, args);
  }
  if (Array.isArray(value)) {
    const items = value.map(jsonFiller);
    return (args) => items.map((item) => item(args)).filter((item) => item !== undefined);
  }
  if (!isObject(value)) return () => value;
  const members = Object.entries(value).map(([key, inner]) => [key, jsonFiller(inner)] as const);
  return (args) => Object.fromEntries(members.map(([key, member]) => [key, member(args)]));
}

function bodyEscape(contentType: string): Escape | undefined {
  if (/x-www-form-urlencoded/i.test(contentType)) return percentEncoded;
  if (/json/i.test(contentType)) return (text) => JSON.stringify(text).slice(1, -1);
  if (/xml|html/i.test(contentType)) return (text) => text.replace(/[&<>"']/g, (it) => `&#${it.charCodeAt(0)};`);
}
