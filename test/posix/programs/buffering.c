#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <sys/wait.h>

int main(void) {
    printf("once\n");
    printf("twice ");
    if (fork() == 0) { puts("child"); exit(0); }
    wait(NULL);
    puts("parent");
    if (fork() == 0) { printf("lost"); _exit(0); }
    wait(NULL);
    printf("third");
    write(1, "second ", 7);
    return 0;
}
