import { resolve } from "node:path";
import { getOAuthProtectedResourceMetadataUrl, OAuthError, OAuthErrorCode } from "@modelcontextprotocol/server";
import { createLocalJWKSet, createRemoteJWKSet, errors, type JWTPayload, jwtVerify, type JWTVerifyGetKey } from "jose";
import { messageOf, quote } from "../text/wording.ts";

const LOOPBACK_NAMES = ["localhost", "127.0.0.1", "[::1]"];
const CLOCK_TOLERANCE_S = 5;

export interface OAuthSettings {
  issuer: string;
  audience: string;
  /** A URL, or a path from the manifest's folder. */
  jwks: string;
}

/** What a valid access token says. */
export interface Grant {
  subject: string;
  scopes: string[];
  /** As `Date.now()` counts. */
  expiresAt: number;
}

/** The key set cannot be had, so no token can be judged. */
export class KeySetError extends Error {}

/** Checks access tokens as an OAuth 2.1 resource server: JWTs that the issuer has signed for our audience. */
export class ResourceServer {
  /** Where clients reach us, if the audience says so. A proxy with that name may stand in front. */
  readonly publicUrl?: URL;
  readonly #settings: OAuthSettings;
  readonly #keys: JWTVerifyGetKey;

  /** Throws for settings that could never work. */
  constructor(settings: OAuthSettings, folder: string) {
    this.#settings = settings;
    safeUrl("issuer", settings.issuer);
    this.publicUrl = webUrl(settings.audience);
    this.#keys = webUrl(settings.jwks) === undefined
      ? keysInFile(resolve(folder, settings.jwks))
      : createRemoteJWKSet(safeUrl("jwks", settings.jwks));
  }

  /** Where a client learns whom to ask for a token. `endpoint` is the URL that it used. */
  metadataUrl(endpoint: URL): string {
    return getOAuthProtectedResourceMetadataUrl(this.publicUrl ?? endpoint);
  }

  /** The protected-resource metadata of RFC 9728. */
  metadata(endpoint: URL, scopes: string[]): unknown {
    return {
      resource: this.publicUrl === undefined ? endpoint.href : this.#settings.audience,
      authorization_servers: [this.#settings.issuer],
      scopes_supported: scopes,
      bearer_methods_supported: ["header"],
    };
  }

  /** Throws an `OAuthError` for a token at fault, or a `KeySetError`. */
  async verify(token: string): Promise<Grant> {
    const { issuer, audience } = this.#settings;
    const options = { issuer, audience, requiredClaims: ["exp"], clockTolerance: CLOCK_TOLERANCE_S };
    try {
      return grantOf((await jwtVerify(token, this.#key.bind(this), options)).payload);
    } catch (error) {
      if (error instanceof KeySetError) throw error;
      throw new OAuthError(OAuthErrorCode.InvalidToken, `The access token is refused: ${messageOf(error)}`);
    }
  }

  async #key(...args: Parameters<JWTVerifyGetKey>): Promise<Awaited<ReturnType<JWTVerifyGetKey>>> {
    try {
      return await this.#keys(...args);
    } catch (error) {
      const tokenFaults = [errors.JWKSNoMatchingKey, errors.JWKSMultipleMatchingKeys, errors.JOSENotSupported];
      if (error instanceof KeySetError || tokenFaults.some((fault) => error instanceof fault)) throw error;
      throw new KeySetError(`Cannot get the key set of mcp.oauth.jwks: ${messageOf(error)}`);
    }
  }
}

function grantOf({ sub, client_id, scope, scp, exp }: JWTPayload): Grant {
  const subject = sub ?? client_id;
  if (typeof subject !== "string" || subject === "") throw new Error(`it has no "sub" claim`);
  // Some issuers write `scp`, as text or as a list.
  const scopes = [scope ?? scp].flat().flatMap((each) => typeof each === "string" ? each.split(" ") : []);
  return { subject, scopes, expiresAt: Math.ceil(exp! + CLOCK_TOLERANCE_S) * 1000 };
}

function webUrl(text: string): URL | undefined {
  return /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
}

function safeUrl(key: string, text: string): URL {
  const url = webUrl(text);
  if (url?.protocol === "https:" || (url !== undefined && LOOPBACK_NAMES.includes(url.hostname))) return url!;
  throw new Error(`mcp.oauth.${key} must be an https URL, or an http URL on loopback, got ${quote(text)}`);
}

/** The file is read for each token, so that a key which is taken out stops working at once. */
function keysInFile(path: string): JWTVerifyGetKey {
  let last: { text: string; keys: JWTVerifyGetKey } | undefined;
  const load = (): JWTVerifyGetKey => {
    try {
      const text = Deno.readTextFileSync(path).replace(/^\ufeff/, "");
      if (last?.text !== text) last = { text, keys: createLocalJWKSet(JSON.parse(text)) };
      return last.keys;
    } catch (error) {
      const isMalformed = error instanceof SyntaxError || error instanceof errors.JWKSInvalid;
      const cause = error instanceof Deno.errors.NotFound
        ? "there is no such file"
        : isMalformed
        ? `it must be JSON of the form {"keys": […]}`
        : messageOf(error);
      throw new KeySetError(`Cannot read the key set ${path} (mcp.oauth.jwks): ${cause}`);
    }
  };
  load();
  return (header, input) => load()(header, input);
}
