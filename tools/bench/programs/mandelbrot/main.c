#include <stdio.h>

static int escape_time(float real, float imaginary) {
    float x = 0, y = 0;
    int steps = 0;
    while (steps < 200 && x * x + y * y <= 4.0f) {
        float next = x * x - y * y + real;
        y = 2.0f * x * y + imaginary;
        x = next;
        steps++;
    }
    return steps;
}

int main(void) {
    int size;
    if (scanf("%d", &size) != 1) return 1;
    float step = 2.5f / size;
    int total = 0;
    for (int row = 0; row < size; row++)
        for (int column = 0; column < size; column++) total += escape_time(column * step - 2.0f, row * step - 1.25f);
    printf("%d\n", total);
}
