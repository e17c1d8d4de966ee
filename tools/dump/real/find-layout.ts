import { WORD } from "../../../kernel/include/layouts.ts";
import { UsageError } from "../../base/usage-error.ts";
import { type Extent, type Layout, MARKS } from "../../state/layout.ts";
import { findCounts } from "./counts.ts";
import { best, type Evidence, indices, share, type Table, type Tables } from "./evidence.ts";
import { findBuftab } from "./find-buftab.ts";
import { findProctab } from "./find-proctab.ts";
import { findQueues } from "./queue-census.ts";
import { verifyPlace, verifyTables } from "./verify.ts";

/** The sizes to use when the symbols give none. */
const SCALARS = {
  minheap: 4,
  maxheap: 4,
  nbpools: 4,
  prcount: 4,
  currpid: 4,
  clktime: 4,
  readylist: 2,
  sleepq: 2,
};
const MOST_ADDED_WORDS = 32;

/** Works out how the kernel in a dump is laid out, or throws a UsageError that says what to give. */
export function findLayout(evidence: Evidence): { layout: Layout; proctab: Table } {
  const { symbols } = evidence;
  const queues = findQueues(evidence);
  verifyPlace(evidence, queues);
  const memblk = evidence.struct("memblk");
  const memlist = symbols.get("memlist");
  if (memlist.size > 0 && memlist.size !== memblk.size && !evidence.knownSize("memblk")) {
    throw new UsageError(
      `memblk has ${memlist.size} bytes, not ${memblk.size}: build Xinu with -g, or give --layout memblk=${memlist.size} and the offsets of fields that moved`,
    );
  }

  const { NPROC, NSEM, NQENT } = findCounts(evidence, queues);
  const semtab = findSemtab(evidence, NSEM);
  const tables: Tables = {
    semtab,
    proctab: findProctab(evidence, NPROC, semtab),
    buftab: findBuftab(evidence, semtab),
    queuetab: { address: symbols.get("queuetab").address, count: NQENT, struct: evidence.struct("qentry") },
  };
  verifyTables(evidence, tables);

  const variables: Record<string, Extent> = { memlist: { address: memlist.address, size: memblk.size } };
  for (const [name, { address, count, struct }] of Object.entries(tables))
    variables[name] = { address, size: count * struct.size };
  for (const [name, size] of [...Object.entries(SCALARS), ...MARKS.map((mark) => [mark, 0] as const)]) {
    const found = symbols.find(name);
    if (found) variables[name] = { address: found.address, size: size && (found.size || size) };
  }
  if (symbols.isClassic) variables.text = { address: symbols.codeStart, size: 0 };
  const structs = {
    memblk,
    bpentry: tables.buftab.struct,
    sentry: semtab.struct,
    qentry: tables.queuetab.struct,
    procent: tables.proctab.struct,
  };
  return {
    layout: { variables, structs, ...(symbols.isClassic && { family: "classic" }) },
    proctab: tables.proctab,
  };
}

/** The semaphores' queues were made one after another, which shows how far apart the entries are. */
function findSemtab(evidence: Evidence, count: number): Table {
  const { address, size: bytes } = evidence.symbols.get("semtab");
  const table = (size: number): Table => ({ address, count, struct: evidence.struct("sentry", size) });
  const known = evidence.knownSize("sentry");
  if (known) return table(known);

  const usual = evidence.shipped.sentry.size;
  const sizes =
    bytes % count === 0 && bytes > 0
      ? [bytes / count]
      : indices(MOST_ADDED_WORDS).map((added) => usual + added * WORD);
  const [found] = best(sizes.map(table), (candidate) => {
    const squeue = (id: number): number => evidence.cell(candidate, id, "squeue");
    return share(indices(count - 1), (id) => squeue(id + 1) === squeue(id) + 2);
  });
  if (found.struct.size !== usual) {
    evidence.assumptions.push(
      `sentry is taken to have ${found.struct.size} bytes, with Xinu's fields first; if not, give --layout sentry.FIELD=OFFSET`,
    );
  }
  return found;
}
