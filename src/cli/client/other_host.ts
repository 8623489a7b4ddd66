import { defaultBridgePath, findBridges } from "../../gabp/bridge_file.ts";
import { servesManifest, type Target } from "../../client/target.ts";
import { findManifest } from "../../manifest/find.ts";
import { note } from "../output/print.ts";
import { printableLine } from "../output/printable.ts";
import { noteStyle } from "../output/style.ts";

/** Says so when the chosen host is not the one for this folder, since a call would go to another game. */
export function noteOtherManifest({ manifest }: Target): void {
  const here = findManifest();
  if (manifest === undefined || here === undefined || isServed(here)) return;
  note(noteStyle.yellow(`No host serves this folder's manifest. Using the one for ${printableLine(manifest)}.`));
}

/** Says so when a temporary host is about to launch a game that is running already. */
export function noteSecondCopy(manifest: string): void {
  if (!isServed(manifest)) return;
  note(
    noteStyle.yellow("A host already serves this manifest. Leave --manifest out to use it instead of a second one."),
  );
}

function isServed(manifest: string): boolean {
  try {
    return findBridges(defaultBridgePath()).some(({ bridge }) => servesManifest(bridge, manifest));
  } catch {
    // There is no home folder to look in.
    return false;
  }
}
