import { describe, expect, test } from "vitest";
import { FAREWELL, runC } from "../../support/command.ts";
import { COMPILERS } from "../../tools/compile/workbench.ts";

const HEADERS = [
  "stdio",
  "stdlib",
  "string",
  "fcntl",
  "unistd",
  "sys/types",
  "sys/stat",
  "sys/mman",
  "sys/wait",
];
const INCLUDES = HEADERS.map((name) => `#include <${name}.h>\n`).join("");

for (const { cc, present } of COMPILERS)
  describe.runIf(present)(`under ${cc}, with Unix's own headers`, () => {
    const run = (body) => runC(`${INCLUDES}int main(void) { ${body} }`, { cc, files: { in: "hello" } });

    test("a child changes a mapped file, and its parent waits and reads it", async () => {
      const { output, findings } = await run(`
        struct stat about;
        char text[8], *mapped;
        int fd = open("in", O_RDWR, S_IRUSR | S_IWUSR);
        pid_t child;
        if (open("missing", O_RDONLY) < 0) perror("open");
        fstat(fd, &about);
        mapped = mmap(NULL, about.st_size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
        if ((child = fork()) == 0) {
          mapped[0] = 'j';
          msync(mapped, about.st_size, MS_SYNC);
          exit(EXIT_SUCCESS);
        }
        waitpid(child, NULL, 0);
        (wait)(semcreate(1));
        write(STDOUT_FILENO, text, read(fd, text, about.st_size));
        exit();`);
      expect([output, findings]).toEqual([`open: SYSERR (run --strace says why)\njello${FAREWELL}`, []]);
    });

    test.each([
      ["wait(NULL)", /wait is Xinu's call for semaphores/],
      ["WEXITSTATUS(0)", /no exit status is kept/],
      ["WNOHANG", /waitpid has no options/],
    ])("%s does not compile, and the error says what to do", async (expression, message) => {
      await expect(run(`return ${expression};`)).rejects.toThrow(message);
    });
  });
