// Runs the manual. Each page has a scratch folder with a copy of examples/, where its fenced blocks run in order:
//
//   sh               Each line is a command. It exits with 0, unless it ends in `# exits with N`.
//   console          The same for each line after `$ `, and what follows is all that it prints. `...` is any lines.
//   LANG file=NAME   A file, which a command on the page must name. TypeScript is also type-checked.
//   c finding=KIND   A program, or the body of a main, whose last line has that finding.
//   LANG quote       The lines that the link before it leads to, as in `getmem.ts#L15-L21`, less their indentation.
//   LANG not-run     What cannot be run here: QEMU, make, gdb.
//
// Any other block fails.
import { execFile } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { COMMAND, folderWith, ROOT, runC } from "./support/command.ts";
import { installed } from "./support/installed.ts";

const FENCED = /^( *)```(.*)\n([\s\S]*?)^\1```$/gm;
const LINK = /\]\((?!https?:)([^)#]*)#?([^)]*)\)/g;
const hasCompiler = installed("gcc");
const read = (path) => readFileSync(path, "utf8");

const manual = readdirSync(join(ROOT, "docs"), { recursive: true }).map((name) => `docs/${name}`);
const pages = ["README.md", ...manual]
  .filter((name) => name.endsWith(".md"))
  .map((name) => {
    const text = read(join(ROOT, name));
    const blocks = [...text.matchAll(FENCED)].map(({ 1: indent, 2: info, 3: body, index }) => {
      const [language, ...marks] = info.split(" ");
      const code = body.replace(new RegExp(`^${indent}`, "gm"), "");
      const linkBefore = [...text.slice(0, index).matchAll(LINK)].at(-1);
      return {
        language,
        code,
        linkBefore,
        ...Object.fromEntries(marks.map((mark) => [...mark.split("="), true])),
      };
    });
    const quotations = blocks.filter((block) => block.quote);
    return { name, text, quotations, blocks: blocks.filter((block) => !block["not-run"] && !block.quote) };
  });

/** Resolves to the exit status, and stdout and stderr as a terminal would show them. */
function shell(cwd, line) {
  const script = `exec 2>&1; xinu-mem() { "$NODE" "$COMMAND" "$@"; }; npx() { "$@"; }\n${line}`;
  const env = { ...process.env, NODE: process.execPath, COMMAND };
  return new Promise((resolve) => {
    const child = execFile("bash", ["-c", script], { cwd, env }, (error, output) =>
      resolve({ status: error ? error.code : 0, output }),
    );
    child.stdin.end();
  });
}

function commandsOf({ language, code }) {
  if (language === "sh") return code.match(/.+/g).map((line) => ({ line }));
  if (language !== "console" || !code.startsWith("$ "))
    throw new Error(`this block is neither commands nor marked:\n${code}`);
  return code
    .split(/^\$ /m)
    .slice(1)
    .map((part) => ({ line: part.split("\n")[0], quoted: part.slice(part.indexOf("\n") + 1) }));
}

function patternOf(quoted) {
  const parts = `${quoted.trimEnd()}\n`.split(/^\.\.\.\n/m);
  const escaped = parts.map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  return new RegExp(`^${escaped.join("(?:.*\n)*")}$`);
}

async function runBlocks(blocks) {
  const folder = folderWith();
  cpSync(join(ROOT, "examples"), join(folder, "examples"), { recursive: true });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/xinu-mem"));

  let unused = [];
  for (const block of blocks) {
    if (block.file) {
      writeFileSync(join(folder, block.file), block.code);
      unused.push(block.file);
    } else if (block.finding) {
      const { findings } = await runC(
        block.code.includes("main(") ? block.code : `int main() { ${block.code}}`,
      );
      const line = block.code.trimEnd().split("\n").length;
      expect(findings[0], block.code).toMatchObject({ kind: block.finding, line });
    } else
      for (const { line, quoted } of commandsOf(block)) {
        const { status, output } = await shell(folder, line);
        expect(status, `${line}\n${output}`).toBe(Number(/# exits with (\d+)$/.exec(line)?.[1] ?? 0));
        if (quoted !== undefined) expect(`${output.trimEnd()}\n`, line).toMatch(patternOf(quoted));
        unused = unused.filter((file) => !line.split(/[ ,]/).includes(file));
      }
  }
  expect(unused, "files that no command names").toEqual([]);
}

/** As GitHub makes them. */
function anchorsOf(path) {
  const headings = read(path)
    .replace(FENCED, "")
    .matchAll(/^#+ (.*)/gm);
  return [...headings].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

/** The lines that an anchor such as `L15-L21` names, less the indentation that they share. */
function linesAt(path, anchor) {
  const [first, last = first] = anchor.match(/\d+/g) ?? [];
  const lines = read(path)
    .split("\n")
    .slice(first - 1, last);
  const indent = Math.min(...lines.filter(Boolean).map((line) => line.search(/\S/)));
  return lines.map((line) => `${line.slice(indent)}\n`).join("");
}

const FLAG = /(?<![\w-])--[a-z][a-z-]*/g;
/** A command line of another program, whose flags are its own. */
const FOREIGN = /(^|`)(valgrind|node|npm|gcc|npx (?!xinu-mem))[^`\n]*/gm;
const help = await Promise.all(
  [...(await shell(ROOT, "xinu-mem --help")).output.matchAll(/^ {2}([a-z]+) \[options\]/gm)].map(
    async ([, command]) => (await shell(ROOT, `xinu-mem ${command} --help`)).output,
  ),
);
const flags = new Set(help.join("").match(FLAG));

describe.each(pages)("$name", ({ name, text, quotations, blocks }) => {
  const needsCompiler = blocks.some(({ language, code }) => language === "c" || /\.c\b/.test(code));
  if (blocks.length > 0)
    test.skipIf(needsCompiler && !hasCompiler)("its blocks do as it says", () => runBlocks(blocks));

  if (quotations.length > 0)
    test("its quotations are the lines that it links to", () => {
      for (const { code, linkBefore } of quotations) {
        const [link, file, anchor] = linkBefore;
        expect(code, link).toBe(linesAt(join(ROOT, dirname(name), file), anchor));
      }
    });

  test("its links resolve, and the flags that it names exist", () => {
    const links = [...text.replace(FENCED, "").matchAll(LINK)];
    // A link to lines is allowed only with its quotation, since nothing else would show that they had moved.
    const quoted = quotations.map(({ linkBefore }) => linkBefore[0]);
    const broken = links.filter(([link, file, anchor]) => {
      if (quoted.includes(link)) return false;
      const path = join(ROOT, file ? join(dirname(name), file) : name);
      return !existsSync(path) || (anchor !== "" && !anchorsOf(path).includes(anchor));
    });
    const unknown = text
      .replace(FOREIGN, "")
      .match(FLAG)
      ?.filter((flag) => !flags.has(flag));
    expect([...broken.map(([link]) => link), ...(unknown ?? [])]).toEqual([]);
  });
});

test("the TypeScript examples pass the type checker", async () => {
  const examples = pages.flatMap(({ blocks }) => blocks).filter(({ file }) => file?.endsWith(".ts"));
  const folder = folderWith({
    ...Object.fromEntries(examples.map(({ code }, index) => [`${index}.mts`, code])),
    "tsconfig.json": JSON.stringify({
      extends: join(ROOT, "tsconfig.json"),
      compilerOptions: { typeRoots: [join(ROOT, "node_modules/@types")] },
      include: ["*.mts"],
    }),
  });
  expect(await shell(folder, `"${join(ROOT, "node_modules/.bin/tsc")}"`)).toEqual({ status: 0, output: "" });
});
