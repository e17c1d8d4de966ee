import { basename } from "node:path";
import { checkFormat, checkWritable, writeNamedFile } from "../base/files/write.ts";
import { counted, printable } from "../base/text/wording.ts";
import { UsageError } from "../base/usage-error.ts";
import { openDump } from "../dump/open.ts";
import { inspect } from "../state/inspection/inspect.ts";
import type { View, ViewFlags } from "../views/inspect/text/index.ts";
import { chosenViews, differenceView, isOfOneProcess } from "../views/inspect/text/index.ts";
import { showSummary } from "../views/inspect/text/summary.ts";
import { dumpPage } from "../views/page/page.ts";
import { writeError, writeOut } from "./streams.ts";

interface InspectFlags extends ViewFlags {
  readonly symbols?: string;
  readonly layout?: string[];
  readonly diff?: string;
  readonly json?: boolean;
  readonly html?: string;
}

/** Returns the exit status, which is 1 if the dump is inconsistent. */
export async function inspectCommand(file: string, flags: InspectFlags): Promise<number> {
  if (flags.html !== undefined) {
    checkFormat("--html", flags.html, [".html"]);
    checkWritable(flags.html, [file]);
  }
  for (const flag of ["pid", "cr3"] as const)
    if (flags[flag] !== undefined && !isOfOneProcess(flags))
      throw new UsageError(`--${flag} goes with --page-tables, --translate, --what or --hex`);
  const dump = await openDump(file, flags);
  const inspection = inspect(dump);
  const views = chosenViews(dump, inspection, flags);
  if (flags.diff !== undefined)
    views.push(differenceView(inspection, inspect(await openDump(flags.diff, flags))));

  for (const assumption of dump.assumptions) writeError(`note: ${printable(assumption)}\n`);
  if (flags.json)
    writeOut(
      `${JSON.stringify(views.length > 0 ? Object.assign({}, ...views.map(({ json }) => json)) : inspection, null, 2)}\n`,
    );
  else
    writeOut(`${(views.length > 0 ? textOf(views) : showSummary(inspection)).map(printable).join("\n")}\n`);

  const { problems } = inspection;
  if (problems.length > 0 && views.length > 0 && !flags.problems)
    writeError(`note: the dump has ${counted(problems.length, "problem")}: see --problems\n`);
  if (flags.html !== undefined) writeNamedFile(flags.html, dumpPage(dump, inspection, basename(file)));
  return problems.length > 0 ? 1 : 0;
}

function textOf(views: readonly View[]): readonly string[] {
  if (views.length === 1) return views[0].text();
  return views.flatMap(({ title, text }, index) => [...(index > 0 ? [""] : []), `${title}:`, ...text()]);
}
