import { REPLACEABLE_CALLS } from "../../kernel/include/abi.ts";
import type { Program } from "../../kernel/programs/system.ts";
import { UsageError } from "../base/usage-error.ts";
import { droppedGenerators } from "./dropped-generators.ts";
import { BUNDLE, loadModule } from "./load-module.ts";
import type { LoadedProgram } from "./program.ts";
import { checkReplacements } from "./replacements.ts";

/** Loads a TypeScript program. `library` is what it gets when it imports "xinu-mem". */
export async function loadScript(file: string, library: object): Promise<LoadedProgram> {
  const { code, positionMap, evaluate } = await loadModule(file, library);

  const [dropped] = await droppedGenerators(code);
  if (dropped) {
    const at = positionMap({ ...dropped, file: BUNDLE });
    const call = `${dropped.name}(...)`;
    throw new UsageError(
      `${at?.file}:${at?.line}: ${call} would never run: ${dropped.name} is a generator function, so write \`yield* ${call}\``,
    );
  }

  const exported = evaluate();
  const main = exported.default ?? exported.main;
  if (typeof main !== "function")
    throw new UsageError(`${file} has no main: add \`export default function* main(sys: System) { ... }\``);
  const replaced = REPLACEABLE_CALLS.filter((name) => name in exported).map((name) => [name, exported[name]]);
  return { main: main as Program, positionMap, replace: checkReplacements(Object.fromEntries(replaced)) };
}
