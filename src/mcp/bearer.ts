import { OAuthError, OAuthErrorCode } from "@modelcontextprotocol/server";
import type { Gateway, Identity } from "../service/gateway.ts";
import { bearerToken } from "../system/net/loopback_http.ts";
import type { ResourceServer } from "./oauth.ts";

/** Whoever comes without a token where `auth = "none"`. Like the owner, it may do everything. */
const ANONYMOUS: Identity = { name: "anonymous" };

/** How the HTTP endpoint tells who a client is. The host's own tokens always work. */
export interface Authentication {
  isOpenToAll: boolean;
  oauth?: ResourceServer;
}

/** Who has sent a request, and until when the token says so. */
export interface Bearer {
  identity: Identity;
  expiresAt?: number;
}

/** Throws an `OAuthError` for a client that is not let in. */
export async function bearerOf(
  headers: Headers,
  gateway: Gateway,
  { isOpenToAll, oauth }: Authentication,
): Promise<Bearer> {
  const token = bearerToken(headers);
  const identity = token === undefined ? undefined : gateway.identify(token);
  if (identity !== undefined) return { identity };
  if (isOpenToAll) return { identity: ANONYMOUS };
  if (token === undefined || oauth === undefined) {
    const source = oauth === undefined
      ? "the token from the bridge file or GABP_TOKEN, or a role's"
      : "an access token";
    const fault = token === undefined ? "There is no bearer token" : "The token is wrong";
    throw new OAuthError(OAuthErrorCode.InvalidToken, `${fault}: send "Authorization: Bearer TOKEN" with ${source}`);
  }
  const { subject, scopes, expiresAt } = await oauth.verify(token);
  const roles = gateway.roleNames.filter((role) => scopes.includes(role));
  if (roles.length > 0) return { identity: { name: subject, roles }, expiresAt };
  throw new OAuthError(OAuthErrorCode.InsufficientScope, "None of the access token's scopes names a role");
}
