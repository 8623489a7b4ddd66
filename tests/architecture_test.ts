import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { DEFAULT_LIMITS } from "../src/host/limits.ts";
import { ROOT } from "./support/paths.ts";

const BASE = ["text", "schema", "system"];
const MAY_IMPORT: Record<string, string[]> = {
  text: [],
  schema: ["text"],
  system: ["text"],
  host: BASE,
  manifest: [...BASE, "host"],
  actions: [...BASE, "host", "manifest"],
  game: [...BASE, "host", "manifest"],
  audit: [...BASE, "host", "manifest"],
  gabp: [...BASE, "host"],
  mcp: [...BASE, "host"],
  demo: [...BASE, "gabp"],
};

const filesIn = (folder: string, ending: string) =>
  readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(ROOT, folder, String(name))).filter((it) =>
    it.endsWith(ending)
  );

Deno.test("each folder of the source imports only from those below it", () => {
  const wrong = Object.entries(MAY_IMPORT).flatMap(([folder, allowed]) =>
    filesIn(`src/${folder}`, ".ts").flatMap((file) =>
      [...Deno.readTextFileSync(file).matchAll(/(?:from |import\()"(\.[^"]+)"/g)]
        .map(([, path]) => relative(join(ROOT, "src"), join(dirname(file), path)))
        .filter((path) => ![folder, ...allowed, "..", "version.ts"].includes(path.split("/")[0]))
        .map((path) => `${relative(ROOT, file)} imports ${path}`)
    )
  );
  assert.deepEqual(wrong, []);
});

Deno.test("every link between the docs leads to a file, and to a heading in it", () => {
  const headings = (file: string) =>
    [...Deno.readTextFileSync(file).matchAll(/^#+ (.*)/gm)].map(([, text]) =>
      text.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")
    );
  const broken = [join(ROOT, "README.md"), ...filesIn("docs", ".md")].flatMap((file) =>
    [...Deno.readTextFileSync(file).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]+))?\)/g)].filter(
      ([, path, anchor]) => {
        const target = path === "" ? file : join(dirname(file), path);
        return !existsSync(target) || (anchor !== undefined && !headings(target).includes(anchor));
      },
    ).map(([link]) => `${relative(ROOT, file)}: ${link}`)
  );
  assert.deepEqual(broken, []);
});

Deno.test("the table of limits has every limit", () => {
  const listed = [...Deno.readTextFileSync(join(ROOT, "docs/limits.md")).matchAll(/^\| `(\w+)`/gm)].map(([, key]) =>
    key
  );
  assert.deepEqual(listed.sort(), Object.keys(DEFAULT_LIMITS).sort());
});
