import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Login } from "../../src/console/login.ts";
import { cuts, hostileText, RUNS } from "../support/property.ts";

const STEPS = [{ expect: "Name:", send: "admin" }, { expect: "Password:", send: "sesame" }, { expect: "Welcome" }];

/** Tells the login a text as a connection does: each whole line, and after each piece the line so far. */
function tell(login: Login, text: string, sizes: number[]) {
  let unfinished = "";
  for (let at = 0, turn = 0; at < text.length; turn++) {
    const lines = (unfinished + text.slice(at, at += sizes[turn % sizes.length])).split("\n");
    unfinished = lines.pop()!;
    for (const line of lines) login.hear(line, true);
    login.hear(unfinished, false);
  }
}

Deno.test("a login sends each line when it is asked for, however the server's words are split", async () => {
  const noise = fc.string({ unit: fc.constantFrom(..."xyz .:\n") });
  await fc.assert(
    fc.property(fc.tuple(noise, noise, noise), cuts, (noises, sizes) => {
      const sent: string[] = [];
      const login = new Login(STEPS, (line) => sent.push(line));
      for (const [step, { expect }] of STEPS.entries()) {
        assert.deepEqual([sent, login.isDone], [["admin", "sesame"].slice(0, step), false]);
        tell(login, `${noises[step]}${expect}\n`, sizes);
      }
      assert.deepEqual([login.isDone, login.complaint], [true, undefined]);
    }),
    RUNS,
  );
});

Deno.test("whatever a server says, no line of a login is sent twice or out of turn", async () => {
  const words = fc.array(fc.oneof(hostileText, fc.constantFrom("Name:", "Password:", "Wrong password", "\n")));
  await fc.assert(
    fc.property(words, cuts, (words, sizes) => {
      const sent: string[] = [];
      const text = words.join("");
      tell(new Login(STEPS, (line) => sent.push(line)), text, sizes);
      assert.deepEqual(sent, ["admin", "sesame"].slice(0, sent.length));
      assert.ok(sent.length < 2 || /Name:[^]*Password:/.test(text));
    }),
    RUNS,
  );
});
