#include <stdio.h>

static int first[20000], second[20000], row[20001];

static int min(int a, int b) { return a < b ? a : b; }

int main(void) {
    int size;
    if (scanf("%d", &size) != 1) return 1;
    int seed = 1;
    for (int i = 0; i < size; i++) {
        seed = seed * 1103515245 + 12345;
        first[i] = seed / 536870912;
        seed = seed * 1103515245 + 12345;
        second[i] = seed / 536870912;
    }
    for (int j = 0; j <= size; j++) row[j] = j;
    for (int i = 1; i <= size; i++) {
        int diagonal = row[0];
        row[0] = i;
        for (int j = 1; j <= size; j++) {
            int above = row[j];
            int replaced = diagonal + (first[i - 1] != second[j - 1]);
            row[j] = min(min(replaced, above + 1), row[j - 1] + 1);
            diagonal = above;
        }
    }
    printf("%d\n", row[size]);
}
