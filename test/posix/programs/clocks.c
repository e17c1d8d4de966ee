#include <stdio.h>
#include <time.h>
#include <unistd.h>
#include <assert.h>
#include <sys/time.h>
#include <sys/resource.h>
#include <sys/mman.h>

extern char etext, edata, end;
int set = 1, unset;

int main(int argc, char **argv) {
    struct timeval a, b;
    struct rusage before, after;
    time_t start = time(NULL);
    assert(gettimeofday(&a, NULL) == 0 && argv[argc] == NULL);
    printf("%u ", sleep(1));
    gettimeofday(&b, NULL);
    double passed = b.tv_sec - a.tv_sec + (b.tv_usec - a.tv_usec) / 1e6;
    printf("%d %.0f %d %d\n", passed >= 1, passed, time(NULL) > start, clock() < CLOCKS_PER_SEC / 2);
    char *p = mmap(NULL, 100 * 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    getrusage(RUSAGE_SELF, &before);
    for (int i = 0; i < 100; i++) p[i * 4096] = 1;
    getrusage(RUSAGE_SELF, &after);
    printf("%ld tens of faults\n", (after.ru_minflt - before.ru_minflt) / 10);
    void *order[] = {main, &etext, &set, &edata, &unset, &end, sbrk(0), p, &a};
    for (int i = 1; i < 9; i++) printf("%d", order[i - 1] <= order[i]);
    printf("\n");
}
