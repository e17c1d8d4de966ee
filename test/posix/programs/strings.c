#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <ctype.h>
#include <errno.h>
#include <math.h>

struct pair { int key; char name; };
static int by_key(const void *a, const void *b) { return ((struct pair *)a)->key - ((struct pair *)b)->key; }

int main(void) {
    char line[64] = "  the quick,,brown fox ", *end, word[16], rest[16];
    for (char *t = strtok(line, " ,"); t; t = strtok(NULL, " ,")) printf("<%s:%zu>", t, strlen(t));
    char *copy = strdup("Hello");
    printf("\n%s %d %s %s\n", strcat(strcpy(line, copy), ", world"), strcmp(copy, "Help") < 0, strrchr("a/b/c", '/'), strstr(copy, ""));
    for (char *p = copy; *p; p++) putchar(toupper(*p));
    free(copy);
    memmove(line + 2, line, 13);
    printf(" %s %d\n", line, memcmp("a\x80", "a\x01", 2) > 0);
    long number = strtol(" -0x1fz", &end, 0);
    printf("%ld %s %d %g %g\n", number, end, atoi("12ab"), atof("-1.5e2x"), strtod(".1", NULL));
    long long big = strtoll("99999999999999999999", NULL, 10);
    printf("%lld %s\n", big, strerror(errno));
    int a, b; unsigned h; double d; float f;
    int got = sscanf("12, -7 0xff 2.5 1e3 abc de;f", "%d,%d %x %lf %f %15s %[^;]", &a, &b, &h, &d, &f, word, rest);
    printf("%d: %d %d %u %g %g %s %s; %d %d\n", got, a, b, h, d, f, word, rest, sscanf("x", "%d", &a), sscanf("", "%d", &a));
    printf("%d\n", rand());
    srand(42);
    struct pair pairs[12];
    for (int i = 0; i < 12; i++) pairs[i] = (struct pair){rand() % 4, 'a' + i};
    qsort(pairs, 12, sizeof *pairs, by_key);
    for (int i = 0; i < 12; i++) printf("%d%c ", pairs[i].key, pairs[i].name);
    printf("%.10f %g %g %g\n", sqrt(a), floor(-d), ceil(d), round(-d));
    return 0;
}
