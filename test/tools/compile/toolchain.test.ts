import {
  chmodSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { readCache, writeCache } from "../../../tools/base/files/cache.ts";
import { compile } from "../../../tools/compile/compile.ts";
import { findProgram } from "../../../tools/compile/find-program.ts";
import { commonFlags } from "../../../tools/compile/flags.ts";
import { installAdvice } from "../../../tools/compile/install-advice.ts";
import { COMPILERS, EMPTY_MAIN, enterFolder } from "./workbench.ts";

const REAL = Object.fromEntries(
  ["gcc", "as", "ld", "clang", "ld.lld"].map((name) => [name, findProgram(name)]),
);
const REAL_PATH = process.env.PATH;
const ARM_GCC = "printf '#define __GNUC__ 13\\n#define __aarch64__ 1\\n#define __ELF__ 1\\n'";

let folder = "";
beforeEach(() => {
  folder = enterFolder({ "main.c": EMPTY_MAIN, log: "" });
  for (const name of ["bin", "tmp"]) mkdirSync(name);
  vi.stubEnv("PATH", join(folder, "bin"));
  vi.stubEnv("TMPDIR", join(folder, "tmp"));
  vi.stubEnv("XINU_MEM_CACHE", join(folder, "cache"));
});
afterEach(() => vi.unstubAllEnvs());

/** Puts a program on the otherwise empty PATH. Each run of it adds its name to the log. */
function install(name, script = `PATH='${REAL_PATH}' exec '${REAL[name]}' "$@"`) {
  writeFileSync(join("bin", name), `#!/bin/sh\necho ${name} >>'${folder}/log'\n${script}\n`, { mode: 0o755 });
}

/** The programs that one compilation starts. */
async function programsRun(options = {}) {
  writeFileSync("log", "");
  await compile(["main.c"], options);
  return readFileSync("log", "utf8").trim().split("\n");
}

describe.runIf(COMPILERS.every(({ present }) => present))("finding a toolchain", () => {
  it("starts only gcc and ld once the cache is warm, and leaves no scratch files", async () => {
    for (const name of ["gcc", "ld", "clang", "ld.lld"]) install(name);
    await programsRun({ cc: "clang" });
    expect((await programsRun()).length).toBeGreaterThan(2);
    expect(await programsRun()).toEqual(["gcc", "ld"]);
    expect(readdirSync("tmp")).toEqual([]);
  });

  it("compiles a course's own file again only when its flags change", async () => {
    for (const name of ["gcc", "ld"]) install(name);
    const course = { name: "unix", source: "unix/unix.c", defines: ["XINU_COURSE_CALLS="] };
    await programsRun({ course });
    expect(await programsRun({ course })).toEqual(["gcc", "ld"]);
    expect(await programsRun({ course, defines: ["X"] })).toEqual(["gcc", "gcc", "ld"]);
  });

  it("passes over an ARM gcc for a cross compiler, and remembers", async () => {
    install("gcc", ARM_GCC);
    await expect(programsRun()).rejects.toThrow(/gcc: this gcc does not make x86 code\n.*\nOn /);
    install("i686-elf-gcc", `PATH='${REAL_PATH}' exec gcc "$@"`);
    install("ld");
    await programsRun();
    expect(await programsRun()).toEqual(["i686-elf-gcc", "ld"]);
  });

  it("sees through a gcc that is clang, and needs a linker for ELF", async () => {
    install("gcc", `case "$1" in -print-prog-name=*) echo ld;; *) exec '${REAL.clang}' "$@";; esac`);
    install("ld", "echo 'ld: unknown option: -m' >&2; exit 1");
    await expect(programsRun()).rejects.toThrow("there is no linker for i386 ELF");
    install("ld.lld");
    expect((await programsRun()).at(-1)).toBe("ld.lld");
  });

  it("fills a cold cache from several runs at once, and recovers from damage or a lost linker", async () => {
    for (const name of ["gcc", "ld", "ld.lld"]) install(name);
    const results = await Promise.all([1, 2, 3, 4].map(() => compile(["main.c"], {})));
    for (const { elf } of results) expect(Buffer.compare(elf, results[0].elf)).toBe(0);
    expect(readdirSync("cache")).toHaveLength(1);

    truncateSync(join("cache", readdirSync("cache")[0]), 5000);
    expect(Buffer.compare((await compile(["main.c"], {})).elf, results[0].elf)).toBe(0);
    rmSync("bin/ld");
    expect((await programsRun()).at(-1)).toBe("ld.lld");
  });
});

it.each([
  ["#!/no/such/shell\n", 0o755, "interpreter"],
  ["#!/bin/sh\n", 0o644, "permission"],
  ["#!/bin/sh\necho libisl is missing >&2; exit 127\n", 0o755, "libisl is missing"],
])("says why a compiler that is there cannot start: %j", async (text, mode, cause) => {
  writeFileSync("bin/gcc", text, { mode });
  await expect(compile(["main.c"], {})).rejects.toThrow(
    new RegExp(`^a C compiler is there, but it cannot start\\n.*${cause}`),
  );
});

it("says what to install when there is no compiler", async () => {
  await expect(compile(["main.c"], {})).rejects.toThrow(/^cannot find a C compiler\n.*\nOn /);
});

it.each([
  ["linux", "x64", "ID=linuxmint\nID_LIKE=ubuntu\n", /^On Debian or Ubuntu: sudo apt install gcc binutils$/],
  ["linux", "arm64", "ID=fedora\n", /^On Fedora: sudo dnf install clang lld$/],
  ["linux", "x64", "ID=arch\n", /^On Arch: sudo pacman -S gcc binutils$/],
  ["linux", "x64", "", /apt.*\n.*dnf.*\n.*pacman/],
  ["darwin", "arm64", "", /brew install/],
  ["win32", "x64", "", /winget install/],
])("gives advice for %s on %s with %j", (platform, arch, osRelease, advice) => {
  expect(installAdvice({ platform, arch, osRelease })).toMatch(advice);
});

it("asks for -fpermissive only of a gcc that has it for C", () => {
  const asks = (majorVersion) =>
    commonFlags({ path: "", family: "gcc", majorVersion }).includes("-fpermissive");
  expect([13, 14, 15].map(asks)).toEqual([false, true, true]);
});

describe("the cache", () => {
  const KEY = { name: ["key"], ingredients: ["flour"] };

  it("misses an entry that is stale or has one bit wrong", () => {
    writeCache(KEY, () => Buffer.alloc(1000));
    expect(readCache(KEY)).toHaveLength(1000);
    expect(readCache({ ...KEY, ingredients: ["flou"] })).toBeUndefined();
    const path = join("cache", readdirSync("cache")[0]);
    writeFileSync(path, readFileSync(path).fill(1, 500, 501));
    expect(readCache(KEY)).toBeUndefined();
  });

  it("honours XDG_CACHE_HOME", () => {
    vi.stubEnv("XINU_MEM_CACHE", "");
    vi.stubEnv("XDG_CACHE_HOME", join(folder, "xdg"));
    writeCache(KEY, () => Buffer.from("text"));
    expect(readdirSync("xdg/xinu-mem")).toHaveLength(1);
  });

  it("falls back to a temporary folder, but only one that is private", () => {
    vi.stubEnv("XINU_MEM_CACHE", join(folder, "main.c", "under-a-file"));
    writeCache(KEY, () => Buffer.from("text"));
    expect(readCache(KEY)?.toString()).toBe("text");
    chmodSync(join("tmp", readdirSync("tmp")[0]), 0o777);
    expect(readCache(KEY)).toBeUndefined();
  });
});
