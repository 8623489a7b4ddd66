import { program, testNeeding } from "../support/needs.ts";
import { driveOpenttd, openttdFolder } from "../support/openttd.ts";

testNeeding(
  [program("openttd")],
  "an unmodified OpenTTD server is read, spoken in, saved, archived and stopped",
  async () => {
    using folder = openttdFolder();
    await driveOpenttd({ folder });
  },
);
