// The places in a program that a page speaks of, each kept once, with the lines around it.
import { resolve } from "node:path";
import type { Place } from "../../findings/finding.ts";
import { position } from "../../findings/render.ts";
import { sourceLines } from "../../findings/source-lines.ts";
import type { Excerpt, Spot } from "./model.ts";

type Where = Pick<Place, "file" | "line" | "function" | "pid"> & Partial<Place>;

const LINES_AROUND = 2;
const WIDEST_LINE = 120;
const MOST_EXCERPTS = 600;

export class SourcePlaces {
  readonly all: Spot[] = [];
  readonly excerpts: Excerpt[] = [];
  private readonly byText = new Map<string, number>();
  private readonly byLine = new Map<string, number>();
  private readonly files = new Map<string, readonly string[]>();

  /** A dump may be a stranger's, so the files that it names are not read into a page. */
  constructor(private readonly readsSource: boolean) {}

  add(where: Where): number {
    const name = where.process === undefined ? "" : `, ${JSON.stringify(where.process)}`;
    const line = where.line === null ? "" : `${position(where)} `;
    const inside = where.function === null ? "" : `in ${where.function} `;
    const text = `${line}${inside}(pid ${where.pid}${name})`;
    if (!this.byText.has(text))
      this.byText.set(text, this.all.push({ text, excerpt: this.excerptOf(where) }) - 1);
    return this.byText.get(text) as number;
  }

  get notes(): string[] {
    return this.excerpts.length < MOST_EXCERPTS
      ? []
      : [`Source text is shown for the first ${MOST_EXCERPTS} places only.`];
  }

  private excerptOf({ file, line, backtrace }: Where): number | undefined {
    if (!this.readsSource || file === null || line === null) return undefined;
    const path = resolve(backtrace?.find((frame) => frame.file === file)?.directory ?? "", file);
    const key = `${path}:${line}`;
    const source = this.linesOf(path);
    if (!this.byLine.has(key) && line <= source.length && this.excerpts.length < MOST_EXCERPTS) {
      const first = Math.max(line - LINES_AROUND, 1);
      const lines = source
        .slice(first - 1, line + LINES_AROUND)
        .map((text) => text.replaceAll("\t", "  ").slice(0, WIDEST_LINE));
      this.byLine.set(key, this.excerpts.push({ line, first, lines }) - 1);
    }
    return this.byLine.get(key);
  }

  private linesOf(path: string): readonly string[] {
    const lines = this.files.get(path) ?? sourceLines(path);
    this.files.set(path, lines);
    return lines;
  }
}
