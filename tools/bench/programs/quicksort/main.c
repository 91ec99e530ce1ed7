#include <stdio.h>
#include <stdlib.h>

static void swap(int *a, int *b) {
    int saved = *a;
    *a = *b;
    *b = saved;
}

static void sort(int *items, int low, int high) {
    int pivot = items[(low + high) / 2];
    int i = low, j = high;
    while (i <= j) {
        while (items[i] < pivot) i++;
        while (items[j] > pivot) j--;
        if (i <= j) swap(&items[i++], &items[j--]);
    }
    if (low < j) sort(items, low, j);
    if (i < high) sort(items, i, high);
}

int main(void) {
    int size;
    if (scanf("%d", &size) != 1) return 1;
    int *items = calloc(size, sizeof(int));
    int seed = 1;
    for (int i = 0; i < size; i++) {
        seed = seed * 1103515245 + 12345;
        items[i] = seed / 256;
    }
    sort(items, 0, size - 1);
    int checksum = 0;
    for (int i = 0; i < size; i++) checksum = checksum * 31 + items[i];
    printf("%d\n", checksum);
}
