import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { xinuMem } from "../../../support/command.ts";
import { installed } from "../../../support/installed.ts";
import { BARE, boot, DEBUG, edited, functionsOf, kernelWith } from "../../boot/support.ts";

const MAIN = readFileSync(new URL("paging.c", import.meta.url), "utf8");
const FIELD = edited("xinu.h", "int16 prdesc[5];", "int16 prdesc[5]; void *anyname;");
const DROPS_CODE = "pushal; call handler; popal; addl $4, %esp; iret";
const QEMU_FLAGS =
  "-accel tcg -m 16 -nodefaults -nic none -display none -serial file:console.txt -monitor stdio -kernel xinu.elf";
const WITH_ELF = ["qemu.core", "--symbols", "xinu.elf"];

/** A folder with qemu.core and qemu.raw, which are taken once the kernel has printed "stopped". */
async function dumpedByQemu(folder) {
  const qemu = spawn("qemu-system-i386", QEMU_FLAGS.split(" "), {
    cwd: folder,
    stdio: ["pipe", "ignore", "ignore"],
  });
  onTestFinished(() => void qemu.kill("SIGKILL"));
  const output = join(folder, "console.txt");
  await vi.waitUntil(() => existsSync(output) && readFileSync(output, "utf8").includes("stopped"), 30_000);
  qemu.stdin.write('stop\ndump-guest-memory qemu.core\npmemsave 0 0x1000000 "qemu.raw"\nquit\n');
  await once(qemu, "close");
  writeFileSync(join(folder, "xinu.nm"), execFileSync("nm", ["-S", "xinu.elf"], { cwd: folder }));
  return folder;
}

function pager({ stub = DROPS_CODE, flags = BARE, hasField = true } = {}) {
  const files = {
    "stub.S": `.globl stub\nstub: ${stub}\n.section .note.GNU-stack, ""\n`,
    ...(hasField && FIELD),
  };
  return kernelWith(`${hasField ? "#define HAS_FIELD" : ""}\n${MAIN}`, flags, files);
}

const inspecting =
  (folder, dump) =>
  (...flags) =>
    xinuMem(folder, ["inspect", ...dump, ...flags]);

describe.runIf(installed("gcc") && installed("qemu-system-i386"))(
  "a kernel that is stopped in a page fault",
  () => {
    test("shows each process its own pages, in every kind of dump", async () => {
      const folder = await dumpedByQemu(pager());
      boot(folder, ["--no-check", "--dump", "boot.core"]);
      for (const dump of [WITH_ELF, ["qemu.raw", "--symbols", "xinu.nm"], ["boot.core"]]) {
        const inspect = inspecting(folder, dump);
        expect(inspect("--pid", "1", "--hex", "0x1000000:4").stdout).toContain("0x00001111");
        expect(inspect("--hex", "0x1000000:4").stdout).toContain("0x00001112");
        const { stdout } = inspect(
          "--pid",
          "1",
          "--page-tables",
          "--translate",
          "0x1001000",
          "--what",
          "0x1000000",
        );
        expect(stdout).toContain("the directory is at 0x0040c000");
        expect(stdout).toContain("the directory of pid 1, from its entry in proctab, is at 0x0040c000");
        expect(stdout).toContain("the page is not present");
        expect(stdout).toContain("frame 1038, which holds page 0x01000000 of pid 1");
        expect(stdout).not.toMatch(/illegal|does not use/);
      }
      const what = (address) => inspecting(folder, WITH_ELF)("--what", address).stdout;
      expect(what("0x40c010")).toContain("the page directory of pid 1");
      expect(what("0x40d000")).toContain("the page table of pid 1 for 0x01000000 to 0x013fffff");
      expect(what("0x401000")).toContain("the page table of pids 0, 1, 2 for 0x00400000 to 0x007fffff");
    }, 120_000);

    test("asks for --cr3 if procent has no directory", async () => {
      const inspect = inspecting(await dumpedByQemu(pager({ hasField: false })), WITH_ELF);
      const refused = inspect("--pid", "1", "--hex", "0x1000000:4");
      expect([refused.status, refused.stdout]).toEqual([2, ""]);
      expect(refused.stderr).toMatch(/directory of pid 1 is not known.*--cr3 ADDRESS.*0x00414000/);
      expect(inspect("--pid", "1", "--cr3", "0x40c000", "--hex", "0x1000000:4").stdout).toContain(
        "0x00001111",
      );
      expect(inspect("--cr3", "0x7000000", "--page-tables").stderr).toContain("beyond the end of the dump");
      expect(inspect("--cr3", "0x40c000").stderr).toContain("--cr3 goes with");
    }, 120_000);

    test.each([
      ["drops its error code last", BARE, DROPS_CODE],
      ["pops its error code first", BARE, "popl errorcode; pushfl; pushal; call handler; popal; popfl; iret"],
      [
        "makes a frame",
        DEBUG,
        "pushl %ebp; movl %esp, %ebp; pushl 4(%ebp); call handler; leave; addl $4, %esp; iret",
      ],
      [
        "shares its end",
        DEBUG,
        "pushl %ebp; movl %esp, %ebp; pushal; jmp common\n.globl common\ncommon: call handler; hlt",
      ],
    ])(
      "is traced through a stub that %s",
      async (_, flags, stub) => {
        const folder = await dumpedByQemu(pager({ stub, flags }));
        for (const symbols of ["xinu.elf", "xinu.nm"]) {
          const { processes } = JSON.parse(
            inspecting(folder, ["qemu.core", "--symbols", symbols])("--json").stdout,
          );
          // The handler may still be printing.
          expect(functionsOf(processes[2]).slice(-4)).toEqual([
            "handler",
            stub.includes("common") ? "common" : "stub",
            "touch",
            "faulter",
          ]);
          expect(functionsOf(processes[1])).toEqual(["resched", "receive", "main"]);
        }
      },
      120_000,
    );
  },
);

test.runIf(installed("gcc") && installed("qemu-system-i386"))(
  "stock meminit is named as the cause, and is all that is wrong",
  async () => {
    const files = edited(
      "memory.c",
      "addhole(&memlist, end, ramend);",
      `struct memblk *low = addhole(&memlist, end, (char *)0xa0000), *high = low->mnext = (struct memblk *)0x100000;
    *high = (struct memblk){ NULL, ramend - (char *)high };`,
    );
    const folder = await dumpedByQemu(
      kernelWith('process main(void) { kprintf("stopped"); poweroff(); }', DEBUG, files),
    );
    const { stdout, stderr } = inspecting(folder, WITH_ELF)("--json");
    const { heap, problems } = JSON.parse(stdout);
    expect(stderr).toBe("");
    // Only the stacks of the null process and main are in use.
    expect(heap.free).toBe(heap.length - 8192 - 65536);
    expect(problems).toMatchObject([{ kind: "meminit", message: expect.stringMatching(/negative.*cure/) }]);
  },
  120_000,
);
