import { describe, expect, test } from "vitest";
import { NO_COMPILER, runCourse } from "./run-course.ts";

/** Runs `body` as pid 5, and then `after` in main, which has waited for it. */
async function run(body, options = {}, after = "") {
  const source = `#include <xinu.h>
  #include <paging.h>
  #define PAGES(n) ((n) * PAGE_SIZE)
  #define SAY(value) kprintf("%d ", value)
  #define SHOW(value) kprintf("%x ", value)
  void work(void) { ${body} }
  process main(void) {
    resume(vcreate(work, INITSTK, 1, "work", 0));
    pid32 child = receive();
    ${after}
  }`;
  return (await runCourse("ece565", source, options)).printed;
}

const REFILL = `char *a = vmalloc(PAGES(2)), *b = vmalloc(1);
  SHOW(a); SHOW(b);
  vfree(a, PAGES(2));
  SHOW(vmalloc(1));
  SAY(allocated_virtual_pages(currpid));`;

describe.skipIf(NO_COMPILER)("ece565", () => {
  test("vmalloc is first fit, in whole pages", async () => {
    expect(await run(`${REFILL} SAY(XINU_PAGES);`)).toBe("2000000 2002000 2000000 8194 8192");
  });

  test.each(["ECE465", "ECE492"])(
    "with %s it is next fit, above the kernel, the tables and the frames",
    async (macro) => {
      const body = `${REFILL} SAY(XINU_PAGES); SAY(XINU_PAGES + MAX_PT_SIZE + MAX_FFS_SIZE);`;
      expect(await run(body, { defines: [macro] })).toBe("6400000 6402000 6403000 25602 8192 25600");
    },
  );

  test("a page takes a frame when it is touched, and exit gives it back", async () => {
    const body = `char *p = vmalloc(PAGES(9));
      SAY(free_ffs_pages());
      p[0] = p[1] = p[PAGES(8)] = 1;
      SAY(free_ffs_pages()); SAY(used_ffs_frames(currpid));`;
    expect(await run(body, {}, "SAY(free_ffs_pages());")).toBe("16384 16382 2 16384");
  });

  test("vmalloc fails beyond the address space, and beyond the pool of tables", async () => {
    // The second fits the address space exactly, but needs 1016 tables on top of the kernel's.
    const body =
      "SAY(vmalloc(PAGES(1048575u))); SAY(vmalloc(PAGES(1048575u - 8192))); SHOW(vmalloc(PAGES(500000u)));";
    expect(await run(body)).toBe("-1 -1 2000000");
  });

  test("vfree may span allocations, and frees nothing if a page is not allocated", async () => {
    const body = `char *p = vmalloc(PAGES(2));
      vmalloc(PAGES(3));
      SAY(vfree(p, PAGES(6))); SAY(allocated_virtual_pages(currpid));
      SAY(vfree(p, PAGES(5))); SAY(allocated_virtual_pages(currpid));`;
    expect(await run(body)).toBe("-1 8197 1 8192");
  });

  test("an illegal address prints the course's line, and the parent gets its message", async () => {
    const body = "vmalloc(1)[PAGE_SIZE] = 1; SAY(0);";
    expect(await run(body, {}, "SAY(child);")).toBe("P5:: SEGMENTATION_FAULT\n5");
    expect(await run(body, { defines: ["MAIN_PID=5"] })).toBe("P6:: SEGMENTATION_FAULT");
  });

  test("the clock rests past its victim, a page keeps its slot, and debug_swapping counts down", async () => {
    const body = `char *p = vmalloc(PAGES(3));
      debug_swapping = 3;
      for (int i = 0; i < 3; i++) p[PAGES(i)] = 7 + i;
      SAY(p[0]); SAY(used_swap_frames(currpid));
      SAY(p[PAGES(1)]); SAY(MAX_SWAP_SIZE - free_swap_pages());`;
    expect((await run(body, { frames: 2 }, "SAY(free_swap_pages());")).split("\n")).toEqual([
      "eviction:: FFS frame 0x0, swap frame 0x0 copy",
      "eviction:: FFS frame 0x1, swap frame 0x1 copy",
      "swapping:: swap frame 0x0, FFS frame 0x1",
      "7 2 8 3 32768",
    ]);
  });
});
