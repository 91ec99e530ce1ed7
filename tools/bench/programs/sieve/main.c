#include <stdbool.h>
#include <stdio.h>

static bool composite[1000000];

static int count_primes(int limit) {
    for (int i = 0; i < limit; i++) composite[i] = false;
    int count = 0;
    for (int i = 2; i < limit; i++) {
        if (!composite[i]) {
            count++;
            for (int multiple = i + i; multiple < limit; multiple += i) composite[multiple] = true;
        }
    }
    return count;
}

int main(void) {
    int size;
    if (scanf("%d", &size) != 1) return 1;
    int total = 0;
    for (int round = 0; round < size; round++) total += count_primes(1000000 - round);
    printf("%d\n", total);
}
