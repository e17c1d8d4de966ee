import type { Kernel } from "../../../kernel/core/kernel.ts";
import { KERNEL_VARIABLES } from "../../../kernel/include/abi.ts";
import { NPROC } from "../../../kernel/include/constants.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { isTaken } from "../../../kernel/paging/bitmap.ts";
import { formatOf } from "../../../kernel/paging/page-tables.ts";
import { getpid } from "../../../kernel/process/proctab.ts";
import type { SourceFrame } from "../../binary/symbols/source-frame.ts";
import type { Place } from "../../findings/finding.ts";
import type { Code } from "../../load/program.ts";
import type { Run } from "../../run/run.ts";
import { ownLayout } from "../../run/target/layout.ts";
import type { Allocation, Dump, DumpSymbol, RunRecord } from "../../state/dump.ts";
import type { Layout } from "../../state/layout.ts";
import type { Locator, Site } from "../../state/locator.ts";
import { userProcesses } from "../../state/processes.ts";
import { fileBlockCount } from "../../state/unix-layout.ts";
import type { Block } from "../../watch/check/block.ts";
import type { Ledger } from "../../watch/check/ledger.ts";

/** A machine as it is now. RAM and swap are not copied, so the view is good only until the run goes on. */
export function liveDump(run: Run, reason: string): Dump {
  const { kernel, locator, checker, program } = run;
  const { ram, machine } = kernel;
  const layout = ownLayout(kernel, program.code);
  return {
    format: "xinu-mem",
    ram,
    layout,
    symbols: symbolsOf(program.code),
    assumptions: [],
    cr3: machine.mmu.cr3,
    tableFormat: formatOf(kernel.config),
    backtrace: (pid: Pid): readonly SourceFrame[] => backtraceOf(run, pid),
    run: {
      reason,
      milliseconds: machine.timer.milliseconds,
      config: { ...kernel.config },
      findings: [...run.findings.all],
      pools: [...run.pools.values()].sort((a, b) => a.id - b.id),
      allocations: checker ? allocationsOf(checker.ledger, locator) : null,
      ...diskOf(kernel, layout),
    },
  };
}

function backtraceOf({ kernel, locator, thrown }: Run, pid: Pid): readonly SourceFrame[] {
  if (!userProcesses(kernel.ram).includes(pid)) return [];
  const site = locator.site(pid);
  // A TypeScript process that has thrown has no stack left but the error's.
  return locator.place(thrown && pid === getpid(kernel) ? { ...site, trace: thrown } : site).backtrace;
}

function symbolsOf(code: Code | undefined): DumpSymbol[] {
  const symbols = code ? code.elf.symbols.filter(({ kind }) => kind !== "other") : KERNEL_VARIABLES;
  return symbols
    .map(({ name, address, size }) => ({ name, address, size }))
    .sort((a, b) => a.address - b.address);
}

/** The getmem heap comes first, and then each private heap. */
function allocationsOf(ledger: Ledger, locator: Locator): Allocation[] {
  // Many blocks come from few lines, and looking a line up is slow.
  const places = new Map<string | undefined, Place>();
  const placeOf = (site: Site): Place => {
    const key = site.trace instanceof Error ? site.trace.stack : site.trace.join();
    const place = places.get(key) ?? locator.place(site);
    places.set(key, place);
    return place;
  };
  const describe = ({ source, start, size, allocatedAt }: Block): Allocation => {
    const place = allocatedAt && placeOf(allocatedAt);
    return {
      source,
      address: start,
      size,
      pid: allocatedAt?.pid ?? 0,
      file: place?.file ?? null,
      line: place?.line ?? null,
      function: place?.function ?? null,
    };
  };
  const privateBlocks = Array.from({ length: NPROC }, (_, pid) => ledger.livePrivateBlocks(pid));
  return [ledger.liveBlocks(), ...privateBlocks].flat().map(describe);
}

/** The disk has swap first, and then the files. A damaged table can have sent a write to a block of neither. */
function diskOf({ ram, map, machine }: Kernel, { unix }: Layout): Pick<RunRecord, "swap" | "fileBlocks"> {
  const slots = map.swapSlots;
  const blocks = [...machine.disk.eventualBlocks()]
    .filter(([block]) => Number.isInteger(block) && block >= 0)
    .sort(([a], [b]) => a - b);
  const swap = new Map(blocks.filter(([block]) => block < slots.length && isTaken(ram, slots, block)));
  if (!unix) return { swap };
  const ofFiles = blocks.filter(
    ([block]) => block >= slots.length && block < slots.length + fileBlockCount(unix),
  );
  return { swap, fileBlocks: new Map(ofFiles.map(([block, bytes]) => [block - slots.length, bytes])) };
}
