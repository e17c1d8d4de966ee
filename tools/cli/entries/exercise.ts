import { exerciseCommand } from "../exercise-command.ts";
import { addExerciseCommand } from "../exercise-flags.ts";
import { exitingWith, main } from "../main.ts";

main((program) => addExerciseCommand(program).action(exitingWith(exerciseCommand)));
