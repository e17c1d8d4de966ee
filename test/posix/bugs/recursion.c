#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

int down(int n) { return down(n + 1) + 1; } /* BUG: stack-overflow */

int main(void) {
    return down(0);
}
