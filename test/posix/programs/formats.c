#include <stdio.h>
#include <limits.h>
#include <stdint.h>
#include <inttypes.h>

int main(void) {
    char small[8];
    double values[] = {0, -0.0, 0.5, 1.5, 2.5, 0.1, 1e-5, 123456.789, 999999.5, 1e21, 9.9999999, 5e-324, 1.0 / 0.0};
    printf("[%5d][%-5d][%05d][%+d][% d][%.3d][%8.3d][%.0d]\n", 42, 42, -42, 42, 42, 7, -7, 0);
    printf("[%x][%#X][%#o][%#x][%u][%hhd][%hu][%i]\n", 255, 255, 8, 0, -1, 200, 70000, INT_MIN);
    printf("[%lld][%llu][%" PRIx64 "][%zu][%ld]\n", LLONG_MIN, ULLONG_MAX, (uint64_t)1 << 40, sizeof(int), -5L);
    printf("[%s][%10s][%-10s][%.2s][%*d][%-*d][%.*s][%c][%3c][%%][%p]\n", "a", "b", "c", "def", 4, 1, -4, 2, 1, "xy", 'q', 'r', NULL);
    for (unsigned i = 0; i < sizeof values / sizeof *values; i++)
        printf("%f %.0f %e %g %G %#g %10.2f %-+10.1e %010.3f %.20g\n", values[i], values[i], values[i], values[i],
               values[i], values[i] / 3, values[i], values[i], values[i], values[i]);
    int n = snprintf(small, sizeof small, "%s-%d", "abcdef", 1234);
    printf("%d %s %d\n", n, small, snprintf(NULL, 0, "%d", 100));
    float sum = 0;
    for (int i = 0; i < 1000; i++) sum += 0.1f;
    printf("%.6f %.2Lf\n", sum, 2.25L);
    puts("end");
}
