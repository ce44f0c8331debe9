/* The vertices by degree, through a binary heap of its own. Input comes in blocks. */
#include <stdio.h>
#include <stdlib.h>

static char block[1 << 14];
static size_t at, filled;

static int number(void) {
    int value = -1;
    for (;;) {
        if (at == filled && (at = 0, filled = fread(block, 1, sizeof block, stdin)) == 0) return value;
        char c = block[at++];
        if (c >= '0' && c <= '9') value = (value < 0 ? 0 : 10 * value) + c - '0';
        else if (value >= 0) return value;
    }
}

static void sink(long *heap, int size, int hole) {
    long key = heap[hole];
    for (int child; (child = 2 * hole) <= size; hole = child) { /* culprit */
        if (child < size && heap[child + 1] < heap[child]) child++; /* culprit */
        if (key <= heap[child]) break; /* culprit */
        heap[hole] = heap[child]; /* culprit */
    }
    heap[hole] = key;
}

int main(void) {
    int n = number(), m = number();
    long *heap = malloc((n + 1) * sizeof *heap);
    for (int v = 1; v <= n; v++) heap[v] = v;
    for (int end = 0; end < 2 * m; end++) heap[number()] += 1L << 32;
    for (int hole = n / 2; hole; hole--) sink(heap, n, hole);
    while (n) {
        printf("%d\n", (int)heap[1]);
        heap[1] = heap[n--];
        sink(heap, n, 1);
    }
    return 0;
}
