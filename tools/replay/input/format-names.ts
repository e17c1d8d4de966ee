/** What `--format` accepts. */
export const FORMAT_NAMES = [
  "pages",
  "names",
  "characters",
  "addresses",
  "decimal-addresses",
  "lackey",
  "din",
  "csv",
  "oracleGeneral",
  "xinu-mem",
] as const;

export type FormatName = (typeof FORMAT_NAMES)[number];
