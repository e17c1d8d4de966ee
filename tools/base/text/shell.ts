// Commands that are printed for the user to paste.

/** Keeps a path from being read as a flag. */
export function asArgument(path: string): string {
  return path.replace(/^-/, "./-");
}

/** A command that can be pasted into a POSIX shell. */
export function commandLine(words: readonly string[]): string {
  return words
    .map((word) => (/^[\w./=,:+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`))
    .join(" ");
}
