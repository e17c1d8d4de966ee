// Results as text, TAP and JUnit XML. Names and output are the user's, so each format escapes them.
import { printable } from "../base/text/wording.ts";
import type { Result, Verdict } from "./test.ts";

interface Format {
  start(count: number): string;
  /** `number` counts from 1. */
  result(result: Result, number: number): string;
  end(results: readonly Result[]): string;
}

const LABELS: Readonly<Record<Verdict, string>> = {
  passed: "ok",
  updated: "updated",
  failed: "FAILED",
  broken: "BROKEN",
  skipped: "skipped",
};

const text: Format = {
  start: (): string => "",
  result: ({ name, verdict, reason, details }): string =>
    `${LABELS[verdict].padEnd(8)}${printable(reason ? `${name}: ${reason}` : name)}\n${indented(details, "    ")}`,
  end(results): string {
    const counts = (Object.keys(LABELS) as Verdict[]).flatMap((verdict) =>
      count(results, verdict) > 0 ? [`${count(results, verdict)} ${verdict}`] : [],
    );
    return `\n${counts.join(", ")}\n`;
  },
};

const tap: Format = {
  start: (count): string => `TAP version 13\n1..${count}\n`,
  result({ name, verdict, reason = "", details }, number): string {
    const point = `ok ${number} - ${printable(name).replace(/[\\#]/g, "\\$&")}`;
    if (verdict === "skipped") return `${point} # SKIP ${printable(reason)}\n`;
    if (verdict === "passed" || verdict === "updated") return `${point}\n`;
    return `not ${point}\n${indented(reason, "# ")}${indented(details, "#   ")}`;
  },
  end: (): string => "",
};

const JUNIT_TAGS: Partial<Record<Verdict, string>> = {
  failed: "failure",
  broken: "error",
  skipped: "skipped",
};

const junit: Format = {
  start: (): string => "",
  result: (): string => "",
  end(results): string {
    const totals = `tests="${results.length}" failures="${count(results, "failed")}" errors="${count(results, "broken")}"`;
    return [
      '<?xml version="1.0" encoding="UTF-8"?>',
      `<testsuites ${totals}>`,
      `  <testsuite name="xinu-mem" ${totals} skipped="${count(results, "skipped")}">`,
      ...results.map(testcase),
      "  </testsuite>",
      "</testsuites>\n",
    ].join("\n");
  },
};

export const FORMATS = { text, tap, junit };

function testcase({ name, verdict, reason = "", details = "" }: Result): string {
  const opening = `    <testcase classname="xinu-mem" name="${xml(name)}"`;
  const tag = JUNIT_TAGS[verdict];
  if (tag === undefined) return `${opening}/>`;
  const body = details.split("\n").map(xml).join("\n");
  return `${opening}>\n      <${tag} message="${xml(reason)}">${body}</${tag}>\n    </testcase>`;
}

function xml(line: string): string {
  return printable(line)
    .replace(/[\uFFFE\uFFFF]/g, "\uFFFD")
    .replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function indented(lines: string | undefined, prefix: string): string {
  return (lines?.split(/\r?\n|[\u2028\u2029]/) ?? []).map((line) => `${prefix}${printable(line)}\n`).join("");
}

function count(results: readonly Result[], verdict: Verdict): number {
  return results.filter((result) => result.verdict === verdict).length;
}
