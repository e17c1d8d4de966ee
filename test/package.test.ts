// Installs the package elsewhere, as users do, and runs a C and a TypeScript program with it.
import { execFile } from "node:child_process";
import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { FAREWELL, folderWith, ROOT } from "./support/command.ts";
import { installed } from "./support/installed.ts";

// An install can take a minute, and the test runner must be able to talk to this worker meanwhile.
const sh = async (cwd, program, ...args) => (await promisify(execFile)(program, args, { cwd })).stdout;
const QUIET = ["--prefer-offline", "--no-audit", "--no-fund"];

const USER = {
  "package.json": '{ "type": "module" }',
  "main.c": '#include <xinu.h>\nprocess main(void) { kprintf("C %d", getpid()); return OK; }',
  "main.ts": `import type { System } from "xinu-mem";
    export default function* main(sys: System) { yield* sys.kprintf("TS %d", yield* sys.getpid()); }`,
  "library.js": 'import { boot } from "xinu-mem"; console.log(boot().getmem(8));',
};

/** A git repository that holds the working tree, with nothing built. */
async function repository() {
  const folder = folderWith();
  const files = await sh(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of files.split("\0"))
    if (file && !file.startsWith("test/") && existsSync(join(ROOT, file)))
      cpSync(join(ROOT, file), join(folder, file));
  await sh(folder, "git", "init", "-q");
  await sh(folder, "git", "add", ".");
  await sh(
    folder,
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.com",
    "commit",
    "-qm",
    "test",
  );
  return folder;
}

async function tarball() {
  const folder = await repository();
  await sh(folder, "npm", "ci", ...QUIET);
  return join(folder, (await sh(folder, "npm", "pack", "--silent")).trim().split("\n").at(-1));
}

test.skipIf(!installed("gcc") || !installed("git")).each([
  ["npm pack", tarball],
  ["a git URL", async () => `git+${pathToFileURL(await repository())}`],
])("installed from %s, it runs C and TypeScript", { timeout: 300_000 }, async (_, source) => {
  const user = folderWith(USER);
  await sh(user, "npm", "install", ...QUIET, await source());
  expect(await sh(user, "npx", "--no", "xinu-mem", "run", "main.c")).toBe(`C 2${FAREWELL}`);
  expect(await sh(user, "npx", "--no", "xinu-mem", "run", "main.ts")).toBe(`TS 2${FAREWELL}`);
  // These need the parts that lie outside the bundle: the exercises, the test worker and the page's script.
  await sh(user, "npx", "--no", "xinu-mem", "exercise", "first-fit", "--solution");
  await sh(user, "npx", "--no", "xinu-mem", "run", "main.c", "--report", "page.html");
  expect(await sh(user, "npx", "--no", "xinu-mem", "test", "main.c", "--update")).toContain("main.c");
  expect(await sh(user, "node", "library.js")).toBe(`${0x100000}\n`);
  for (const map of ["run.cjs.map", "index.js.map"])
    expect(existsSync(join(user, "node_modules/xinu-mem/dist", map)), map).toBe(true);
  const tsc = join(ROOT, "node_modules/.bin/tsc");
  expect(
    await sh(user, tsc, "--noEmit", "--strict", "--module", "nodenext", "--target", "es2022", "main.ts"),
  ).toBe("");
});
