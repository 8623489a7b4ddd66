// Makes docs/live-page.png: the live page in Chromium, while a client plays the Doom example.
import { join } from "node:path";
import { GabpClient } from "../src/client/client.ts";
import type { JsonObject } from "../src/text/json.ts";
import { Folder } from "../tests/support/folder.ts";
import { startHost } from "../tests/support/host_process.ts";
import { addressOf, startBrowser } from "../tests/web/browser.ts";
import { BuildError, ROOT, runScript, typedPath } from "./build/script.ts";

const USAGE = `Usage: deno task page-picture [--output FILE] [--theme dark|light]

Needs chromium, chocolate-doom, freedoom and Xvfb. The default file is docs/live-page.png.`;

const CALLS: [tool: string, args: JsonObject][] = [
  ["screen/look", {}],
  ["screen/press", { keys: ["Escape"] }],
  ["screen/press", { keys: ["Enter", "Enter", "Enter"] }],
  ["screen/wait", { until: "timeout", timeout: 1.5 }],
  ["screen/press", { keys: ["Up"], hold: 1.2 }],
  ["screen/press", { keys: ["Up"], hold: 0.6 }],
  ["screen/press", { keys: ["Control"] }],
];

await runScript(USAGE, ["output", "theme"], async ({ output, theme = "dark" }) => {
  if (theme !== "dark" && theme !== "light") throw new BuildError(`--theme is "dark" or "light"`, 2);
  const path = output === undefined ? join(ROOT, "docs", "live-page.png") : typedPath(output);
  using folder = Folder.copyOf(join(ROOT, "examples", "doom"));
  await using host = await startHost({ folder, args: ["serve", "--ui-port", "0"] });
  const { port, bridge: { token } } = host;
  const agent = await GabpClient.connect({ port, token, clientInfo: { name: "agent", version: "1" } });
  try {
    for (const [tool, args] of CALLS) await agent.callTool(tool, args);
    await using browser = await startBrowser();
    const page = await browser.open(addressOf(host), { viewport: { width: 1280, height: 780 }, colorScheme: theme });
    await page.locator("#picture").waitFor();
    await page.locator(".thumbnail[src^='data:image/png']").nth(CALLS.length - 1).waitFor();
    const top = (await page.locator("#log").boundingBox())!.y;
    for (const line of await page.locator("#log .line").all()) {
      const [box, text] = [(await line.boundingBox())!, await line.innerText()];
      if (box.y + box.height > top && (/(^|\s)\/\w/.test(text) || text.includes(token))) {
        throw new BuildError(`The picture would show a path or the token: ${text}`, 1);
      }
    }
    await page.screenshot({ path });
  } finally {
    await agent.close();
  }
  return path;
});
