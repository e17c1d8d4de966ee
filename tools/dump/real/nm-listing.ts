import type { DumpSymbol } from "../../state/dump.ts";
import { holds } from "../../state/ranges.ts";
import { CLASSIC_LOAD_ADDRESS, LOAD_ADDRESS } from "./guest.ts";

export interface ListedSymbol extends DumpSymbol {
  readonly isCode: boolean;
  readonly global: boolean;
}

type Row = Record<string, string>;

const NAME = String.raw`(?<name>[a-z_.$][\w.$@]*)`;
const ADDRESS = String.raw`(?:0x)?(?<address>[\da-f]{1,22})`;
const SIZE = String.raw`(?:0x)?(?<size>[\da-f]{1,22})`;
const TYPE = "(?<type>[a-z])";
/** nm's default, POSIX and System V forms. -A puts the file's name first, and -l the source line last. */
const FORMS = [
  `${ADDRESS} (?:${SIZE} )?${TYPE} ${NAME}(?: |$)`,
  `${NAME} ${TYPE} ${ADDRESS}(?: ${SIZE})?(?: |$)`,
  String.raw`${NAME} ?\| ?${ADDRESS} ?\| ?${TYPE} ?\|[^|]*\| ?(?:${SIZE})? ?\|`,
].map((form) => new RegExp(`^(?:(?:[a-z]:)?[^:]*: ?)?${form}`, "i"));
const LONGEST_LINE = 1024;
/** CSC501's first symbol comes after its multiboot header. */
const CLASSIC_HEADER_BYTES = 256;

/** The defined symbols in the output of nm. Other lines, such as a shell's prompt, are passed over. */
export function readListing(text: string): ListedSymbol[] {
  const lines = text.split(/[\r\n]+/).map((line) => line.slice(0, LONGEST_LINE).replace(/\s+/g, " ").trim());
  const rows = FORMS.map((form) => lines.flatMap<Row>((line) => form.exec(line)?.groups ?? []))
    .reduce((best, next) => (next.length > best.length ? next : best))
    .filter((row) => row.type !== "U");
  const radix = radixOf(rows);
  return rows
    .map(({ name, address, size, type }) => ({
      name,
      address: Number.parseInt(address, radix),
      size: Number.parseInt(size ?? "0", radix),
      isCode: "TtWw".includes(type),
      global: type === type.toUpperCase(),
    }))
    .filter(({ address, size }) => address + size <= 2 ** 32);
}

/** nm does not say which radix -t chose, but only one puts the kernel's symbols just above where it is loaded. */
function radixOf(rows: readonly Row[]): number {
  const digits = rows.map(({ address, size }) => address + (size ?? "")).join("");
  if (/[a-f]/i.test(digits)) return 16;
  const withSymbolIn = (start: number, bytes: number): number | undefined =>
    (/[89]/.test(digits) ? [16, 10] : [16, 10, 8]).find((radix) =>
      rows.some(({ address }) => holds({ address: start, length: bytes }, Number.parseInt(address, radix))),
    );
  return (
    withSymbolIn(LOAD_ADDRESS, 1) ??
    withSymbolIn(CLASSIC_LOAD_ADDRESS, CLASSIC_HEADER_BYTES) ??
    (/[89]/.test(digits) ? 10 : 16)
  );
}
