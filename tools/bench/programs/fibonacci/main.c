#include <stdio.h>

static int fibonacci(int n) {
    if (n < 2) return n;
    return fibonacci(n - 1) + fibonacci(n - 2);
}

int main(void) {
    int size;
    if (scanf("%d", &size) != 1) return 1;
    printf("%d\n", fibonacci(size));
}
