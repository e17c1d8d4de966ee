// Tests run in threads, which can be ended even when a TypeScript program never yields.
import { Worker } from "node:worker_threads";
import { counted } from "../base/text/wording.ts";
import type { Result, Test, TestSettings } from "./test.ts";

/** What a thread sends: each compilation, the command of each run that it starts, and then the result. */
export type Progress =
  { readonly compiling: true } | { readonly running: string } | { readonly result: Result };

/** Starts the tests, `jobs` at a time. The results are in the order of the tests. */
export function runInWorkers(
  script: URL,
  tests: readonly Test[],
  settings: TestSettings,
  jobs: number,
): Promise<Result>[] {
  const queue: { test: Test; resolve: (result: Result) => void }[] = [];
  const results = tests.map((test) =>
    test.skip === undefined
      ? new Promise<Result>((resolve) => queue.push({ test, resolve }))
      : Promise.resolve<Result>({ name: test.program, verdict: "skipped", reason: test.skip }),
  );

  const runQueuedTests = async (): Promise<void> => {
    let worker: Worker | undefined;
    for (let job = queue.shift(); job; job = queue.shift()) {
      worker ??= startWorker(script, settings);
      const { result, finished } = await runOn(worker, job.test, settings.timeout);
      // TypeScript can leave anything behind in its thread, so the next test gets another.
      if (!finished || !job.test.program.endsWith(".c")) {
        void worker.terminate();
        worker = undefined;
      }
      job.resolve(result);
    }
    void worker?.terminate();
  };
  for (let lane = 0; lane < jobs; lane++) void runQueuedTests();
  return results;
}

function startWorker(script: URL, settings: TestSettings): Worker {
  // What a program writes with console.log must not get into the results.
  const worker = new Worker(script, { workerData: settings, stdout: true, stderr: true });
  worker.stdout.resume();
  worker.stderr.resume();
  // An error that comes after its test's verdict is ignored. With no listener, it would end the whole command.
  return worker.on("error", () => {});
}

/** Runs one test. `finished` is false if the thread gave no result of its own, and so cannot be used again. */
function runOn(worker: Worker, test: Test, seconds: number): Promise<{ result: Result; finished: boolean }> {
  return new Promise((resolve) => {
    let watchdog: NodeJS.Timeout | undefined;
    let details: string | undefined;
    const settle = (result: Result, finished: boolean): void => {
      clearTimeout(watchdog);
      worker.off("message", onMessage).off("error", onError).off("exit", onExit);
      resolve({ result, finished });
    };
    const abandon = (reason: string): void =>
      settle({ name: test.program, verdict: "failed", reason, details }, false);
    const onError = (error: unknown): void => abandon(`the run was ended by ${String(error)}`);
    const onExit = (): void => abandon("the program called process.exit");
    const onTimeout = (): void => {
      const cause = test.program.endsWith(".c") ? "" : "look for a loop with no yield*, or ";
      abandon(`it was still running after ${counted(seconds, "second")}: ${cause}raise --timeout`);
    };
    const onMessage = (progress: Progress): void => {
      if ("result" in progress) {
        settle(progress.result, true);
        return;
      }
      clearTimeout(watchdog);
      // A compiler has limits of its own, and ending its thread would leave it running with none.
      if ("compiling" in progress) return;
      details = `to repeat it: ${progress.running}`;
      if (seconds > 0) watchdog = setTimeout(onTimeout, seconds * 1000);
    };
    worker.on("message", onMessage).on("error", onError).on("exit", onExit).postMessage(test);
  });
}
