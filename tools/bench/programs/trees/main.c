#include <stdio.h>
#include <stdlib.h>

typedef struct Tree {
    struct Tree *left, *right;
} Tree;

static Tree *new_tree(int depth) {
    Tree *tree = malloc(sizeof *tree);
    tree->left = depth > 0 ? new_tree(depth - 1) : NULL;
    tree->right = depth > 0 ? new_tree(depth - 1) : NULL;
    return tree;
}

static void free_tree(Tree *tree) {
    if (tree->left) {
        free_tree(tree->left);
        free_tree(tree->right);
    }
    free(tree);
}

static int count(const Tree *tree) {
    return tree->left ? 1 + count(tree->left) + count(tree->right) : 1;
}

int main(void) {
    int size;
    if (scanf("%d", &size) != 1) return 1;
    Tree *forest[1000];
    for (int i = 0; i < 1000; i++) forest[i] = new_tree(10);
    int total = 0;
    for (int round = 0; round < size; round++) {
        Tree *tree = new_tree(10);
        total += count(tree);
        if (round % 16 == 0) {
            free_tree(forest[round % 1000]);
            forest[round % 1000] = tree;
        } else {
            free_tree(tree);
        }
    }
    for (int i = 0; i < 1000; i++) total += count(forest[i]);
    printf("%d\n", total);
}
