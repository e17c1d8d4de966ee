import type { Profile } from "../core/profile.ts";
import { cs503 } from "./cs503/course.ts";
import { csc501 } from "./csc501/course.ts";
import { ece565 } from "./ece565/course.ts";

/** A course may have variants, which the macros given with -D choose. */
export const COURSES: Readonly<Record<string, (macros: ReadonlyMap<string, string>) => Profile>> = {
  cs503,
  csc501,
  ece565,
};
