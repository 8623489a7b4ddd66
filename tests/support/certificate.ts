import assert from "node:assert/strict";
import type { Folder } from "./folder.ts";

/** Has openssl write a self-signed `NAME.pem` for "Game", and its `NAME.key`. Returns them as `Deno.serve` takes them. */
export function writeCertificate(folder: Folder, name: string, extensions: string[] = []) {
  const words = `req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=Game -keyout ${name}.key -out ${name}.pem`;
  const args = [...words.split(" "), ...extensions.flatMap((it) => ["-addext", it])];
  assert.ok(new Deno.Command("openssl", { args, cwd: folder.path }).outputSync().success);
  return { cert: folder.read(`${name}.pem`)!, key: folder.read(`${name}.key`)! };
}
