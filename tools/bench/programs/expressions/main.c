#include <stdio.h>
#include <stdlib.h>

typedef struct Expression Expression;
struct Expression {
    int (*evaluate)(const Expression *, int);
    Expression *left, *right;
    int value;
};

static int evaluate(const Expression *e, int x) { return e->evaluate(e, x); }
static int variable(const Expression *e, int x) { return x; }
static int constant(const Expression *e, int x) { return e->value; }
static int sum(const Expression *e, int x) { return evaluate(e->left, x) + evaluate(e->right, x); }
static int difference(const Expression *e, int x) { return evaluate(e->left, x) - evaluate(e->right, x); }
static int product(const Expression *e, int x) { return evaluate(e->left, x) * evaluate(e->right, x); }

static int seed = 1;

static int next_random(int bound) {
    seed = (seed * 75 + 74) % 65537;
    return seed % bound;
}

static Expression *build(int depth) {
    Expression *e = calloc(1, sizeof *e);
    if (depth == 0) {
        e->evaluate = next_random(2) == 0 ? variable : constant;
        if (e->evaluate == constant) e->value = next_random(100);
        return e;
    }
    e->left = build(depth - 1);
    e->right = build(depth - 1);
    int kind = next_random(3);
    e->evaluate = kind == 0 ? sum : kind == 1 ? difference : product;
    return e;
}

int main(void) {
    int size;
    if (scanf("%d", &size) != 1) return 1;
    Expression *tree = build(8);
    int checksum = 0;
    for (int x = 0; x < size; x++) checksum = checksum * 31 + evaluate(tree, x);
    printf("%d\n", checksum);
}
