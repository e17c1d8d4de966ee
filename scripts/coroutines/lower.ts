// Compiles the kernel's blocking calls from generators to plain functions, which do the same and pause at the
// same places. V8 never inlines a generator, and entering one costs more than most kernel calls' own work.
// This is only for speed: a generator that it cannot handle is left as it is, and the two kinds call each other.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { type FunctionDeclaration, parse } from "acorn";
import { type Plugin, transformSync } from "esbuild";
import { Body, Unsupported, VARIABLES } from "./body.ts";
import { namesAfterPause, namesIn } from "./syntax.ts";

const KERNEL = fileURLToPath(new URL("../../kernel/", import.meta.url));
const RUNTIME = fileURLToPath(new URL("runtime.ts", import.meta.url));
const IMPORTS = "Call as $Call, delegate as $delegate, directOf as $directOf, Paused as $Paused";

export const coroutines: Plugin = {
  name: "coroutines",
  setup: (bundler): void =>
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      if (!path.startsWith(KERNEL)) return undefined;
      const { code, lowered } = lowerModule(readFileSync(path, "utf8"));
      if (lowered.length === 0) return undefined;
      return { loader: "js", contents: `import { ${IMPORTS} } from ${JSON.stringify(RUNTIME)};\n${code}` };
    }),
};

/** Lowers the functions at the top of a module that are declared to return `Blocking`, and names them. */
export function lowerModule(typescript: string): { code: string; lowered: string[] } {
  const declared = [...typescript.matchAll(/^(?:export )?function\* (\w+).*?\): (\w+)/gms)];
  const blocking = declared.filter(([, , type]) => type === "Blocking").map(([, name]) => name);
  const lowered: string[] = [];
  if (blocking.length === 0) return { code: typescript, lowered };

  const tsconfigRaw = readFileSync(new URL("../../tsconfig.json", import.meta.url), "utf8");
  const source = transformSync(typescript, { loader: "ts", tsconfigRaw }).code;
  let code = source;
  for (const statement of parse(source, { ecmaVersion: "latest", sourceType: "module" }).body.toReversed()) {
    const node = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
    if (node?.type !== "FunctionDeclaration" || !blocking.includes(node.id.name)) continue;
    try {
      code = code.slice(0, node.start) + lowerFunction(source, node) + code.slice(node.end);
      lowered.unshift(node.id.name);
    } catch (thrown) {
      if (!(thrown instanceof Unsupported)) throw thrown;
    }
  }
  return { code, lowered };
}

/**
 * `f` still only notes its arguments, as a generator does. `f$direct` runs from the top, and there the bundler
 * removes the tests of `$at`. `f$rest` runs on from a yield. `f.direct` lets a caller skip `f`, unless `f` has
 * work to do: a generator fills in defaults and takes its arguments apart when it is called, not when it starts.
 */
function lowerFunction(source: string, generator: FunctionDeclaration): string {
  const { name } = generator.id;
  const direct = new Body(source, generator, "top");
  const rest = new Body(source, generator, "yield");
  const parameters = generator.params.flatMap(namesIn).map((each) => each.name);
  const written = generator.params.map(({ start, end }) => source.slice(start, end));
  const isPlain = generator.params.every(({ type }) => type === "Identifier");
  const variables = [...parameters, ...direct.locals];
  const needed = namesAfterPause(generator);
  const kept = variables.filter((variable) => needed.has(variable));
  const restore = (variable: string): string =>
    `let ${variable}${needed.has(variable) ? ` = $kept.${variable}` : ""};`;
  return `function ${name}(${written}) { return new $Call(${name}$direct, [${parameters}]); }
${isPlain ? `${name}.direct = ${name}$direct;` : ""}
function ${name}$direct(${parameters}) {
  const $at = 0;
  let ${["$value", ...direct.locals]};
  ${direct.text}
}
function ${name}$rest($at, $value, $kept) {
  ${variables.map(restore).join(" ")}
  ${rest.text}
}`.replaceAll(VARIABLES, kept.length > 0 ? `{ ${kept} }` : "undefined");
}
