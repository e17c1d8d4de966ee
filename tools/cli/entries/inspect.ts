import { inspectCommand } from "../inspect-command.ts";
import { addInspectCommand } from "../inspect-flags.ts";
import { exitingWith, main } from "../main.ts";

main((program) => addInspectCommand(program).action(exitingWith(inspectCommand)));
