/* ways IO WORK: prints an order of a PACE graph, with several ways to read, work and print. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int n, m, *start, *heads, *order;
static char io, *text;

static int next_number(void) {
    int value = 0, c;
    if (io == 's') return scanf("%d", &value) == 1 ? value : 0;
    if (io == 'b') return strtol(text, &text, 10);
    while ((c = getchar()) != EOF && c < '0') continue;
    for (; c >= '0'; c = getchar()) value = 10 * value + c - '0';
    return value;
}

static void print_number(int value) {
    char digits[12];
    int count = 0;
    if (io != 'h') { printf("%d\n", value); return; }
    do digits[count++] = '0' + value % 10; while (value /= 10);
    while (count) putchar(digits[--count]);
    putchar('\n');
}

static void read_graph(void) {
    for (int skipped = 0; skipped < 4; skipped++) getchar();
    if (io == 'b') {
        size_t size = 0;
        if (getdelim(&text, &size, 0, stdin) < 0) exit(1);
    }
    n = next_number(), m = next_number();
    int *ends = malloc(2 * m * sizeof *ends + 1);
    start = calloc(n + 3, sizeof *start), heads = malloc(2 * m * sizeof *heads + 1);
    for (int i = 0; i < 2 * m; i++) start[(ends[i] = next_number()) + 2]++;
    for (int v = 1; v <= n; v++) start[v + 2] += start[v + 1];
    for (int i = 0; i < 2 * m; i++) heads[start[ends[i] + 1]++] = ends[i ^ 1];
}

__attribute__((noinline)) static void search(void) {
    char *seen = calloc(n + 1, 1);
    int count = 0;
    for (int root = 1, at = 0; root <= n; root++) {
        if (!seen[root]) seen[order[count++] = root] = 1;
        for (; at < count; at++)
            for (int arc = start[order[at]]; arc < start[order[at] + 1]; arc++)
                if (!seen[heads[arc]]) seen[order[count++] = heads[arc]] = 1;
    }
}

static int by_degree(const void *a, const void *b) {
    int u = *(const int *)a, v = *(const int *)b;
    return (start[u + 1] - start[u]) - (start[v + 1] - start[v]);
}

static void fenwick(void) {
    int *sums = calloc(n + 1, sizeof *sums);
    for (int i = 0; i < n; i++)
        for (int at = order[i]; at <= n; at += at & -at) /* culprit fenwick */
            sums[at]++; /* culprit fenwick */
    fprintf(stderr, "%d\n", sums[1]);
}

static void shift(void) {
    for (int i = 1; i < n; i++) {
        int last = order[n - 1];
        memmove(order + 1, order, (n - 1) * sizeof *order); /* culprit shift */
        order[0] = last;
    }
}

static void table(void) {
    char *adjacent = malloc((size_t)(n + 1) * (n + 1)); /* culprit table */
    memset(adjacent, 1, (size_t)(n + 1) * (n + 1));
    fprintf(stderr, "%d\n", adjacent[order[0]]);
}

int main(int count, char **words) {
    io = words[1][0];
    read_graph();
    order = malloc(n * sizeof *order);
    search();
    if (!strcmp(words[2], "qsort")) qsort(order, n, sizeof *order, by_degree); /* culprit qsort */
    if (!strcmp(words[2], "fenwick")) fenwick();
    if (!strcmp(words[2], "shift")) shift();
    if (!strcmp(words[2], "table")) table();
    for (int i = 0; i < n; i++) print_number(order[i]);
    return 0;
}
