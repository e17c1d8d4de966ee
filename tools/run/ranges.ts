// The limits of each numeric setting. `replay` shares them, so this file loads nothing of the kernel.
import { type Config, MIB } from "../../kernel/core/config.ts";
import { UsageError } from "../base/usage-error.ts";

type Amount = { [Key in keyof Config]: Config[Key] extends number ? Key : never }[keyof Config];

/** The least and the most of each setting. Together they keep RAM below 2 GiB. */
const RANGES: Readonly<Record<Amount, readonly [number, number]>> = {
  memory: [2 * MIB, 512 * MIB],
  frames: [1, 262_144],
  tablePages: [8, 65_536],
  swapPages: [0, 1_048_576],
  diskLatency: [0, 1000],
  diskSeek: [0, 1000],
  chances: [1, 1000],
  window: [1, 2 ** 31 - 1],
  seed: [0, 2 ** 32 - 1],
  period: [1, 2 ** 31 - 1],
  reclaimBatch: [1, 4096],
  tlbEntries: [4, 65_536],
  timingSeed: [0, 2 ** 32 - 1],
  maxSteps: [0, Number.MAX_SAFE_INTEGER],
  maxOutput: [0, Number.MAX_SAFE_INTEGER],
  freeTarget: [0, 65_536],
  writeBatch: [1, 1024],
  residentLimit: [0, 262_144],
  workingSetWindow: [1, 10_000],
  pffInterval: [1, 10_000_000],
  addressLimit: [128 * 1024, 1024 * MIB],
  dmaLimit: [0, 1000 * MIB],
  normalLimit: [0, 1000 * MIB],
  readErrors: [0, 1],
  writeErrors: [0, 1],
};
const FRACTIONAL: readonly Amount[] = ["diskLatency", "diskSeek", "readErrors", "writeErrors"];
const SIZES: readonly Amount[] = ["memory", "addressLimit", "dmaLimit", "normalLimit"];

/** Checks the settings that are given. `label` names one as the user did. */
export function checkRanges(given: Partial<Config>, label: (key: keyof Config) => string): void {
  for (const [key, [least, most]] of Object.entries(RANGES) as [Amount, [number, number]][]) {
    const whole = !FRACTIONAL.includes(key);
    const value = given[key] ?? least;
    if ((whole ? Number.isInteger(value) : Number.isFinite(value)) && value >= least && value <= most)
      continue;
    const range = SIZES.includes(key)
      ? `a size from ${sizeText(least)} to ${sizeText(most)}, not ${value} bytes`
      : `a ${whole ? "whole " : ""}number from ${least} to ${most}, not ${value}`;
    throw new UsageError(`${label(key)} must be ${range}`);
  }
}

function sizeText(bytes: number): string {
  return bytes % MIB === 0 ? `${bytes / MIB}M` : `${bytes / 1024}K`;
}

/** A setting's name on the command line. */
export function flagFor(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}
