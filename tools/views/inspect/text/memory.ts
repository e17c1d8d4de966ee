// Labelled words and differences, as text.
import { hex } from "../../../../kernel/include/hex.ts";
import { table } from "../../../base/text/table.ts";
import type { Change } from "../difference.ts";
import type { LabelledWord } from "../hex-dump.ts";

export function showWords(words: readonly LabelledWord[]): string[] {
  const character = (byte: number): string => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : ".");
  const rows = words.map(({ address, value, label }) => [
    hex(address),
    value === null ? "no memory" : hex(value),
    value === null ? "" : [0, 8, 16, 24].map((shift) => character((value >>> shift) & 0xff)).join(""),
    label ?? "",
  ]);
  return table([], rows);
}

const SIGNS = { added: "+", removed: "-", changed: "~" } as const;

export function showChanges(changes: readonly Change[]): string[] {
  if (changes.length === 0) return ["no structure differs"];
  const show = (field: string, value: unknown): string =>
    field === "page" ? hex(value as number) : JSON.stringify(value);
  return changes.map(({ structure, key, change, before, after }) => {
    const fields = Object.entries(after ?? before ?? {})
      .filter(([, value]) => change === "changed" || value !== null)
      .map(
        ([field, value]) =>
          `${field} ${before && after ? `${show(field, before[field])} -> ` : ""}${show(field, value)}`,
      );
    return `${SIGNS[change]} ${`${structure} ${key}`.trimEnd()}: ${fields.join(", ")}`;
  });
}
