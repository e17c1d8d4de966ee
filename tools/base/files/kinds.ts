// What a file is, by its name.

/** TypeScript or JavaScript. */
export function isScript(name: string): boolean {
  return /\.[cm]?[jt]s$/i.test(name);
}

/** C or assembly. */
export function isSource(name: string): boolean {
  return /\.[cs]$/i.test(name);
}

const ENDINGS = { ".html": /\.html?$/i, ".json": /\.json$/i, ".svg": /\.svg$/i } as const;

/** A format that we write, by its usual ending. */
export type OutputFormat = keyof typeof ENDINGS;

export function hasFormat(name: string, format: OutputFormat): boolean {
  return ENDINGS[format].test(name);
}
