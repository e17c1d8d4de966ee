// Makes a test's kernel ready to boot, as `boot` would with the same flags.
import { Boot } from "../boot/boot.ts";
import { readKernelFile } from "../boot/kernel-file.ts";
import { bootSettings } from "../boot/settings.ts";
import { readArgs } from "../grade/args-file.ts";
import type { Runner, Trial } from "../grade/grade.ts";
import type { Progress } from "../grade/pool.ts";
import type { Test, TestSettings } from "../grade/test.ts";
import type { BootFlags } from "./boot-flags.ts";
import { addBootCommand } from "./boot-flags.ts";
import { commandFor, inputOf, MOST_OUTPUT, parseWords } from "./test-words.ts";

/** `announce` is told whenever the kernel is about to run. */
export async function prepareKernel(
  test: Test,
  settings: TestSettings,
  announce: (progress: Progress) => void,
): Promise<Runner> {
  const words = [test.program, ...readArgs(test.args)];
  const { flags } = parseWords<BootFlags>(addBootCommand, words, test.args);
  const { maxSteps = settings.maxSteps, maxOutput = MOST_OUTPUT } = flags;
  const file = readKernelFile(test.program);

  return async (seed): Promise<Trial> => {
    const command = commandFor(
      ["boot", ...words],
      test,
      flags.maxSteps === undefined ? maxSteps : undefined,
      seed,
    );
    announce({ running: command });
    const chunks: Buffer[] = [];
    const report = new Boot(file, {
      ...flags,
      ...bootSettings({ maxSteps, maxOutput, timingSeed: seed ?? flags.timingSeed }),
      keys: inputOf(test),
      output: (bytes): void => void chunks.push(Buffer.from(bytes)),
    }).finish();
    return { command, report, output: Buffer.concat(chunks) };
  };
}
