import type { Command } from "commander";
import { withExample } from "./example.ts";
import { collect, parseNumber } from "./values.ts";

export function addInspectCommand(program: Command): Command {
  const command = program
    .command("inspect")
    .summary("show the kernel's structures in a memory dump, ours or real Xinu's")
    .description("Reads a dump and checks it. With no view named, it prints a summary.")
    .argument("<dump>", "what --dump wrote, a QEMU core or a raw image, gzipped or not")

    .optionsGroup("For a dump of real Xinu:")
    .option("--symbols <file>", "its xinu.elf, or what nm -S prints for that")
    .option(
      "--layout <name=value>",
      "override a size or an offset: NPROC=50, procent=64, procent.prname=20",
      collect,
    )

    .optionsGroup("Views:")
    .option("--free-list", "the free blocks")
    .option("--pools", "each pool, with its buffers, hidden IDs and waiters")
    .option("--allocations", "the blocks in use, and the lines that allocated them")
    .option("--processes", "the processes, their stacks and their backtraces")
    .option("--semaphores", "the semaphores in use")
    .option("--ports", "each port, with its messages and waiters")
    .option("--queues", "the ready list and the sleep queue")
    .option("--frames", "the frames, with their bits and the hand")
    .option("--swap", "the swap slots in use")
    .option("--problems", "everything that is inconsistent")
    .option("--diff <later-dump>", "what changed between this dump and another")

    .optionsGroup("Views of a run with --unix:")
    .option("--maps", "each address space, with its regions")
    .option("--objects", "the objects, as trees of shadows")
    .option("--files", "the files, their cached pages and the regions that map them")
    .option("--page-queues", "the page queues, and the pageout daemon's targets")
    .option("--zones", "the buddy allocator's free blocks")
    .option("--slabs", "the slab caches")
    .option("--counters", "the counts since boot")

    .optionsGroup("Views of one process's memory. An address is a number, or a name as in proctab+56:")
    .option("--pid <n>", "the process (default: the current one)", parseNumber)
    .option("--cr3 <address>", "its page directory, if a dump of real Xinu does not show which that is")
    .option("--page-tables", "its page tables")
    .option("--translate <address>", "the translation of an address, step by step")
    .option("--what <address>", "what is at an address")
    .option("--hex <address[:bytes]>", "the words from an address, each with its label (default: 64 bytes)")

    .optionsGroup("Output:")
    .option("--json", "print JSON: everything, or only the views that are named")
    .option("--html <file>", "write a page that draws the dump");
  return withExample(command, "run.core --free-list --pools");
}
