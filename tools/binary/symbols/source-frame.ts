/** One line of a backtrace. Whatever the program's file does not tell is undefined. */
export interface SourceFrame {
  function: string | undefined;
  /** The name as the compiler was given it, so it may be relative to `directory`. */
  file: string | undefined;
  line: number | undefined;
  /** Where the compiler ran. */
  directory: string | undefined;
}
