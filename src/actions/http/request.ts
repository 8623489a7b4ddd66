import type { Arguments } from "../../service/call.ts";
import { percentEncoded } from "../../text/uri_template.ts";
import type { Credentials } from "../credentials.ts";
import { bindTemplate, type Escape, fill, jsonEscape, jsonFiller, tableFiller } from "../fill.ts";
import { headersFiller } from "../headers.ts";
import { urlFiller } from "../url.ts";
import type { FileVariables } from "../variables.ts";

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

/** Prepares `http`, so that each value stays inside its part of the request. */
export function httpRequest(http: HttpRequest, variables: FileVariables): (args: Arguments) => FilledRequest {
  const urlFor = urlFiller(http.url, "http", variables);
  const queryFor = tableFiller(http.query, variables);
  const headersFor = headersFiller(http, variables);
  const jsonFor = http.json === undefined ? undefined : jsonFiller(http.json, variables);
  const body = http.body === undefined ? undefined : bindTemplate(http.body, variables);
  const method = http.method?.toUpperCase() ?? (jsonFor || body ? "POST" : "GET");
  return (args) => {
    const url = urlFor(args);
    const query = queryFor(args).map((pair) => pair.map(percentEncoded).join("="));
    if (query.length > 0) url.search = [url.search, ...query].filter((part) => part !== "").join("&");
    const headers = headersFor(args);
    if (jsonFor === undefined) {
      return { url, method, headers, body: body && fill(body, args, bodyEscape(headers.get("content-type") ?? "")) };
    }
    if (!headers.has("content-type")) headers.set("content-type", "application/json");
    return { url, method, headers, body: JSON.stringify(jsonFor(args)) };
  };
}

function bodyEscape(contentType: string): Escape | undefined {
  if (/x-www-form-urlencoded/i.test(contentType)) return percentEncoded;
  if (/json/i.test(contentType)) return jsonEscape;
  if (/xml|html/i.test(contentType)) return (text) => text.replace(/[&<>"']/g, (it) => `&#${it.charCodeAt(0)};`);
}
