// A thread of `xinu-mem test`. It grades each test that it is sent.

import { parentPort, workerData } from "node:worker_threads";
import { isKernel } from "../grade/find-tests.ts";
import { grade } from "../grade/grade.ts";
import type { Progress } from "../grade/pool.ts";
import type { Test, TestSettings } from "../grade/test.ts";
import { prepareKernel } from "./test-kernel.ts";
import { prepareProgram } from "./test-program.ts";

const settings = workerData as TestSettings;
const send = (progress: Progress): void => parentPort?.postMessage(progress);

parentPort?.on("message", async (test: Test) => {
  const prepare = isKernel(test.program) ? prepareKernel : prepareProgram;
  const result = await grade(test, settings, () => prepare(test, settings, send));
  send({ result });
});
