// `--trace-out`: the references that a run makes to private memory, in a form that `replay` reads.
import type { SupervisedRun } from "./supervised-run.ts";

export const OWN_TRACE_HEADER = "# xinu-mem trace 1";
const UNIX_CAVEAT =
  "# from --unix: stacks and mapped regions are included, and a shared page counts once for each process\n";
const CHUNK_CHARACTERS = 1 << 16;

/**
 * A line is `R` or `W`, the address space, and the address in hexadecimal. Spaces are numbered from 1 as
 * they are first used, since pids are reused. A leading `+` joins a line to the one before: one instruction
 * made both, and had a fault. Returns a function to call at the end.
 */
export function recordTrace(run: SupervisedRun, write: (text: string) => void): () => void {
  const { target } = run;
  const spaces: (number | undefined)[] = [];
  let spaceCount = 0;
  let lastTicket = 0;
  let chunk = `${OWN_TRACE_HEADER}\n${target.layout.unix ? UNIX_CAVEAT : ""}`;

  target.listen({
    created: (pid): void => {
      spaces[pid] = undefined;
    },
  });
  run.watchReferences((address, isWrite, ticket) => {
    const pid = target.currentPid;
    spaces[pid] ??= ++spaceCount;
    chunk += `${ticket !== 0 && ticket === lastTicket ? "+" : ""}${isWrite ? "W" : "R"} ${spaces[pid]} ${address.toString(16).padStart(8, "0")}\n`;
    lastTicket = ticket;
    if (chunk.length < CHUNK_CHARACTERS) return;
    write(chunk);
    chunk = "";
  });
  return () => write(chunk);
}
