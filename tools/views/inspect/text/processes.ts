// Processes, semaphores, ports and queues, as text.

import { hex } from "../../../../kernel/include/hex.ts";
import { namedPid } from "../../../../kernel/process/label.ts";
import { LIBXC_DEBUG_PREFIX } from "../../../base/libxc-directory.ts";
import { table } from "../../../base/text/table.ts";
import type { SourceFrame } from "../../../binary/symbols/source-frame.ts";
import { position } from "../../../findings/render.ts";
import type { Inspection, Process } from "../../../state/inspection/model.ts";
import { holds, stackOf } from "../../../state/ranges.ts";

export function processTable(processes: readonly Process[]): string[] {
  const rows = processes.map((process) => {
    const stack = stackOf(process);
    const used =
      process.state !== "PR_CURR" && holds(stack, process.stackPointer)
        ? process.stackBase + 4 - process.stackPointer
        : "";
    const state = process.semaphore === null ? process.state : `${process.state} on ${process.semaphore}`;
    return [
      process.pid,
      process.name,
      state,
      process.priority,
      hex(process.stackBase),
      process.stackLength,
      used,
    ];
  });
  return table(["pid", "name", "state", "priority", "stack base", "length", "used"], rows);
}

export function showProcesses({ processes }: Inspection): string[] {
  const traced = processes.filter(({ backtrace }) => backtrace.length > 0);
  return [
    ...processTable(processes),
    ...traced.flatMap((process) => [
      "",
      namedPid(process.pid, process.name),
      ...process.backtrace.map((frame, depth) => `  #${depth} ${showFrame(frame)}`),
    ]),
  ];
}

function showFrame(frame: SourceFrame): string {
  const hasSource = frame.line !== undefined && !frame.file?.startsWith(LIBXC_DEBUG_PREFIX);
  return `${frame.function ?? "?"}${hasSource ? ` at ${position(frame)}` : ""}`;
}

export function showSemaphores({ semaphores, pools }: Inspection): string[] {
  const rows = semaphores.map(({ id, count, waiters }) => [
    id,
    count,
    pools.find((pool) => pool.semaphore === id)?.id ?? "",
    waiters.join(" "),
  ]);
  return table(["semaphore", "count", "pool", "waiting pids"], rows);
}

export function showPorts({ ports }: Inspection): string[] {
  const rows = ports.map(({ id, capacity, messages, senders, receivers }) => [
    id,
    `${messages.length} of ${capacity}`,
    senders.join(" "),
    receivers.join(" "),
    messages.map((message) => hex(message)).join(" "),
  ]);
  return table(["port", "holds", "waiting senders", "waiting receivers", "messages, oldest first"], rows);
}

export function showQueues({ queues: { ready, sleep } }: Inspection): string[] {
  let due = 0;
  const sleepers = sleep.map(({ pid, key }) => {
    due += key;
    return `pid ${pid} in ${due} ms`;
  });
  return [
    `ready:    ${ready.map(({ pid, key }) => `pid ${pid} at priority ${key}`).join(", ") || "none"}`,
    `sleeping: ${sleepers.join(", ") || "none"}`,
  ];
}
