import { firefox as playwright } from "playwright-core";
import { findProgram } from "../../src/system/process/find_program.ts";
import { Folder } from "./folder.ts";
import type { Lack } from "./needs.ts";

const found = () => ["firefox-esr", "firefox"].map((name) => findProgram(name, ".")).find((it) => it !== undefined);

/** No traffic of its own: it resolves no name, and reports, updates and checks nothing. */
const PREFERENCES = {
  "network.dns.disabled": true,
  "network.trr.mode": 5,
  "network.proxy.type": 0,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "app.update.enabled": false,
  "app.normandy.enabled": false,
  "extensions.update.enabled": false,
  "media.gmp-manager.updateEnabled": false,
  "browser.region.network.url": "",
  "browser.safebrowsing.malware.enabled": false,
  "browser.safebrowsing.phishing.enabled": false,
  "datareporting.healthreport.uploadEnabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "datareporting.usage.uploadEnabled": false,
  "toolkit.telemetry.enabled": false,
  "dom.push.connection.enabled": false,
};

export function firefox(): Lack {
  return found() === undefined ? "firefox-esr is not installed" : undefined;
}

/** Starts a stock Firefox without a window, for `await using`. Playwright drives it over WebDriver BiDi. */
export async function startFirefox() {
  const home = new Folder();
  const browser = await playwright.launch({
    channel: "moz-firefox",
    executablePath: found(),
    firefoxUserPrefs: PREFERENCES,
    env: { PATH: Deno.env.get("PATH")!, HOME: home.path },
  });
  return {
    browser,
    async [Symbol.asyncDispose]() {
      await browser.close();
      home[Symbol.dispose]();
    },
  };
}
