#include <stdio.h>
#include <stdlib.h>

static int *pegs[3];
static int heights[3];
static int checksum;

static void move(int source, int target) {
    int disc = pegs[source][--heights[source]];
    pegs[target][heights[target]++] = disc;
    checksum = checksum * 31 + disc + target;
}

static void solve(int discs, int source, int target, int spare) {
    if (discs > 0) {
        solve(discs - 1, source, spare, target);
        move(source, target);
        solve(discs - 1, spare, target, source);
    }
}

int main(void) {
    int size;
    if (scanf("%d", &size) != 1) return 1;
    for (int i = 0; i < 3; i++) pegs[i] = calloc(size, sizeof(int));
    for (int i = 0; i < size; i++) pegs[0][i] = size - i;
    heights[0] = size;
    solve(size, 0, 2, 1);
    printf("%d\n", checksum);
}
