import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { writeNamedFile } from "../../base/files/write.ts";
import { commandLine } from "../../base/text/shell.ts";
import { UsageError } from "../../base/usage-error.ts";
import type { WatchedRun } from "../watched-run.ts";
import { Link, LOOPBACK } from "./link.ts";
import { Session } from "./session.ts";

const HIGHEST_PORT = 65535;

/** Makes a run wait for gdb before its first instruction, and says how to start gdb. */
export async function serveGdb(
  run: WatchedRun,
  port: number,
  keptElf: string | undefined,
  say: (line: string) => void,
): Promise<Session> {
  const { code } = run.target;
  if (!code) throw new UsageError("--gdb needs a C program; debug TypeScript with node --inspect-brk");
  if (!Number.isInteger(port) || port < 0 || port > HIGHEST_PORT)
    throw new UsageError(`--gdb takes a port from 1 to ${HIGHEST_PORT}, or 0 for any free one, not ${port}`);
  const link = await Link.listen(port);
  const elf = resolve(keptElf ?? temporaryElf(code.elf.bytes));
  say("waiting for gdb; in another terminal, run:");
  say(`  ${commandLine(["gdb", elf, "-ex", `target remote ${LOOPBACK}:${link.port}`])}`);
  return new Session(run, link, say);
}

/** The file goes when the command ends. */
function temporaryElf(bytes: Uint8Array): string {
  let folder: string;
  try {
    folder = mkdtempSync(join(tmpdir(), "xinu-mem-gdb-"));
  } catch {
    throw new UsageError(`cannot write the program for gdb in ${tmpdir()}; name a file with --keep-elf`);
  }
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  const file = join(folder, "program.elf");
  writeNamedFile(file, bytes);
  return file;
}
