import { servesManifest, type Target } from "../../client/target.ts";
import { findBridges, optionalBridgePath } from "../../gabp/bridge_file.ts";
import { findManifest } from "../../manifest/find.ts";
import type { Manifest } from "../../manifest/manifest.ts";
import { printableLine } from "../../text/printable.ts";
import { commandLine } from "../command_line.ts";
import { note } from "../output/print.ts";
import { noteStyle } from "../output/style.ts";

/** Says so when the chosen host is not the one for this folder, since a call would go to another game. */
export function noteOtherManifest({ manifest }: Target): void {
  const here = findManifest();
  if (manifest === undefined || here === undefined || isServed(here)) return;
  note(noteStyle.yellow(`No host serves this folder's manifest. Using the one for ${printableLine(manifest)}.`));
}

/** Says so when a temporary host is about to launch a game that is running already, or to wait for one in vain. */
export function noteTemporaryHost({ path, adapters, game }: Manifest): void {
  if (path !== undefined && isServed(path)) {
    note(
      noteStyle.yellow("A host already serves this manifest. Leave --manifest out to use it instead of a second one."),
    );
  }
  if (adapters?.port !== undefined && game?.command === undefined) {
    note(
      `A game that you start yourself cannot find a temporary host: run "${commandLine()}", and leave --manifest out here.`,
    );
  }
}

function isServed(manifest: string): boolean {
  const path = optionalBridgePath();
  return path !== undefined && findBridges(path).some(({ bridge }) => servesManifest(bridge, manifest));
}
