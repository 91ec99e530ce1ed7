#include <stdio.h>
#include <stdlib.h>

static int **new_matrix(int n) {
    int **rows = malloc(n * sizeof *rows);
    for (int i = 0; i < n; i++) rows[i] = calloc(n, sizeof(int));
    return rows;
}

static void free_matrix(int **rows, int n) {
    for (int i = 0; i < n; i++) free(rows[i]);
    free(rows);
}

static int **multiply(int **a, int **b, int n) {
    int **product = new_matrix(n);
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
            int sum = 0;
            for (int k = 0; k < n; k++) sum += a[i][k] * b[k][j];
            product[i][j] = sum;
        }
    }
    return product;
}

int main(void) {
    int size;
    if (scanf("%d", &size) != 1) return 1;
    int n = 290 + size;
    int **base = new_matrix(n);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) base[i][j] = (i * i + 3 * j + i * j) % 19 - 9;
    int **power = base;
    for (int round = 0; round < size; round++) {
        int **next = multiply(power, base, n);
        if (power != base) free_matrix(power, n);
        power = next;
    }
    int checksum = 0;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) checksum = checksum * 31 + power[i][j];
    printf("%d\n", checksum);
}
