import type { Pid } from "../../../kernel/include/types.ts";

/** What there is to say of one event. Most events are never shown, so the words are made on demand. */
export interface Remark {
  /** The process whose line of source goes with it. */
  readonly pid: Pid;
  readonly frame?: number;
  /** For a terminal. It may read the machine, so call it at once. */
  line(): string;
  /** For the page: a whole sentence, given the name of the process. It may be called later. */
  caption(name: string): string;
}

export type Tell = (remark: Remark) => void;

/** `clause` has no capital and no full stop. */
export function remarkOf(clause: string, pid: Pid, frame?: number): Remark {
  const text = frame === undefined ? clause : `frame ${frame}: ${clause}`;
  return {
    pid,
    frame,
    line: () => (frame === undefined ? text : `  ${text}`),
    caption: () => `${text[0].toUpperCase()}${text.slice(1)}.`,
  };
}
