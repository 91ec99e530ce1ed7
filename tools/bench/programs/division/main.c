#include <stdio.h>

static int gcd(int a, int b) {
    while (b != 0) {
        int rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

int main(void) {
    int size;
    if (scanf("%d", &size) != 1) return 1;
    int divisors = 0, digits = 0;
    for (int n = 1; n <= size; n++) {
        divisors += gcd(n, size + 360);
        for (int rest = n; rest > 0; rest /= 10) digits += rest % 10;
    }
    printf("%d\n%d\n", divisors, digits);
}
