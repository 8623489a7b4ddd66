import assert from "node:assert/strict";
import { type BrowserContextOptions, chromium as playwright } from "playwright-core";
import { chromium, startChromium } from "../support/chromium.ts";
import { firefox, startFirefox } from "../support/firefox.ts";
import type { HostProcess } from "../support/host_process.ts";
import { type Lack, testNeeding } from "../support/needs.ts";

export { chromium, firefox };

export type BrowserName = "Chromium" | "Firefox";

const PATIENCE_MS = 40_000;

/** The address of a host's page, for its owner unless a token is given. */
export function addressOf(host: HostProcess, token: string = host.bridge.token) {
  return `http://127.0.0.1:${host.bridge.metadata.uiPort}/#token=${encodeURIComponent(token)}`;
}

/** One test for each browser. The body passes the name to `startBrowser`. */
export function testInBrowsers(lacks: Lack[], name: string, body: (browser: BrowserName) => Promise<void>) {
  testNeeding([chromium(), ...lacks], `${name}, in Chromium`, () => body("Chromium"));
  testNeeding([firefox(), ...lacks], `${name}, in Firefox`, () => body("Firefox"));
}

async function connectedChromium() {
  const process = await startChromium();
  const browser = await playwright.connectOverCDP(process.endpoint);
  return { browser, [Symbol.asyncDispose]: () => browser.close().finally(process[Symbol.asyncDispose]) };
}

/** A real browser, for `await using`. Disposal fails if a page has thrown, broken its policy or asked elsewhere. */
export async function startBrowser(name: BrowserName = "Chromium") {
  const started = await (name === "Firefox" ? startFirefox() : connectedChromium());
  const { browser } = started;
  const faults: string[] = [];
  return {
    async open(address: string, options: BrowserContextOptions = {}) {
      const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
      context.setDefaultTimeout(PATIENCE_MS);
      const page = await context.newPage();
      page.on("pageerror", (error) => faults.push(error.stack ?? error.message));
      page.on("console", (it) => /Content.Security.Policy|TrustedHTML/.test(it.text()) && faults.push(it.text()));
      page.on("request", (request) => {
        const { origin, protocol } = new URL(request.url());
        if (protocol !== "data:" && origin.replace(/^ws/, "http") !== new URL(address).origin) {
          faults.push(`A request for ${request.url()}`);
        }
      });
      await page.goto(address);
      return page;
    },
    async [Symbol.asyncDispose]() {
      await started[Symbol.asyncDispose]();
      assert.deepEqual(faults, []);
    },
  };
}
