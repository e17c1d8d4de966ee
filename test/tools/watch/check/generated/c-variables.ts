// Scenarios for arrays that are locals, globals or statics.

/** The same arrays and faults for each kind of storage. `suffix` ends the name of each form. */
const arrays =
  ({ kind, inFunction, suffix }) =>
  ({ int, pick, site }) => {
    const [ints, chars, records, rows, columns] = [int(2, 12), int(5, 30), int(2, 5), int(2, 4), int(2, 5)];
    const declarations = [
      `int32 ints@[${ints}]`,
      `char chars@[${chars}]`,
      `struct odd@ records@[${records}]`,
      `int16 grid@[${rows}][${columns}]`,
    ];
    declarations.push(...declarations.splice(0, int(0, 3)));
    // Without an initialiser a global is a common symbol, which the linker places.
    const declared = declarations.map((text) => `${text}${pick("", " = { 1 }")};`).join("\n");
    const fault = (form, faulty, correct) => site(kind, form + suffix, faulty, correct);
    const clear = "while (count--) BYTE(to++) = 0;";
    return `
struct odd@ { char tag, name[${2 * int(1, 5)}]; };
${inFunction ? "" : declared}
NOINLINE void clear@(char *to, int32 count) {
  ${fault("through a callee", `count++; ${clear}`, clear)}
}
void run@(void) {
  int32 i, j;
  ${inFunction ? declared : ""}
  for (i = 0; i < ${ints}; i++) ints@[i] = i;
  for (i = ${ints}; i > 0; i--) sink += ints@[i - 1];
  clear@(chars@, ${chars});
  sprintf(chars@, "%${chars - 1}d", 7);
  memset(records@, 0, sizeof records@);
  for (i = 0; i < ${records}; i++) strncpy(records@[i].name, chars@, sizeof records@[i].name);
  for (i = 0; i < ${rows}; i++) for (j = 0; j < ${columns}; j++) grid@[i][j] = i + j;
  ${fault("an int past the end", `ints@[opaque(${ints})] = 0;`)}
  ${fault("a char before the start", "sink += chars@[opaque(-1)];")}
  ${fault("a struct of odd size", `records@[opaque(${records})].name[1] = 0;`)}
  ${fault("a row past the last", `sink += grid@[opaque(${rows})][opaque(0)];`)}
  ${fault("a row before the first", "sink += grid@[opaque(-1)][opaque(1)];")}
  ${fault("the library", pick(`memset(ints@, 0, ${4 * ints + 1});`, `strcpy(chars@, "${"x".repeat(chars)}");`))}
  ${fault("sprintf", `sprintf(chars@, "%${chars}d", 7);`)}
  sink += ints@[opaque(${ints - 1})] + strlen(chars@) + records@[opaque(${records - 1})].name[1];
  sink += grid@[opaque(${rows - 1})][opaque(${columns - 1})];
}`;
  };

function statics({ int, site }) {
  const [count, length] = [int(2, 12), int(5, 30)];
  return `
static int32 counts@[${count}], totals@[${count}];
NOINLINE char *label@(int32 number) {
  static char before[${length}], line[${length}], after[${length}];
  strcpy(before, "a"); strcpy(after, "z");
  sprintf(line, "%${length - 1}d", number + before[0] + after[0]);
  ${site("global-overflow", "a function's static at -O0", `sprintf(line, "%${length}d", number);`)}
  return line;
}
void run@(void) {
  int32 i;
  for (i = 0; i < ${count}; i++) totals@[i] += ++counts@[i];
  ${site("global-overflow", "past a static at -O0", `counts@[opaque(${count})] = 0;`)}
  ${site("global-overflow", "before a static at -O0", "sink += totals@[opaque(-1)];")}
  sink += totals@[opaque(${count - 1})] + strlen(label@(3));
}`;
}

function returnAddress({ int, site }) {
  const size = int(4, 40);
  const fill = "while (count--) BYTE(to++) = 'x';";
  return `
NOINLINE void fill@(char *to, int32 count) {
  ${site("local-overflow", "a return address, by a callee", `count += 80; ${fill}`, fill)}
}
NOINLINE void victim@(void) {
  char line[${size}];
  fill@(line, ${size});
  ${site("local-overflow", "a return address, by sprintf", 'sprintf(line, "%060d%060d", 1, 2);')}
  sink += line[opaque(${size - 1})];
}
void run@(void) {
  victim@();
  sink += __builtin_return_address(0) != NULL;
}`;
}

export const variableScenarios = {
  locals: arrays({ kind: "local-overflow", inFunction: true, suffix: " at -O0" }),
  globals: arrays({ kind: "global-overflow", inFunction: false, suffix: "" }),
  statics,
  returnAddress,
};
