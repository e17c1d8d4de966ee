import { bootCommand } from "../boot-command.ts";
import { addBootCommand } from "../boot-flags.ts";
import { exitingWith, main } from "../main.ts";

main((program) => addBootCommand(program).action(exitingWith(bootCommand)));
