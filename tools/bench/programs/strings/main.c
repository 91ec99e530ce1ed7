#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    char *text;
    int length;
} String;

/* Makes a new string, as the other languages do, and frees the old one. */
static String concat(String old, const char *suffix, int length) {
    String joined = {malloc(old.length + length), old.length + length};
    if (old.text) memcpy(joined.text, old.text, old.length);
    memcpy(joined.text + old.length, suffix, length);
    free(old.text);
    return joined;
}

static String concat_number(String old, unsigned number) {
    char digits[10];
    int start = sizeof digits;
    do digits[--start] = '0' + number % 10;
    while (number /= 10);
    return concat(old, digits + start, sizeof digits - start);
}

int main(void) {
    int size;
    if (scanf("%d", &size) != 1) return 1;
    int characters = 0, matches = 0;
    String line = {NULL, 0};
    for (int round = 0; round < size; round++) {
        free(line.text);
        line = (String){NULL, 0};
        for (int i = 0; i < 30; i++) line = concat(concat_number(line, round + i * i), ", ", 2);
        characters += line.length;
        if (memcmp(line.text + line.length - 4, "42, ", 4) == 0) matches++;
    }
    printf("%.*s\n%d\n%d\n", line.length, line.text, characters, matches);
}
