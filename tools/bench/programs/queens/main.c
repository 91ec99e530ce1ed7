#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static bool *columns, *rising, *falling;

static int place(int row, int n) {
    if (row == n) return 1;
    int count = 0;
    for (int column = 0; column < n; column++) {
        if (!columns[column] && !rising[row + column] && !falling[row - column + n]) {
            columns[column] = rising[row + column] = falling[row - column + n] = true;
            count += place(row + 1, n);
            columns[column] = rising[row + column] = falling[row - column + n] = false;
        }
    }
    return count;
}

int main(void) {
    int size;
    if (scanf("%d", &size) != 1) return 1;
    columns = calloc(size, sizeof(bool));
    rising = calloc(2 * size, sizeof(bool));
    falling = calloc(2 * size, sizeof(bool));
    printf("%d\n", place(0, size));
}
