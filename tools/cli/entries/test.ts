import { exitingWith, main } from "../main.ts";
import { testCommand } from "../test-command.ts";
import { addTestCommand } from "../test-flags.ts";

main((program) => addTestCommand(program).action(exitingWith(testCommand)));
