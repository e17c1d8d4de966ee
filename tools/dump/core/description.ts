// The note that holds, as JSON, all that is neither memory nor a long run of records.
import type { TableFormat } from "../../../machine/table-format.ts";
import type { SourceFrame } from "../../binary/symbols/source-frame.ts";
import type { Finding, Place, RelatedPlace } from "../../findings/finding.ts";
import type { DumpSymbol, PoolExtent, RunRecord } from "../../state/dump.ts";
import type { Layout } from "../../state/layout.ts";
import type { AllocationSite } from "./allocations.ts";
import { damaged } from "./format.ts";
import { layoutShape } from "./layout-shape.ts";
import { integer, list, object, oneOf, optional, orNull, scalar, table, text, where } from "./shapes.ts";

export interface Description extends Omit<RunRecord, "allocations" | "swap" | "fileBlocks"> {
  readonly ramBytes: number;
  readonly cr3: number;
  /** Without it, the tables have two levels. */
  readonly tableFormat?: TableFormat["name"];
  readonly layout: Layout;
  readonly symbols: readonly DumpSymbol[];
  /** By pid. */
  readonly backtraces: Readonly<Record<string, readonly SourceFrame[]>>;
  readonly sites: readonly AllocationSite[];
}

const MOST_RAM = 2 ** 31;
/** Parsed JSON takes many times its own size. */
const MOST_BYTES = 64 << 20;
/** A hidden ID and one word. */
const SMALLEST_BUFFER = 8;

const word = integer(0, 2 ** 32 - 1);
const backtrace = list(
  object<SourceFrame>({
    function: optional(text),
    file: optional(text),
    line: optional(integer()),
    directory: optional(text),
  }),
);
const site = { file: orNull(text), line: orNull(integer()), function: orNull(text) };
const place = { ...site, through: orNull(text), pid: integer(), process: text, backtrace } satisfies Record<
  keyof Place,
  unknown
>;
const finding = object<Finding>({
  kind: text,
  severity: oneOf("error", "warning"),
  message: text,
  address: orNull(integer()),
  ...place,
  related: list(object<RelatedPlace>({ message: text, ...place })),
  notes: list(text),
  count: integer(1),
});
const symbols = where(
  list(object<DumpSymbol>({ name: text, address: word, size: word })),
  (all) => all.every(({ address }, index) => index === 0 || all[index - 1].address <= address),
  "is not in address order",
);

export function decodeDescription(bytes: Uint8Array, version = 1): Description {
  const json = parse(bytes);
  const ramBytes = integer(1, MOST_RAM);
  const ram = object<{ ramBytes: number }>({ ramBytes })(json, "description").ramBytes;
  const pool = where(
    object<PoolExtent>({ id: word, address: word, buffers: integer(1, 1 << 16) }),
    ({ address, buffers }) => address + buffers * SMALLEST_BUFFER <= ram,
    "lies outside RAM",
  );
  return object<Description>({
    reason: text,
    milliseconds: integer(0),
    config: table(scalar),
    ramBytes,
    cr3: word,
    tableFormat: optional(oneOf("two-level", "pae")),
    layout: layoutShape(ram, version === 1),
    symbols,
    backtraces: table(backtrace),
    findings: list(finding),
    pools: list(pool),
    sites: list(object<AllocationSite>(site)),
  })(json, "description");
}

function parse(bytes: Uint8Array): unknown {
  if (bytes.length > MOST_BYTES) throw damaged(`its description is larger than ${MOST_BYTES >> 20} MiB`);
  try {
    return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  } catch {
    throw damaged("its description is not JSON");
  }
}
