import { type Problem, problem } from "../../schema/problem.ts";
import type { Path } from "../../schema/violations.ts";
import { isPlaceholder, parseTemplate } from "../../text/template.ts";
import type { ActionKind } from "../action.ts";
import { clashProblems, filePathProblems } from "../checks.ts";
import { credentialSecrets, splitUserInfo } from "../credentials.ts";
import { HEADERS } from "../headers.ts";
import { urlProblems } from "../url.ts";
import type { HttpRequest } from "./request.ts";

/** Sends one request, and yields the reply's body. */
export const HTTP: ActionKind<{ http?: HttpRequest }> = {
  key: "http",
  keys: {
    http: {
      description: "One HTTP request.",
      type: "object",
      "x-expected": 'a table such as { url = "http://127.0.0.1:8080/path" }',
      properties: {
        url: { description: "Placeholders may stand in the path and the query.", type: "string" },
        method: {
          description: "Default GET, or POST with a body.",
          type: "string",
          pattern: "^[A-Za-z]+$",
          "x-expected": 'a method such as "POST"',
        },
        headers: HEADERS,
        query: {
          description: "Query parameters.",
          type: "object",
          additionalProperties: { type: ["string", "number", "boolean"] },
        },
        json: { description: "A JSON body. A string that is only a placeholder keeps the value's type." },
        body: { description: "A text body. Values are escaped as its Content-Type needs.", type: "string" },
        auth: {
          description: "Basic authentication.",
          type: "object",
          "x-expected": 'a table such as { user = "admin", password = "{{env.ADMIN_PASSWORD}}" }',
          properties: {
            user: { type: "string" },
            password: {
              description: 'Best given as "{{env.NAME}}".',
              type: "string",
              "x-expected": "a string in quotes",
            },
          },
          required: ["user"],
          additionalProperties: false,
        },
        certificate: {
          description: "A PEM file. The server must show exactly this certificate, whatever names it holds.",
          type: "string",
          minLength: 1,
        },
      },
      required: ["url"],
      additionalProperties: false,
    },
  },
  templates: ({ http }) => ({ http }),
  problems: ({ path, entry: { http } }) => http === undefined ? [] : httpProblems([...path, "http"], http),
  secrets: ({ http }, variables) => credentialSecrets(http!, variables),
  needs: ({ http }) => [{ key: "http", file: http!.certificate }],
  load: async () => (await import("./run.ts")).RUNNER,
};

function httpProblems(path: Path, http: HttpRequest): Problem[] {
  const hasStrayBody = /^(GET|HEAD)$/i.test(http.method ?? "") && ("json" in http || "body" in http);
  return [
    ...clashProblems(path, http, "json", "body"),
    ...hasStrayBody
      ? [problem([...path, "method"], `cannot have a body: use "POST", or move the values to query`)]
      : [],
    ...urlProblems([...path, "url"], http.url, "http"),
    ...authProblems([...path, "auth"], http),
    ...certificateProblems([...path, "certificate"], http),
  ];
}

function authProblems(path: Path, { auth, url = "", headers = {} }: HttpRequest): Problem[] {
  if (auth === undefined) return [];
  if (splitUserInfo(url).userInfo !== undefined) {
    return [problem(path, "cannot be used with a user in the URL: remove one")];
  }
  if (Object.keys(headers).some((name) => name.toLowerCase() === "authorization")) {
    return [problem(path, "cannot be used with an Authorization header: remove one")];
  }
  return auth.user?.includes(":")
    ? [problem([...path, "user"], `must not hold ":": put what follows it in password`)]
    : [];
}

function certificateProblems(path: Path, { certificate, url = "" }: HttpRequest): Problem[] {
  if (certificate === undefined) return [];
  if (parseTemplate(certificate).some(isPlaceholder)) {
    return [problem(path, "lets an argument choose whom to trust: name one file")];
  }
  return /^http:/i.test(url)
    ? [problem(path, "needs a URL that starts with https://")]
    : filePathProblems(path, certificate);
}
