// A scenario for stacks that hold the program's own frames, but not what real Xinu would put below them:
// about 300 bytes for kprintf, 550 for printf and 250 for the clock interrupt.

function smallStacks({ int, site }) {
  // All of it is on one line, since the clock may tick anywhere in it.
  const leaving = (name, room, work) =>
    `NOINLINE void ${name}@(void) { volatile char pad[room@() - ${room}]; pad[0] = 0; ${work} }`;
  const squeezed = (form, name, room, work) =>
    site("small-stack", form, leaving(name, room, work), leaving(name, int(700, 900), work));
  const print = 'printf("tiny %d\\n", 1);';
  return `
NOINLINE int32 room@(void) {
  struct procent *self = &proctab[currpid];
  return (uint32)__builtin_frame_address(0) - ((uint32)self->prstkbase + 4 - self->prstklen);
}
${squeezed("kprintf", "polled", int(120, 200), 'kprintf("%d\\n", 1);')}
${squeezed("printf", "buffered", int(380, 440), 'printf("%d\\n", 2);')}
${squeezed("a call that blocks", "blocked", 72, "sleepms(1);")}
${squeezed("the clock interrupt", "busy", int(100, 140), "for (int32 i = 0; i < 40000; i++) sink += zero;")}
process worker@(sid32 done) {
  polled@(); buffered@(); blocked@(); busy@();
  return signal(done);
}
process tiny@(int32 size) {
  ${site("small-stack", "printf on 512 bytes", print, `if (size > 512) ${print}`)}
  return OK;
}
void run@(void) {
  sid32 done = semcreate(0);
  resume(create(worker@, ${8 * int(160, 600)}, 30, "worker", 1, done));
  wait(done);
  resume(create(tiny@, 1024, 30, "roomy", 1, 1024));
  resume(create(tiny@, 512, 30, "tiny", 1, 512));
  semdelete(done);
}`;
}

export const smallStackScenarios = { smallStacks };
