#include <stdio.h>
#include <stdlib.h>

static double **new_plate(int n) {
    double **rows = malloc(n * sizeof *rows);
    for (int i = 0; i < n; i++) {
        rows[i] = malloc(n * sizeof(double));
        for (int j = 0; j < n; j++) rows[i][j] = i == 0 ? 100.0 : 20.0;
    }
    return rows;
}

static void spread(double **source, double **target, int n) {
    for (int i = 1; i < n - 1; i++) {
        for (int j = 1; j < n - 1; j++) {
            double around = source[i - 1][j] + source[i + 1][j] + source[i][j - 1] + source[i][j + 1];
            target[i][j] = source[i][j] + 0.2 * (around - 4.0 * source[i][j]);
        }
    }
}

int main(void) {
    int size;
    if (scanf("%d", &size) != 1) return 1;
    int n = 200 + size / 100;
    double **plate = new_plate(n), **other = new_plate(n);
    for (int round = 0; round < size; round++) {
        spread(plate, other, n);
        spread(other, plate, n);
    }
    double total = 0.0;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) total += plate[i][j];
    printf("%d\n", (int) (total * 100.0) % 1000000000);
}
