// Backtraces of TypeScript processes, from the stacks of JavaScript errors.
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { LIBXC_DIRECTORY } from "../base/libxc-directory.ts";
import type { SourceFrame } from "./symbols/source-frame.ts";

export interface Position {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** Maps a position in the code that runs to one in its source. */
export type PositionMap = (position: Position) => Position | undefined;

const STACK_LINE = /^\s+at (?:(.+?) \()?(.+?):(\d+):(\d+)\)?$/;
const OWN_FOLDERS = ["dist", "machine", "kernel", "tools"].map(
  (folder) => join(dirname(LIBXC_DIRECTORY), folder) + sep,
);

/** The innermost run of frames that are the user's, and not ours or a library's. */
export function scriptFrames(
  error: Error,
  map: PositionMap = (position): Position => position,
): SourceFrame[] {
  const frames: SourceFrame[] = [];
  for (const text of (error.stack ?? "").split("\n")) {
    const [, name, where, line, column] = STACK_LINE.exec(text) ?? [];
    if (where === undefined || where.startsWith("node:")) continue;
    const file = where.startsWith("file:") ? fileURLToPath(where) : where;
    if (OWN_FOLDERS.some((folder) => file.startsWith(folder)) || file.includes(`${sep}node_modules${sep}`)) {
      if (frames.length > 0) break;
      continue;
    }
    const source = map({ file, line: Number(line), column: Number(column) });
    if (source)
      frames.push({
        function: name?.replace(/^.*\./, ""),
        file: shortName(source.file),
        line: source.line,
        directory: process.cwd(),
      });
  }
  return frames;
}

function shortName(file: string): string {
  const short = relative(process.cwd(), file);
  return isAbsolute(file) && !short.startsWith("..") ? short : file;
}
