import type { Command } from "commander";
import type { BootSettings } from "../boot/settings.ts";
import { BOOT_MAX_STEPS } from "../boot/settings.ts";
import { withExample } from "./example.ts";
import type { ReportingFlags } from "./reporting-flags.ts";
import { addReportingFlags, addTimingFlags } from "./reporting-flags.ts";

export type BootFlags = ReportingFlags & Partial<BootSettings>;

export function addBootCommand(program: Command): Command {
  const command = program
    .command("boot")
    .summary("boot a kernel of your own on the emulated PC")
    .description("Boots a kernel. Its console is stdin and stdout, and diagnostics go to stderr.")
    .argument("<kernel>", "the ELF file that the kernel's Makefile built, such as xinu.elf");
  addTimingFlags(addReportingFlags(command).optionsGroup("The machine:"), BOOT_MAX_STEPS);
  return withExample(command, "compile/xinu.elf --stats");
}
