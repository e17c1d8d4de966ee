#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <errno.h>
#include <sys/wait.h>

static void bye(void) { printf("bye\n"); }

int main(void) {
    int status, sum = 0;
    pid_t me = getpid();
    for (int i = 1; i <= 5; i++)
        if (fork() == 0) return getppid() == me ? i : 100;
    while (wait(&status) > 0) sum += WEXITSTATUS(status);
    printf("sum %d, ECHILD %d\n", sum, errno == ECHILD);

    pid_t slow = fork();
    if (slow == 0) { usleep(100000); _exit(300); }
    printf("not yet %d\n", waitpid(slow, &status, WNOHANG));
    while (waitpid(slow, &status, WNOHANG) == 0) usleep(1000);
    printf("exited %d with %d, again %d\n", WIFEXITED(status), WEXITSTATUS(status), waitpid(slow, NULL, 0));

    if (fork() == 0) abort();
    wait(&status);
    printf("signalled %d by %d\n", WIFSIGNALED(status), WTERMSIG(status));

    pid_t zombie = fork();
    if (zombie == 0) exit(77);
    for (int i = 0; i < 250; i++) {
        pid_t pid = fork();
        if (pid == 0) exit(1);
        sum += pid == zombie || waitpid(pid, &status, 0) != pid ? 1000 : WEXITSTATUS(status);
    }
    waitpid(zombie, &status, 0);
    printf("sum %d, zombie %d\n", sum, WEXITSTATUS(status));
    atexit(bye);
}
