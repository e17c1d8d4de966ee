import { exitingWith, main } from "../main.ts";
import { runCommand } from "../run-command.ts";
import { addRunCommand } from "../run-flags.ts";

main((program) => addRunCommand(program).action(exitingWith(runCommand)));
