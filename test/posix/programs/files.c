#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>

#define TRY(call) do { errno = 0; long r = (long)(call); printf("%s: %ld %s\n", #call, r, strerror(errno)); } while (0)

int main(void) {
    char line[32];
    struct stat about;
    FILE *f = fopen("notes.txt", "w");
    fprintf(f, "one 1\n");
    if (fork() == 0) exit(0);
    wait(NULL);
    fputs("two 2\n", f);
    fclose(f);
    f = fopen("./notes.txt", "r");
    while (fgets(line, sizeof line, f)) printf("%ld %s", ftell(f), line);
    rewind(f);
    for (int n; fscanf(f, "%31s %d", line, &n) == 2;) printf("%s=%d ", line, n);
    printf("%d\n", feof(f));
    fclose(f);

    int fd = open("notes.txt", O_RDONLY);
    TRY(fstat(fd, &about) + about.st_size);
    TRY(write(fd, "x", 1));
    TRY(open("missing", O_RDONLY));
    TRY(open("notes.txt", O_CREAT | O_EXCL | O_RDWR, 0644));
    TRY(mmap(NULL, 18, PROT_WRITE, MAP_SHARED, fd, 0));
    TRY(mmap(NULL, 0, PROT_READ, MAP_SHARED, fd, 0));
    TRY(mmap(NULL, 18, PROT_READ, MAP_SHARED, 40, 0));
    TRY(ftruncate(fd, 1));
    TRY(lseek(fd, -1, SEEK_SET));
    char *p = mmap(NULL, 18, PROT_READ, MAP_SHARED, fd, 0);
    TRY(unlink("notes.txt"));
    TRY(unlink("notes.txt"));
    TRY(p[12]);
    TRY(mprotect(p, 18, PROT_WRITE));
    TRY(munmap(p + 1, 1));
    TRY(munmap(p, 18));
    TRY(close(fd));
    TRY(close(fd));

    if (fork() == 0) { close(1); open("out.txt", O_CREAT | O_WRONLY, 0644); printf("redirected\n"); exit(0); }
    wait(NULL);
    fd = open("out.txt", O_RDONLY);
    printf("read %.*s", (int)read(fd, line, sizeof line), line);
    unlink("out.txt");
}
