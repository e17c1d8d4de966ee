// Ctrl-C during a run. The run never returns to Node's event loop, so no SIGINT listener could be called.
// Instead a second thread sleeps inside a script that Node breaks off at SIGINT, and then sets a shared word,
// which the run reads between instructions. The machine therefore stops in a state that is fit to dump.

import { Worker } from "node:worker_threads";
import type { SupervisedRun } from "../run/supervised-run.ts";

/** What a shell reports for a command that Ctrl-C ended. */
export const INTERRUPTED_STATUS = 130;

/**
 * The thread starts only after this long, so a short run does not pay for it. Until then, Ctrl-C just ends the
 * process.
 */
const UNWATCHED_MS = 300;
const STATES = { watching: 0, pressed: 1, ended: 2 } as const;

interface WatcherData {
  readonly state: Int32Array;
  readonly states: typeof STATES;
  /** What to say if the run does not stop. */
  readonly stuck: string;
}

/** Has Ctrl-C end the run with a finding. Call what it returns once the run has ended. */
export function stopAtCtrlC(run: SupervisedRun): () => void {
  const state = new Int32Array(new SharedArrayBuffer(4));
  let watchAt = Date.now() + UNWATCHED_MS;
  run.target.listen({
    working: (): void => {
      if (Atomics.load(state, 0) === STATES.pressed) run.interrupt();
      if (Date.now() < watchAt) return;
      watchAt = Infinity;
      const hint = run.target.code ? "" : ": look for a loop with no yield*";
      startWatcher({ state, states: STATES, stuck: `error: interrupted, but the run did not stop${hint}\n` });
    },
  });
  return (): void => {
    Atomics.store(state, 0, STATES.ended);
    Atomics.notify(state, 0);
  };
}

function startWatcher(workerData: WatcherData): void {
  const source = `(${watcher})(require("node:vm"), require("node:fs"), require("node:worker_threads").workerData)`;
  try {
    new Worker(source, { eval: true, workerData, execArgv: [] }).on("error", () => {}).unref();
  } catch {
    // Where no thread can be had, the run goes on, and Ctrl-C ends it without a finding.
  }
}

/** The thread's whole program. It is sent as text, so it can use nothing else in this file. */
function watcher(vm: typeof import("node:vm"), fs: typeof import("node:fs"), data: WatcherData): void {
  const { state, states, stuck } = data;
  const ECHO_MS = 200;
  const PATIENCE_MS = 2000;
  const untilSigint = (act: () => void): void => {
    try {
      vm.runInNewContext("act()", { act }, { breakOnSigint: true });
    } catch {
      Atomics.compareExchange(state, 0, states.watching, states.pressed);
    }
  };

  // Under npx, one Ctrl-C arrives twice: from the terminal, and again from npx. The outer script absorbs the second.
  untilSigint(() => {
    untilSigint(() => Atomics.wait(state, 0, states.watching));
    if (Atomics.load(state, 0) === states.pressed)
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ECHO_MS);
  });

  // From here on, Ctrl-C ends the process at once.
  if (Atomics.wait(state, 0, states.pressed, PATIENCE_MS) !== "timed-out") return;
  fs.writeSync(2, stuck);
  process.kill(process.pid, "SIGINT");
}
