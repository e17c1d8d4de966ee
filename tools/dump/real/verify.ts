// Do the symbols and the layout fit the bytes? Damage upsets a few tables; the wrong symbols upset most.
import { MIB } from "../../../kernel/core/config.ts";
import { PR_CURR } from "../../../kernel/include/constants.ts";
import { hex } from "../../../kernel/include/hex.ts";
import { WORD } from "../../../kernel/include/layouts.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import { UsageError } from "../../base/usage-error.ts";
import { SHF_EXECINSTR } from "../../binary/elf/elf-file.ts";
import type { Extent } from "../../state/layout.ts";
import { FIXED_ROWS } from "./counts.ts";
import { MOST_DUMP_BYTES } from "./dump-stream.ts";
import { type Evidence, indices, share, type Tables } from "./evidence.ts";
import { poolsFit } from "./find-buftab.ts";
import { misfits } from "./find-proctab.ts";
import { NULL_NAME } from "./process-signs.ts";
import { isQueue, type QueueCensus } from "./queue-census.ts";
import { HOW_TO_SAVE } from "./raw-image.ts";

const CODE_BLOCK_BYTES = 64;
/** People start an image at a round address; two builds seldom differ by one. */
const ROUND_ADDRESS = 0x10000;

function anotherBuild({ symbols }: Evidence, sign: string): UsageError {
  return new UsageError(
    `${symbols.file} is not of the build that was running: ${sign}. Give --symbols that build's xinu.elf`,
  );
}

/** Checks that the kernel lies where the symbols say, before its tables are read. */
export function verifyPlace(evidence: Evidence, queues: QueueCensus | undefined): void {
  const claimed = evidence.symbols.get("queuetab").address;
  if (queues && queues.address !== claimed) {
    const shift = claimed - queues.address;
    if (shift > 0 && shift % ROUND_ADDRESS === 0)
      throw new UsageError(`it starts at address ${hex(shift)}, not 0: ${HOW_TO_SAVE}`);
    const otherCause =
      shift > 0 && shift % PAGE_SIZE === 0 ? " (or else the image does not start at address 0)" : "";
    throw anotherBuild(evidence, `queuetab is at ${hex(queues.address)}, not ${hex(claimed)}${otherCause}`);
  }
  for (const name of ["memlist", "proctab", "semtab", "queuetab", "buftab"] as const) {
    const { address, size } = evidence.symbols.get(name);
    if (!evidence.ram.contains(address, size || 1))
      throw new UsageError(
        `it is truncated, or the symbols are not its own: it ends before the end of ${name}, which is at ${hex(address)}`,
      );
  }
  verifyRunning(evidence, queues);
  // A heap ends within a word of a page's end, which a damaged maxheap is unlikely to do.
  const maxheap = evidence.variable("maxheap");
  if (maxheap > evidence.ram.size && maxheap < MOST_DUMP_BYTES && (maxheap + WORD) % PAGE_SIZE <= WORD) {
    throw new UsageError(
      `it is truncated: it ends at ${hex(evidence.ram.size)}, but Xinu's heap runs to ${hex(maxheap)}; ${HOW_TO_SAVE}`,
    );
  }
  verifyCode(evidence);
}

export function verifyRunning(evidence: Evidence, queues: QueueCensus | undefined): void {
  if (!queues && !hasNullProcess(evidence)) {
    throw new UsageError(
      `it holds no running Xinu: there is no process table or queue table where ${evidence.symbols.file} puts them`,
    );
  }
}

function hasNullProcess({ ram, symbols }: Evidence): boolean {
  const { address } = symbols.get("proctab");
  return Buffer.from(ram.bytes.subarray(address, address + PAGE_SIZE)).includes(NULL_NAME);
}

/** Code that is all zeros was removed from the dump, and says nothing. */
function verifyCode(evidence: Evidence): void {
  const { ram, symbols } = evidence;
  const section = symbols.elf?.sections.find(({ flags, data }) => flags & SHF_EXECINSTR && data.length > 0);
  if (!section || !ram.contains(section.address, section.data.length)) return;
  const loaded = ram.read(section.address, section.data.length).slice();
  for (const { address, size } of variablesInCode(evidence)) {
    const at = address - section.address;
    if (at >= 0 && at < loaded.length) loaded.set(section.data.subarray(at, at + size), at);
  }
  const block = (bytes: Uint8Array, at: number): Uint8Array => bytes.subarray(at, at + CODE_BLOCK_BYTES);
  const starts = indices(Math.ceil(loaded.length / CODE_BLOCK_BYTES)).map(
    (index) => index * CODE_BLOCK_BYTES,
  );
  const changed = starts.filter(
    (at) =>
      block(loaded, at).some((byte) => byte !== 0) &&
      Buffer.compare(block(loaded, at), block(section.data, at)) !== 0,
  );
  if (changed.length > starts.length / 4) throw anotherBuild(evidence, "much of the code differs");
  if (changed.length > 0) {
    evidence.assumptions.push(
      `the code differs from that in ${symbols.file}, first near ${hex(section.address + changed[0])}: either it was overwritten, or the file is of another build`,
    );
  }
}

/** A label in assembly with room for only a word is a variable, and stock `meminit` puts a block's header at 1 MiB. */
function variablesInCode(evidence: Evidence): Extent[] {
  const { all } = evidence.symbols;
  const labelled = all
    .map(({ address }, index) => ({ address, size: (all[index + 1]?.address ?? address) - address }))
    .filter(({ size }, index) => size <= WORD && all[index].size === 0);
  const memblk = evidence.struct("memblk");
  const [link, length] = [memblk.fields.mnext, memblk.fields.mlength].map((field) =>
    evidence.field(MIB, field),
  );
  const isHeader = link < evidence.ram.size && length > 0 && MIB + length <= evidence.ram.size;
  return isHeader ? [...labelled, { address: MIB, size: memblk.size }] : labelled;
}

export function verifyTables(evidence: Evidence, tables: Tables): void {
  const { ram, symbols } = evidence;
  for (const [name, { address, count, struct }] of Object.entries(tables)) {
    const table = name as keyof Tables;
    if (count * struct.size > Math.min(symbols.get(table).size || symbols.room(table), ram.size - address))
      throw new UsageError(
        `${name} has no room for ${count} entries of ${struct.size} bytes: check --symbols and --layout`,
      );
  }
  const results = Object.entries(checks(evidence, tables)).filter(([name]) => symbols.find(name));
  const failed = results.filter(([, passed]) => !passed).map(([name]) => name);
  if (failed.length >= results.length / 2) {
    throw new UsageError(
      `${failed.join(", ")} do not look like Xinu's: either it is not a dump of the build that ${symbols.file} describes, or the structs need --layout`,
    );
  }
  if (failed.includes("semtab") && tables.semtab.struct.size !== evidence.struct("sentry").size)
    throw new UsageError(
      `sentry has ${tables.semtab.struct.size} bytes and its fields have moved: build Xinu with -g, or give --layout sentry=SIZE and --layout sentry.FIELD=OFFSET`,
    );
  const rowBytes =
    symbols.get("queuetab").size / (tables.proctab.count + 2 * tables.semtab.count + FIXED_ROWS);
  if (failed.includes("queuetab") && Number.isInteger(rowBytes) && rowBytes > tables.queuetab.struct.size) {
    throw new UsageError(
      `qentry seems to have ${rowBytes} bytes: build Xinu with -g, or give --layout qentry=${rowBytes} and the offsets of fields that moved`,
    );
  }
  if (failed.length > 0) {
    evidence.assumptions.push(
      `what looks wrong in ${failed.join(", ")} is taken for damage; it could also mean that --symbols is of another build, or that --layout is needed or wrong`,
    );
  }
}

/** Whether each variable looks as it does in a running kernel. */
function checks(evidence: Evidence, { proctab, semtab, queuetab, buftab }: Tables): Record<string, boolean> {
  const isHead = (row: number): boolean =>
    row >= proctab.count && isQueue(evidence, queuetab.struct, queuetab.address + row * queuetab.struct.size);
  const semaphores = indices(semtab.count);
  const firstQueue = evidence.cell(semtab, semtab.count - 1, "squeue") - 2 * (semtab.count - 1);
  const inSequence = (first: number): boolean =>
    share(semaphores, (id) => evidence.cell(semtab, id, "squeue") === first + 2 * id) >= 1 / 2;
  const [minheap, maxheap] = [evidence.variable("minheap"), evidence.variable("maxheap")];
  const end = evidence.symbols.find("end")?.address ?? queuetab.address;
  const firstFree = evidence.field(
    evidence.symbols.get("memlist").address,
    evidence.struct("memblk").fields.mnext,
  );
  const currpid = evidence.variable("currpid");
  const prcount = evidence.variable("prcount");
  const { isClassic } = evidence.symbols;

  return {
    proctab: isClassic
      ? evidence.word(evidence.cell(proctab, 0, "prstkbase")) === evidence.family.stackMagic
      : misfits(evidence, proctab, semtab).length === 0,
    currpid: currpid < proctab.count && evidence.cell(proctab, currpid, "prstate") === PR_CURR,
    // CSC501's count leaves out the null process, and its first pool has no semaphore.
    prcount: (isClassic || prcount > 0) && prcount <= proctab.count,
    semtab: inSequence(proctab.count) || (isHead(firstQueue) && inSequence(firstQueue)),
    queuetab: share(semaphores, (id) => isHead(proctab.count + 2 * id)) >= 1 / 2,
    readylist: isHead(evidence.variable("readylist", 2)),
    sleepq: isHead(evidence.variable("sleepq", 2)),
    buftab:
      evidence.variable("nbpools") <= buftab.count &&
      (isClassic || poolsFit(evidence, buftab, semtab) >= 1 / 2),
    memlist: firstFree === 0 || (firstFree % 4 === 0 && firstFree < evidence.ram.size),
    minheap: minheap >= end && minheap < evidence.ram.size,
    maxheap: maxheap > end && maxheap <= evidence.ram.size,
  };
}
