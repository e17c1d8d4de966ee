import { setTimeout } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { installed } from "../../support/installed.ts";
import { boot, kernelWith, outputOnQemu, startBoot } from "./support.ts";

/** Answers each line, until one starts with a full stop. `after` is a number to print with the answer. */
const answering = (after) => `process main(void) {
  char line[64];
  int32 length;
  sleepms(20);
  do {
    kprintf("> ");
    for (length = 0; (line[length] = getc(CONSOLE)) != '\\n'; length++);
    line[length] = '\\0';
    kprintf("[%s] %u\\n", line, ${after});
  } while (line[0] != '.');
}`;
const TEXT = "one\n\ncafé au lait\n.\n";
const ANSWERS = "> [one] 3\n> [] 0\n> [café au lait] 13\n> [.] 1\n";

describe.skipIf(!installed("gcc"))("piped input", () => {
  test.skipIf(!installed("qemu-system-i386"))("is read as it is on QEMU", () => {
    const folder = kernelWith(answering("length"));
    expect(outputOnQemu(folder, TEXT)).toBe(ANSWERS);
    expect(boot(folder, [], TEXT)).toMatchObject({ outcome: "completed", stdout: ANSWERS, stderr: "" });
  });

  test.each([
    ["CRLF", TEXT.replaceAll("\n", "\r\n")],
    ["a byte-order mark", `\ufeff${TEXT}`],
    ["UTF-16 with CRLF", Buffer.from(`\ufeff${TEXT.replaceAll("\n", "\r\n")}`, "utf16le")],
    ["no last line end", TEXT.trimEnd()],
  ])("is the same with %s", (_, input) => {
    expect(boot(kernelWith(answering("length")), [], input).stdout).toBe(ANSWERS);
  });

  test("comes at the same simulated times, however slowly it is written", async () => {
    const folder = kernelWith(answering("milliseconds"));
    const { child, prints, ended } = startBoot(folder, []);
    await prints("stdout", /> /);
    for (const piece of TEXT.match(/.{1,5}/gs)) {
      await setTimeout(50);
      child.stdin.write(piece);
    }
    child.stdin.end();
    const { stdout } = await ended;
    expect(stdout.replace(/ \d+$/gm, "")).toBe(ANSWERS.replace(/ \d+$/gm, ""));
    expect(boot(folder, [], TEXT).stdout).toBe(stdout);
    expect(boot(folder, ["--no-check"], TEXT).stdout).toBe(stdout);
  });

  test("loses nothing, though it is far longer than the kernel's buffer", () => {
    const lines = Array.from({ length: 200 }, (_, index) => `line ${index}`);
    const { outcome, stdout } = boot(kernelWith(answering("length")), [], lines.join("\n"));
    expect(outcome).toBe("idle");
    expect(stdout).toBe(`${lines.map((line) => `> [${line}] ${line.length}\n`).join("")}> `);
  });
});
