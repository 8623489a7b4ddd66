import assert from "node:assert/strict";
import { manifestPrompt } from "../../src/manifest/prompt.ts";

Deno.test("a prompt's text is one message from the user, with its arguments as they are", () => {
  const prompt = manifestPrompt("plan", { params: { goal: "string" }, text: "Plan how to {{goal}}." });
  assert.deepEqual(prompt.render({ goal: "{{env.HOME}}" }), [{ role: "user", text: "Plan how to {{env.HOME}}." }]);
  assert.throws(() => prompt.readArguments({}), /"goal" is missing/);
});

Deno.test("in a prompt's resource, a value is one piece of the URI unless it stands alone", () => {
  const messages = [{ resource: "gabp://game/saves/{{x}}" }, { role: "assistant" as const, resource: "{{x}}" }];
  assert.deepEqual(manifestPrompt("review", { params: { x: "string" }, messages }).render({ x: "a:b/c" }), [
    { role: "user", uri: "gabp://game/saves/a%3Ab%2Fc" },
    { role: "assistant", uri: "a:b/c" },
  ]);
});
