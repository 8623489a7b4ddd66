import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { writeCertificate } from "../support/certificate.ts";
import { executable, installExecutable } from "../support/executable.ts";
import { Folder } from "../support/folder.ts";
import { startHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { assertError, BAD_ARGUMENTS, FAILED } from "./errors.ts";

const LOOPBACK = { hostname: "127.0.0.1", port: 0, onListen() {} };

Deno.test("a password reaches the server as it is, from http.auth or the URL, and stays out of errors", async () => {
  await using web = Deno.serve(LOOPBACK, (request) => {
    const header = request.headers.get("authorization")!;
    const pair = Buffer.from(header.slice("Basic ".length), "base64").toString();
    return request.url.endsWith("/deny") ? new Response(`${header} ${pair}`, { status: 401 }) : new Response(pair);
  });
  const at = `127.0.0.1:${web.addr.port}`;
  const password = "t#ll%41/o@k:é?";
  const auth = { user: "admin", password: "{{env.PASSWORD}}" };
  const pairs = {
    "a/auth": [{ url: `http://${at}/`, auth }, `admin:${password}`],
    "a/variable": [{ url: `http://admin:{{env.PASSWORD}}@${at}/` }, `admin:${password}`],
    "a/written": [{ url: `http://admin:tall#o@k%@${at}/` }, "admin:tall#o@k%"],
    "a/escaped": [{ url: `http://admin:tall%23oak@${at}/` }, "admin:tall#oak"],
    "a/token": [{ url: `http://token@${at}/` }, "token:"],
  } as const;
  const tools = {
    ...Object.fromEntries(Object.entries(pairs).map(([name, [http]]) => [name, { http }])),
    "b/auth": { http: { url: `http://${at}/deny`, auth } },
    "b/written": { http: { url: `http://admin:tall%23oak@${at}/deny` } },
    "b/as": { params: { who: "string" }, http: { url: `http://${at}/`, auth: { ...auth, user: "{{who}}" } } },
  };
  await using host = await startHost({ manifest: { tools }, env: { PASSWORD: password } });
  const peer = await host.connect();
  for (const [name, [, text]] of Object.entries(pairs)) assert.deepEqual(await peer.call(name), { text });
  for (const name of ["b/auth", "b/written"]) {
    await assertError(peer.callError(name), FAILED, /HTTP 401.*"Basic \[hidden\] admin:\[hidden\]"/);
  }
  await assertError(peer.callError("b/as", { who: "root:guess" }), BAD_ARGUMENTS, /must not hold ":"/);
});

/** A server with a self-signed certificate for another name, and a second certificate beside it. */
function selfSigned() {
  const folder = new Folder();
  const own = writeCertificate(folder, "own");
  writeCertificate(folder, "other");
  const requests: string[] = [];
  const web = Deno.serve(
    { ...LOOPBACK, ...own },
    async (request) => {
      const { pathname } = new URL(request.url);
      requests.push(pathname);
      if (pathname === "/moved") return new Response(null, { status: 307, headers: { location: "/api" } });
      if (pathname === "/empty") return new Response(null, { status: 204 });
      return Response.json({ method: request.method, body: await request.text() });
    },
  );
  const tool = (path: string, certificate?: string) => ({
    http: { url: `https://127.0.0.1:${web.addr.port}${path}`, certificate, json: { name: "Zoë" } },
  });
  const dispose = async () => {
    await web.shutdown();
    folder[Symbol.dispose]();
  };
  return { folder, requests, tool, [Symbol.asyncDispose]: dispose };
}

testNeeding([program("openssl")], "http.certificate trusts that certificate and no other", async () => {
  await using server = selfSigned();
  const { folder, tool } = server;
  const tools = {
    "a/own": tool("/moved", "own.pem"),
    "a/empty": tool("/empty", "own.pem"),
    "a/other": tool("/never", "other.pem"),
    "a/none": tool("/never"),
    "a/key": tool("/never", "own.key"),
    "a/missing": tool("/never", "missing.pem"),
  };
  await using host = await startHost({ manifest: { tools }, folder });
  const peer = await host.connect();
  assert.deepEqual(await peer.call("a/own"), { method: "POST", body: '{"name":"Zoë"}' });
  assert.deepEqual(await peer.call("a/empty"), { text: "" });
  await assertError(peer.callError("a/other"), FAILED, /not the one that http\.certificate names/);
  await assertError(peer.callError("a/none"), FAILED, /name its file in http\.certificate/);
  await assertError(peer.callError("a/key"), FAILED, /holds no "BEGIN CERTIFICATE"/);
  await assertError(peer.callError("a/missing"), FAILED, /"missing\.pem", which does not exist/);
  assert.deepEqual(server.requests, ["/moved", "/api", "/empty"]);
});

testNeeding(
  [program("openssl"), executable()],
  "an executable checks a certificate, or names the way that can",
  async () => {
    await using server = selfSigned();
    const tools = { "a/other": server.tool("/never", "other.pem"), "a/none": server.tool("/never") };
    await using host = await startHost({ manifest: { tools }, ...installExecutable(server.folder) });
    const peer = await host.connect();
    await assertError(peer.callError("a/other"), FAILED, /is not the one|embeds Deno 1\.41, so use the npm package/);
    await assertError(peer.callError("a/none"), FAILED, /name its file in http\.certificate/);
    assert.deepEqual(server.requests, []);
  },
);
