import { MIB } from "../../kernel/core/config.ts";
import type { Peeked } from "../base/files/chunks.ts";
import { UsageError } from "../base/usage-error.ts";
import { ElfFile, isElf } from "../binary/elf/elf-file.ts";
import type { Dump } from "../state/dump.ts";
import { isOwnCore, readCore } from "./core/read-core.ts";
import { readCoreHeaders } from "./real/core-headers.ts";
import { collect, endingAt, withDumpStream } from "./real/dump-stream.ts";
import { type KernelSymbols, readKernelSymbols } from "./real/kernel-symbols.ts";
import { type Overrides, parseOverrides } from "./real/overrides.ts";
import { readQemuCore } from "./real/qemu-core.ts";
import { checkRawImage, readRawImage } from "./real/raw-image.ts";
import { realDump, verifyHead } from "./real/real-dump.ts";

interface OpenOptions {
  /** The user's xinu.elf, or an nm listing of it. */
  symbols?: string;
  /** The values of --layout, each NAME=VALUE. */
  layout?: string[];
}

const MOST_OWN_CORE_BYTES = 1024 * MIB;
const NEEDS_SYMBOLS =
  "it is not a dump that xinu-mem wrote; for one of real Xinu, give --symbols xinu.elf or an nm listing of it";
const FOREIGN_CORE =
  "it is a core file with neither xinu-mem's notes nor QEMU's: a Linux program's, or a damaged one";

/**
 * Opens one of our cores, a QEMU core or a raw image, gzipped or not, going by its contents.
 * Whatever is wrong with a file is a UsageError that names it.
 */
export async function openDump(file: string, options: OpenOptions = {}): Promise<Dump> {
  const overrides = parseOverrides(options.layout ?? []);
  const symbolFile = options.symbols;
  const symbols =
    symbolFile === undefined ? undefined : await naming(symbolFile, readKernelSymbols(symbolFile));

  const open = (stream: Peeked): Promise<Dump> =>
    (isElf(stream.head) ? openCore : openRawImage)(stream, symbols, overrides);
  return naming(file, withDumpStream(file, open));
}

async function openCore(
  whole: Peeked,
  symbols: KernelSymbols | undefined,
  overrides: Overrides,
): Promise<Dump> {
  const headers = readCoreHeaders(whole.head);
  const stream = endingAt(whole, headers.end);
  if (headers.cpuState) {
    if (!symbols) throw new UsageError(NEEDS_SYMBOLS);
    return realDump(await readQemuCore(stream, headers, headers.cpuState), symbols, overrides);
  }
  if (headers.is64) throw new UsageError(FOREIGN_CORE);
  if (headers.end > MOST_OWN_CORE_BYTES)
    throw new UsageError(
      `it is damaged or too large: its headers describe ${headers.end} bytes, and the limit is ${MOST_OWN_CORE_BYTES / MIB} MiB`,
    );
  return readOwnCore(stream, symbols !== undefined || overrides.size > 0);
}

async function openRawImage(
  stream: Peeked,
  symbols: KernelSymbols | undefined,
  overrides: Overrides,
): Promise<Dump> {
  checkRawImage(stream.head);
  if (!symbols) throw new UsageError(NEEDS_SYMBOLS);
  verifyHead(stream.head, symbols, overrides);
  return realDump(await readRawImage(stream), symbols, overrides);
}

async function readOwnCore(stream: Peeked, hasFlags: boolean): Promise<Dump> {
  const elf = new ElfFile(await collect(stream, MOST_OWN_CORE_BYTES));
  if (!isOwnCore(elf)) throw new UsageError(FOREIGN_CORE);
  const dump = readCore(elf);
  if (!hasFlags) return dump;
  const note = "--symbols and --layout are not used: a dump that xinu-mem wrote carries its own";
  return { ...dump, assumptions: [...dump.assumptions, note] };
}

async function naming<T>(file: string, reading: Promise<T>): Promise<T> {
  try {
    return await reading;
  } catch (cause) {
    if (cause instanceof UsageError) throw new UsageError(`cannot read ${file}: ${cause.message}`, { cause });
    throw cause;
  }
}
