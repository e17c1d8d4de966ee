// One call, whose arguments ask for any amount of work, must not outlast the limits.
import { expect, test } from "vitest";
import { runC } from "../../support/command.ts";

const withText = (call) => `char text[1 << 20];
process main(void) { memset(text, 'x', sizeof text - 1); ${call}; return OK; }`;

test.each(["fprintf(NULLDEV, text)", 'fprintf(NULLDEV, "%s", text)', "memdump(text)"])(
  "%s stops at the step limit",
  async (call) => {
    const { findings, stats } = await runC(withText(call), { maxSteps: 8e6, check: false });
    expect(findings).toMatchObject([{ kind: "step-limit", line: 2, through: call.split("(")[0] }]);
    expect(stats.steps).toBeLessThan(8.01e6);
  },
);

test("the strings of one call are limited together", async () => {
  const call = 'fprintf(NULLDEV, "%s%s%s%s%s", text, text, text, text, text)';
  const { outcome, findings } = await runC(withText(call), { check: false });
  expect([outcome, findings]).toMatchObject(["limit", [{ kind: "text-limit", line: 2 }]]);
});

test("a string with no end is not read for ever", async () => {
  const source =
    "process main(void) { memset((void *)0x400000, 'x', 5 << 20); return kprintf((char *)0x400000); }";
  expect((await runC(source, { check: false })).findings).toMatchObject([{ kind: "text-limit" }]);
});
