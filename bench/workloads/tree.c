/* A binary search tree of getmem nodes, with recursive search, insertion, removal and walks. */
#include <xinu.h>

#ifndef SCALE
#define SCALE 1
#endif

#define KEYS 4000

struct node { struct node *left, *right; uint32 key, value; };

struct node *find(struct node *tree, uint32 key)
{
	if (tree == NULL || tree->key == key) return tree;
	return find(key < tree->key ? tree->left : tree->right, key);
}

struct node *add(struct node *tree, uint32 key, uint32 value)
{
	if (tree == NULL) {
		tree = (struct node *)getmem(sizeof *tree);
		tree->left = tree->right = NULL;
		tree->key = key;
		tree->value = value;
	} else if (key < tree->key)
		tree->left = add(tree->left, key, value);
	else
		tree->right = add(tree->right, key, value);
	return tree;
}

/* The key must be in the tree. */
struct node *drop(struct node *tree, uint32 key)
{
	struct node *next;

	if (key < tree->key)
		tree->left = drop(tree->left, key);
	else if (key > tree->key)
		tree->right = drop(tree->right, key);
	else if (tree->left != NULL && tree->right != NULL) {
		for (next = tree->right; next->left != NULL; next = next->left)
			;
		tree->key = next->key;
		tree->value = next->value;
		tree->right = drop(tree->right, next->key);
	} else {
		next = tree->left != NULL ? tree->left : tree->right;
		freemem((char *)tree, sizeof *tree);
		return next;
	}
	return tree;
}

void checksum(struct node *tree, uint32 *sum)
{
	if (tree == NULL) return;
	checksum(tree->left, sum);
	*sum = *sum * 31 + tree->key + tree->value;
	checksum(tree->right, sum);
}

void destroy(struct node *tree)
{
	if (tree == NULL) return;
	destroy(tree->left);
	destroy(tree->right);
	freemem((char *)tree, sizeof *tree);
}

process main(void)
{
	struct node *root = NULL, *found;
	uint32 seed = 7, sum = 0, key;
	int32 i;

	for (i = 0; i < 1500000 * SCALE; i++) {
		seed = seed * 1664525 + 1013904223;
		key = (seed >> 10) % KEYS;
		found = find(root, key);
		if (found == NULL)
			root = add(root, key, i);
		else if (seed >> 30 == 0)
			root = drop(root, key);
		else
			found->value++;
		if (i % 5000 == 0) checksum(root, &sum);
	}
	destroy(root);
	kprintf("%u\n", sum);
	return OK;
}
