// Compressed files and documents: gzip is inflated, and the others are refused by name.

import { type Chunks, type Peeked, peek } from "../../base/files/chunks.ts";
import { inflated, isGzip } from "../../base/files/gzip.ts";
import { UsageError } from "../../base/usage-error.ts";
import { looksLikeOracle } from "./oracle-general.ts";

const SAVE_AS_CSV = "save the sheet as CSV";
const FOREIGN: readonly (readonly [RegExp, string])[] = [
  [/^\x28\xb5\x2f\xfd/, "compressed with zstd: pipe it in through `zstd -dc`"],
  [/^\xfd7zXZ/, "compressed with xz: pipe it in through `xz -dc`"],
  [/^BZh\d1AY&SY/, "compressed with bzip2: pipe it in through `bzip2 -dc`"],
  [/^PK\p{Cc}{2}.*xl\/(workbook|worksheets|_rels)/su, `an xlsx workbook: ${SAVE_AS_CSV}`],
  [/^PK\p{Cc}{2}.*opendocument\.spreadsheet/su, `an ods workbook: ${SAVE_AS_CSV}`],
  [/^PK\p{Cc}{2}/u, "a zip archive: unpack it first"],
  [/^\xd0\xcf.\xe0/s, `an xls workbook or another Office file: ${SAVE_AS_CSV}`],
  [/^.{257}ustar[\0 ]/s, "a tar archive: unpack it first"],
  [/^(%PDF-|\{\\rtf)/, "a PDF or RTF document: save it as plain text"],
  [/^(\xff\xfe\0\0|\0\0\xfe\xff)/, "UTF-32 text: save it as UTF-8"],
  [
    /^\x7fELF/,
    "a program or a memory dump: `xinu-mem run --trace-out` and `valgrind --tool=lackey --trace-mem=yes` make traces",
  ],
];

/** The contents of an input, which may be gzipped. */
export async function unpacked(source: Chunks): Promise<Peeked> {
  let input = await peek(source);
  // An oracleGeneral trace starts with a time, which can equal any signature.
  if (isGzip(input.head) && !looksLikeOracle(input.head)) input = await peek(inflated(input.chunks));
  const start = input.head.toString("latin1");
  const foreign = FOREIGN.find(([signature]) => signature.test(start));
  if (foreign && !looksLikeOracle(input.head)) throw new UsageError(`it is ${foreign[1]}`);
  return input;
}
