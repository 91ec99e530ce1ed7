#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct Entry {
    int key;
    struct Entry *next;
} Entry;

static Entry *buckets[4096];

static bool toggle(int key) {
    Entry **bucket = &buckets[key % 4096];
    for (Entry **link = bucket; *link; link = &(*link)->next) {
        Entry *entry = *link;
        if (entry->key == key) {
            *link = entry->next;
            free(entry);
            return false;
        }
    }
    Entry *entry = malloc(sizeof *entry);
    *entry = (Entry){key, *bucket};
    *bucket = entry;
    return true;
}

int main(void) {
    int size;
    if (scanf("%d", &size) != 1) return 1;
    int seed = 1, added = 0;
    for (int i = 0; i < size; i++) {
        seed = seed * 1103515245 + 12345;
        if (toggle(seed / 65536 + 32768)) added++;
    }
    printf("%d\n", added);
}
