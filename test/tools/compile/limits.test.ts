import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { MIB } from "../../../kernel/core/config.ts";
import { compile } from "../../../tools/compile/compile.ts";
import { familyOf, listByPs } from "../../../tools/compile/host-processes.ts";
import { runTool } from "../../../tools/compile/run-tool.ts";
import { COMMAND, ROOT, xinuMem } from "../../support/command.ts";
import { COMPILERS, EMPTY_MAIN, enterFolder } from "./workbench.ts";

const AMPLE = { seconds: 60, memoryBytes: 1024 * MIB, fileBytes: 512 * MIB };
/** The name of this header is a macro, so only the compiler finds out what it is. */
const INCLUDES_PIPE = '#define HEADER "pipe"\n#include HEADER\n';
const DOUBLINGS = Array.from({ length: 60 }, (_, n) => `#define M${n + 1}(x) M${n}(M${n}(x))\n`).join("");

function enterFolderWithPipe(files) {
  const folder = enterFolder(files);
  execFileSync("mkfifo", ["pipe"]);
  return folder;
}

/** The processes whose command lines name a folder. */
function processesIn(folder) {
  const lines = execFileSync("ps", ["-A", "-ww", "-o", "args="], { encoding: "utf8" }).split("\n");
  return lines.filter((line) => line.includes(folder));
}

it.each(["/dev/zero", "/dev/stdin", "pipe"])("an include of %s is refused at once", (header) => {
  const folder = enterFolderWithPipe({ "main.c": '#include "my.h"\n', "my.h": `#include "${header}"\n` });
  expect(xinuMem(folder, ["run", "main.c"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`my.h: it includes ${header}, which is a device or a pipe`),
  });
});

for (const { cc, present } of COMPILERS) {
  describe.runIf(present)(`with ${cc}`, () => {
    it.each([
      ["ran for more than 0.5 seconds", INCLUDES_PIPE, { seconds: 0.5 }],
      [
        "needed more than 100 MiB of memory",
        `#define M0(x) x x\n${DOUBLINGS}M60(;)`,
        { memoryBytes: 100 * MIB },
      ],
      ["wrote a file of more than 1 MiB", INCLUDES_PIPE + " ".repeat(MIB), { fileBytes: MIB }],
    ])("a compiler that %s is stopped, with all that it started", async (excess, source, limit) => {
      const scratch = enterFolderWithPipe({ "main.c": source });
      const args = ["-c", "-pipe", `${scratch}/main.c`, "-o", `${scratch}/main.o`];
      expect(await runTool(cc, args, { scratch, limits: { ...AMPLE, ...limit } })).toMatchObject({
        succeeded: false,
        messages: `${cc} ${excess}, which is the limit\n`,
      });
      await expect.poll(() => processesIn(scratch), { timeout: 60_000 }).toEqual([]);
    });

    it("the error names the source and the limit, and no file is left", async () => {
      const folder = enterFolderWithPipe({ "main.c": EMPTY_MAIN, "stuck.c": INCLUDES_PIPE, "tmp/kept": "" });
      await compile(["main.c"], { cc });
      vi.stubEnv("TMPDIR", `${folder}/tmp`);
      vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
      onTestFinished(() => {
        vi.useRealTimers();
        vi.unstubAllEnvs();
      });
      const refusal = compile(["stuck.c"], { cc }).catch((error) => error.message);
      // Opening a pipe to write blocks until its reader has come, and this then keeps the reader waiting.
      const writer = spawn("sh", ["-c", "exec 3>pipe; echo; exec cat"]);
      onTestFinished(() => void writer.kill());
      await once(writer.stdout, "data");
      vi.advanceTimersByTime(30_000);
      expect(await refusal).toMatch(/^cannot compile stuck.c: .* ran for more than 30 seconds, .*\nnote: /);
      expect(readdirSync("tmp")).toEqual(["kept"]);
    });

    it("a signal that ends the command ends a slow compiler too, and no file is left", async () => {
      const folder = enterFolderWithPipe({
        "main.c": EMPTY_MAIN,
        "stuck.c": INCLUDES_PIPE,
        "tmp/kept": "",
        "say.cjs": 'process.on("newListener", (name) => name === "SIGTERM" && setImmediate(console.log));',
      });
      await compile(["main.c"], { cc });
      const args = ["-r", "./say.cjs", COMMAND, "run", `${folder}/stuck.c`, "--cc", cc];
      const command = spawn(process.execPath, args, { env: { ...process.env, TMPDIR: `${folder}/tmp` } });
      onTestFinished(() => void command.kill("SIGKILL"));
      await once(command.stdout, "data");
      command.kill("SIGTERM");
      expect(await once(command, "close")).toEqual([null, "SIGTERM"]);
      await expect.poll(() => processesIn(folder), { timeout: 60_000 }).toEqual([]);
      expect(readdirSync("tmp")).toEqual(["kept"]);
    });

    it("a signal that the library's host listens for, even once, is left to the host", async () => {
      const folder = enterFolderWithPipe({
        "stuck.c": INCLUDES_PIPE + EMPTY_MAIN,
        "main.c": EMPTY_MAIN,
        "host.mjs": `import { writeFileSync } from "node:fs";
          import { runFiles } from ${JSON.stringify(join(ROOT, "dist/index.js"))};
          process.once("SIGTERM", () => {
            console.log(process.listenerCount("SIGTERM"), "other listeners");
            writeFileSync("pipe", "");
          });
          process.on("newListener", (name) => name === "SIGTERM" && process.kill(process.pid, name));
          console.log((await runFiles(["stuck.c"], { cc: "${cc}" })).outcome);`,
      });
      await compile(["main.c"], { cc });
      expect(spawnSync(process.execPath, ["host.mjs"], { cwd: folder, encoding: "utf8" })).toMatchObject({
        stdout: "0 other listeners\ncompleted\n",
        status: 0,
      });
    });
  });
}

it.each([undefined, listByPs])("a process's descendants are found, with their memory (%#)", async (list) => {
  const shell = spawn("sh", ["-c", "exec 3<&0; cat <&3 & echo $!; wait"]);
  onTestFinished(() => void shell.stdin.end());
  const [child] = await once(shell.stdout, "data");
  const family = familyOf(shell.pid, list);
  expect(family.map(({ pid }) => pid)).toEqual([shell.pid, Number(child)]);
  expect(family[0].residentBytes).toBeGreaterThan(16 * 1024);
});
