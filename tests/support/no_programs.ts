// `deno task test:quick` loads this before each test file. `--deny-run` would also forbid asking whether a pid lives.
Object.defineProperty(Deno, "Command", {
  value: function (program: string | URL) {
    throw new Error(
      `A quick test cannot start ${program}: move it to a file of its own, ` +
        "and declare it with testNeeding from tests/support/needs.ts",
    );
  },
});
