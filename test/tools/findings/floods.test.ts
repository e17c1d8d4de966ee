import { expect, test } from "vitest";
import { runC } from "../../support/command.ts";

test("a run through zeros is one finding, not one for each instruction", async () => {
  const source = 'process main(void) { asm("xor %eax, %eax; mov $0x200000, %ecx; jmp *%ecx"); }';
  const { findings } = await runC(source, { maxSteps: 20_000 });
  expect(findings).toMatchObject([
    { message: "jump to 0x00200000, which is not code", count: 1 },
    { kind: "step-limit" },
  ]);
});

test("past 100 findings of a kind the rest are counted, and other kinds still show", async () => {
  const { findings } = await runC(`process main(void) {\n${"*(int *)0 = 1;\n".repeat(130)} panic("end"); }`);
  expect(findings.slice(98)).toMatchObject([
    { count: 1 },
    { count: 31, notes: expect.arrayContaining([expect.stringContaining("count as repeats")]) },
    { kind: "panic" },
  ]);
});
