import { SignJWT, UnsecuredJWT } from "jose";
import assert from "node:assert/strict";
import { runHost, startHost } from "../support/host_process.ts";
import { Agent, ERAS, exchange, INITIALIZE, mcpUrl } from "./agent.ts";
import { createIssuer, OAUTH } from "./issuer.ts";

const roles = { viewer: { allow: ["host/status"] }, waiter: { allow: ["host/wait"] } };
const manifestWith = (settings: object = {}) => ({ roles, mcp: { port: 0, oauth: { ...OAUTH, ...settings } } });
const as = (token: string) => ({ Authorization: `Bearer ${token}` });

Deno.test("the endpoint is an OAuth resource server", async (t) => {
  const issuer = await createIssuer();
  await using host = await startHost({ manifest: manifestWith(), files: { "keys.json": issuer.keySet } });
  const statusWith = async (token: string) => (await exchange(host, INITIALIZE, as(token))).status;

  await t.step("a client without a token is led to the metadata", async () => {
    const { status, headers } = await exchange(host, INITIALIZE, { Authorization: "" });
    const path = "/.well-known/oauth-protected-resource/mcp";
    assert.equal(status, 401);
    assert.ok(headers.get("www-authenticate")!.includes(`resource_metadata="https://game.example${path}"`));
    assert.deepEqual(await (await fetch(new URL(path, mcpUrl(host)))).json(), {
      resource: OAUTH.audience,
      authorization_servers: [OAUTH.issuer],
      scopes_supported: ["viewer", "waiter"],
      bearer_methods_supported: ["header"],
    });
  });

  await t.step("scopes are roles, and add up", async () => {
    for (const era of ERAS) {
      await using viewer = await Agent.overHttp(host, await issuer.token(), { era });
      assert.deepEqual(await viewer.toolNames(), ["host_status"]);
      const token = await issuer.token({ scope: undefined, scp: ["viewer", "waiter"] });
      await using both = await Agent.overHttp(host, token, { era });
      assert.deepEqual(await both.toolNames(), ["host_status", "host_wait"]);
    }
    assert.equal(await statusWith(await issuer.token({ sub: "owner", scope: "openid owner" })), 403);
    assert.equal(await statusWith(host.bridge.token), 200);
  });

  await t.step("a token at fault is refused", async () => {
    const claims = { iss: OAUTH.issuer, aud: OAUTH.audience, sub: "ada", scope: "viewer", exp: 2 ** 32 };
    const tokens = [
      await issuer.token({ iss: "https://other.example" }),
      await issuer.token({ aud: "https://other.example/mcp" }),
      await issuer.token({ exp: 1 }),
      await issuer.token({ exp: undefined }),
      await issuer.token({ nbf: 2 ** 32 }),
      await issuer.token({ sub: undefined }),
      await (await createIssuer()).token(),
      await new SignJWT(claims).setProtectedHeader({ alg: "HS256" }).sign(new TextEncoder().encode(issuer.keySet)),
      new UnsecuredJWT(claims).encode(),
      "nonsense",
    ];
    for (const token of tokens) assert.equal(await statusWith(token), 401, token);
  });

  await t.step(
    "a session goes on with a fresh token, and not with another subject's or with fewer scopes",
    async () => {
      const opening = await exchange(host, INITIALIZE, as(await issuer.token({ scope: "viewer waiter" })));
      const session = { "Mcp-Session-Id": opening.headers.get("mcp-session-id")! };
      const ping = async (claims: Record<string, string>) =>
        (await exchange(host, { jsonrpc: "2.0", id: 1, method: "ping" }, {
          ...session,
          ...as(await issuer.token(claims)),
        }))
          .status;
      assert.equal(await ping({ scope: "waiter viewer" }), 200);
      assert.equal(await ping({ scope: "viewer waiter", sub: "bob" }), 404);
      assert.equal(await ping({ scope: "viewer" }), 404);

      // Clocks may differ by five seconds, so this token has two left.
      const dying = await issuer.token({ scope: "viewer waiter", exp: Date.now() / 1000 - 3 });
      const stream = await fetch(mcpUrl(host), { headers: { ...session, ...as(dying), Accept: "text/event-stream" } });
      await stream.text();
      assert.equal(await statusWith(dying), 401);
    },
  );

  await t.step("a key that is taken out of the file stops working", async () => {
    const next = await createIssuer("RS256");
    host.folder.write("keys.json", next.keySet);
    assert.deepEqual([await statusWith(await issuer.token()), await statusWith(await next.token())], [401, 200]);
  });
});

Deno.test("the key set can be a URL, and nobody gets in while it cannot be had", async () => {
  const issuer = await createIssuer("RS256");
  let isUp = false;
  await using keys = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response(issuer.keySet, { status: isUp ? 200 : 500 }),
  );
  await using host = await startHost({ manifest: manifestWith({ jwks: `http://127.0.0.1:${keys.addr.port}/keys` }) });
  assert.equal((await exchange(host, INITIALIZE, as(await issuer.token()))).status, 503);
  await host.said(/Cannot get the key set/);
  isUp = true;
  assert.equal((await exchange(host, INITIALIZE, as(await issuer.token()))).status, 200);
});

Deno.test("settings that could never work stop the start", async () => {
  const cases: [object, RegExp][] = [
    [{}, /keys.json \(mcp.oauth.jwks\): there is no such file/],
    [{ jwks: "gabp.json" }, /must be JSON of the form/],
    [{ jwks: "http://login.example/keys" }, /jwks must be an https URL/],
    [{ issuer: "login" }, /issuer must be an https URL/],
  ];
  await Promise.all(cases.map(async ([settings, message]) => {
    const { code, stderr } = await runHost({ manifest: manifestWith(settings) });
    assert.equal(code, 2);
    assert.match(stderr, message);
  }));
});
