#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

int table[4];

int main(void) {
    for (int i = 0; i <= 4; i++) table[i] = i; /* BUG: global-overflow */
}
