// The pieces from which the experiments' programs are made.
import { randomWord } from "../../machine/random.ts";
import {
  MAP_ANONYMOUS,
  MAP_PRIVATE,
  NBPG,
  NULL,
  type Options,
  PROT_READ,
  PROT_WRITE,
  type Process,
  type Program,
  run,
  type System,
} from "../library/index.ts";

/** Runs a program without the checker. Figures from a run that went wrong would mislead, so that throws. */
export function simulate(options: Options, main: Program): void {
  const { outcome, findings } = run(main, { ...options, check: false });
  if (outcome !== "completed" || findings.length > 0)
    throw new Error(`the experiment went wrong (${outcome}): ${findings[0]?.message}`);
}

/** Maps private pages of zeros, and returns the address of each. None is in memory yet. */
export function* mapPages(sys: System, count: number): Process<number[]> {
  const [protection, flags] = [PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS];
  return pagesFrom(yield* sys.mmap(NULL, count * NBPG, protection, flags, -1, 0), count);
}

export function pagesFrom(start: number, count: number): number[] {
  return Array.from({ length: count }, (_, page) => start + page * NBPG);
}

export function* writeEach(sys: System, pages: readonly number[]): Process {
  for (const page of pages) yield* sys.store("u32", page, 1);
}

export function* readEach(sys: System, pages: readonly number[]): Process {
  for (const page of pages) yield* sys.load("u32", page);
}

/** A function that picks one of the pages at random.  It makes the same picks in every run. */
export function picker(pages: readonly number[]): () => number {
  let picks = 0;
  return () => pages[randomWord(1, picks++) % pages.length];
}
