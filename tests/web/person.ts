// What tests of a person's play share: xev as the game, and the person at a channel or in a browser.
import type { Page } from "playwright-core";
import { type HostProcess, startHost } from "../support/host_process.ts";
import { program } from "../support/needs.ts";
import { waitFor } from "../support/wait.ts";
import { openChannel } from "./page_channel.ts";
import { WITH_PAGE } from "./paged_host.ts";

export const XEV_LACKS = [program("Xvfb"), program("xev")];

/** A host whose game is xev, at 300x200. */
export async function xevHost(screen: object = {}, tables: object = {}) {
  const command = ["sh", "-c", "exec stdbuf -oL xev -geometry 300x200 -event keyboard -event mouse >> xev.txt"];
  const manifest = { game: { command }, screen: { kind: "window", ...screen }, ...tables };
  const host = await startHost({ manifest, args: WITH_PAGE });
  const peer = await host.connect();
  await peer.call("screen/look");
  const text = () => host.folder.read("xev.txt") ?? "";
  /** Such as `+w`, `-Shift_L` and `+button1`, without the pairs that the display's own auto-repeat makes. */
  const changes = () => {
    const all = [
      ...text().matchAll(/^(?:Key|Button)(Press|Release) .*\n.*time (\d+).*\n.*(?:keysym \w+, (\w+)\)|button (\d+))/gm),
    ]
      .map(([, way, time, key, button]) => ({
        time,
        name: `${way === "Press" ? "+" : "-"}${key ?? `button${button}`}`,
      }));
    const isRepeat = (at: number) =>
      all[at]?.name[0] === "-" && !all[at].name.includes("button") && all[at + 1]?.time === all[at].time &&
      all[at + 1].name === `+${all[at].name.slice(1)}`;
    return all.filter((_, at) => !isRepeat(at) && !isRepeat(at - 1)).map(({ name }) => name);
  };
  let seen = 0;
  return {
    host,
    peer,
    changes,
    /** Waits for as many changes as are expected since the last time, which must be just those. */
    async gets(expected: string) {
      const count = expected.split(" ").length;
      // The first half of an auto-repeat looks like a release until xev has written the second.
      const areThose = () => changes().slice(seen, seen + count).join(" ") === expected;
      await waitFor(() => `${expected}, and got ${changes().slice(seen).join(" ")}`, areThose);
      seen += count;
    },
    pointsAt: (x: number, y: number) =>
      waitFor(
        `the pointer at ${x}, ${y}`,
        () => new RegExp(`MotionNotify.*\\n.*time \\d+, \\(${x},${y}\\)`).test(text()),
      ),
    status: async () => (await peer.call("host/status")).game,
    [Symbol.asyncDispose]: () => host[Symbol.asyncDispose](),
  };
}

/** A person who has taken the game over, without a browser. */
export async function personAt(host: HostProcess, token?: string, tab?: string) {
  const channel = await openChannel(host, token, tab);
  channel.send({ type: "takeOver" });
  await channel.next("takenOver");
  /** Such as `+Shift +a -a -Shift`. */
  const keys = (changes: string) =>
    changes.split(" ").forEach((it) => channel.send({ type: "key", key: it.slice(1), isDown: it[0] === "+" }));
  return Object.assign(channel, { keys });
}

export async function takeOver(page: Page) {
  await page.locator("#picture:visible, #terminal:visible").click({ position: { x: 3, y: 3 } });
  await page.getByText("You have the game").waitFor();
}

/** Where a pixel of the picture is on the page. */
export async function placeOf(page: Page, x: number, y: number): Promise<[number, number]> {
  const box = (await page.locator("#picture").boundingBox())!;
  const scale = box.width / Number(await page.locator("#picture").getAttribute("width"));
  return [box.x + (x + 0.5) * scale, box.y + (y + 0.5) * scale];
}
