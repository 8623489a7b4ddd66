// Basic authentication, from `http.auth` or from the user and password in front of a URL's host.
import { Buffer } from "node:buffer";
import type { Arguments } from "../service/call.ts";
import { isPlaceholder } from "../text/template.ts";
import { bindTemplate, fill, refusal } from "./fill.ts";
import type { FileVariables } from "./variables.ts";

export interface Credentials {
  user: string;
  password?: string;
}

// People write a password as it is, with its # or @. A port that a query follows is no password.
const USER_INFO = /^((?:http|ws)s?:\/\/)((?![^/@]*:\d+\?)[^/?#:]*(?::[^/]*)?)@/i;

/** The URL without the user and password in it, and those as they are written. */
export function splitUserInfo(url: string): { url: string; userInfo?: string } {
  const [start, scheme, userInfo] = USER_INFO.exec(url) ?? [];
  return start === undefined ? { url } : { url: scheme + url.slice(start.length), userInfo };
}

/** Prepares the `Authorization` header, if there are credentials. */
export function basicAuthorization(
  { url, auth }: { url: string; auth?: Credentials },
  variables: FileVariables,
): ((args: Arguments) => string) | undefined {
  const header = (pair: string): string =>
    `Basic ${Buffer.from(pair.includes(":") ? pair : `${pair}:`).toString("base64")}`;
  if (auth !== undefined) {
    const [user, password] = [auth.user, auth.password ?? ""].map((text) => bindTemplate(text, variables));
    return (args) => {
      const guilty = user.filter(isPlaceholder).find((it) => fill([it], args).includes(":"));
      if (guilty !== undefined) throw refusal(guilty, `must not hold ":", which ends a user's name`);
      return header(`${fill(user, args)}:${fill(password, args)}`);
    };
  }
  const { userInfo } = splitUserInfo(url);
  if (userInfo === undefined) return undefined;
  // What is written in a URL has its percent escapes. A variable's value is the password itself.
  const template = bindTemplate(userInfo, variables).map((part) =>
    typeof part === "string" ? percentDecoded(part) : part
  );
  return (args) => header(fill(template, args));
}

/** The password that is written in a request, and the header that it becomes, which a server may quote. */
export function credentialSecrets(
  http: { url: string; auth?: Credentials },
  variables: FileVariables,
): (string | undefined)[] {
  const written = http.auth?.password ?? splitUserInfo(http.url).userInfo?.replace(/^[^:]*:?/, "");
  try {
    return [
      written,
      written && percentDecoded(written),
      basicAuthorization(http, variables)?.({}).replace("Basic ", ""),
    ];
  } catch {
    // A variable is not set, so there is no header.
    return [written];
  }
}

function percentDecoded(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}
