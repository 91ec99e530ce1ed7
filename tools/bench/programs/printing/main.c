#include <stdio.h>

int main(void) {
    int size;
    if (scanf("%d", &size) != 1) return 1;
    static char buffer[1 << 16];
    setvbuf(stdout, buffer, _IOFBF, sizeof buffer);
    int value = 0;
    for (int n = 1; n <= size; n++) {
        value = value * 1103515245 + 12345;
        printf("%d -> %d\n", n, value / 4096);
    }
}
