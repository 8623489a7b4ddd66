import { exportJWK, generateKeyPair, type JWTPayload, SignJWT } from "jose";

export const OAUTH = { issuer: "https://login.example", audience: "https://game.example/mcp", jwks: "keys.json" };

/** A stand-in for an authorization server: a key, and tokens signed with it. */
export async function createIssuer(alg = "ES256") {
  const { publicKey, privateKey } = await generateKeyPair(alg);
  const usual = { iss: OAUTH.issuer, aud: OAUTH.audience, sub: "ada", scope: "openid viewer" };
  return {
    keySet: JSON.stringify({ keys: [{ ...await exportJWK(publicKey), kid: "one" }] }),
    token: (claims: JWTPayload = {}) =>
      new SignJWT({ ...usual, exp: Date.now() / 1000 + 600, ...claims }).setProtectedHeader({ alg, kid: "one" })
        .sign(privateKey),
  };
}
