#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <stdint.h>
#include <unistd.h>
#include <sys/wait.h>

struct node { int key; struct node *left, *right; };
struct node *root;
static char table[20 << 20];
const char *names[] = {"parent", "child"};

struct node *insert(struct node *n, int key) {
    if (!n) { n = calloc(1, sizeof *n); n->key = key; }
    else if (key < n->key) n->left = insert(n->left, key);
    else n->right = insert(n->right, key);
    return n;
}
int destroy(struct node *n) {
    if (!n) return 0;
    int sum = n->key + destroy(n->left) + destroy(n->right);
    free(n);
    return sum;
}
int depth(int n) { volatile char pad[200]; pad[0] = 1; return n ? depth(n - 1) + pad[0] : 0; }

int main(void) {
    int *v = NULL, sum = 0;
    for (int i = 0; i < 2000; i++) root = insert(root, rand() % 1000);
    for (int i = 0; i < 50000; i++) { if (i % 100 == 0) v = realloc(v, (i + 100) * sizeof *v); v[i] = i % 7; }
    pid_t pid = fork();
    if (pid == 0) { root = insert(root, 5); v[0] = 1000; table[10 << 20] = 1; } else wait(NULL);
    for (int i = 0; i < 50000; i++) sum += v[i];
    printf("%s %d %d %d\n", names[pid == 0], destroy(root), sum, table[10 << 20]);
    free(v);
    if (pid == 0) exit(0);
    void *aligned;
    printf("%d ", posix_memalign(&aligned, 4096, 100));
    printf("%d %d %d\n", (int)((uintptr_t)aligned % 4096), malloc((size_t)-1 / 2 + 1 + (sum & 1)) == NULL, depth(20000));
    free(aligned);
    free(NULL);
}
