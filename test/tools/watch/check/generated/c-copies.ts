// A scenario for copies within one array.

function copies({ int, pick, site }) {
  const half = int(6, 30);
  const [declare, release] = pick(
    [`char *text = getmem(${2 * half});`, `freemem(text, ${2 * half});`],
    [`char text[${2 * half}];`, ""],
    [`static char text[${2 * half}];`, ""],
  );
  const shift = int(1, half - 2);
  return `
void run@(void) {
  ${declare}
  memset(text, 'a', ${half - 1});
  text[${half - 1}] = 0;
  memcpy(text + ${half}, text, ${half});
  memcpy(text, text + ${half}, ${half});
  strcpy(text + ${half}, text);
  strcpy(text, text + ${half});
  memcpy(text + 1, text, 0);
  ${site("overlapping-copy", "memcpy upward", `memcpy(text + ${shift}, text, ${half});`)}
  ${site("overlapping-copy", "memcpy downward by one byte too many", `memcpy(text, text + ${half - 1}, ${half});`)}
  ${site("overlapping-copy", "strcpy downward", "strcpy(text, text + 1);")}
  memmove(text + ${shift}, text, ${half});
  memmove(text, text + ${shift}, ${half});
  sink += strlen(text);
  ${release}
}`;
}

export const copyScenarios = { copies };
