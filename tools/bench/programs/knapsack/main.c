#include <stdio.h>
#include <stdlib.h>

static int max(int a, int b) { return a > b ? a : b; }

int main(void) {
    int size;
    if (scanf("%d", &size) != 1) return 1;
    int capacity = 25 * size;
    int *best = calloc(capacity + 1, sizeof(int));
    int seed = 1;
    for (int item = 0; item < size; item++) {
        seed = (seed * 75 + 74) % 65537;
        int weight = seed % 200 + 1, value = seed % 997;
        for (int room = capacity; room >= weight; room--) best[room] = max(best[room], best[room - weight] + value);
    }
    printf("%d\n", best[capacity]);
}
