import { delay } from "../../../src/system/delay.ts";
import { chromium, startBrowser } from "../../../tests/web/browser.ts";
import { interleaved, row } from "../comparison.ts";
import { Load } from "../load.ts";
import { milliseconds } from "../measurements.ts";
import { Server, TOKEN } from "../servers.ts";

/** The browser shares the cores with the host, the game and the client, so its work counts too. */
export async function page(): Promise<void> {
  const lack = chromium();
  if (lack !== undefined) throw new Error(lack);
  await using browser = await startBrowser();
  await using host = await Server.host();
  using load = await Load.connect(host);
  const { url } = await load.request<{ url: string }>("page/open", "{}");

  async function compare(work: string, count: number, width: number): Promise<void> {
    const rate = async (): Promise<number> => {
      // A tab that has just been opened or closed keeps the browser busy for a moment.
      await delay(2000);
      return count / await milliseconds(() => load.addMany(count, width)) * 1000;
    };
    const watched = async (): Promise<number> => {
      const tab = await browser.open(`${new URL(url).origin}/#token=${TOKEN}`);
      await tab.locator("#game-state").waitFor();
      const measured = await rate();
      await load.call("bench/echo", `{"text":"the end of the round"}`);
      await tab.locator("#calls .call:last-child", { hasText: "the end of the round" }).waitFor();
      await tab.goto("about:blank");
      await tab.context().close();
      return measured;
    };
    row(`${work}, with a page open, against none`, await interleaved(watched, rate), "/s", "≥", 0.9);
  }
  await compare("Small calls, 64 in flight", 300_000, 64);
  await compare("Small calls, one at a time", 20_000, 1);
}
