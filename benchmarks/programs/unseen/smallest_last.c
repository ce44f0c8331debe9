/* A smallest-last order, with a scan for each next vertex. */
#include <stdio.h>
#include <stdlib.h>

typedef struct Arc { int head; struct Arc *next; } Arc;

static void link_to(Arc **list, int head) {
    Arc *arc = malloc(sizeof *arc);
    *arc = (Arc){head, *list};
    *list = arc;
}

int main(void) {
    int n, m, u, v;
    if (scanf("p tw %d %d", &n, &m) != 2) return 1;
    Arc **arcs = calloc(n + 1, sizeof *arcs);
    int *degree = calloc(n + 1, sizeof *degree);
    while (scanf("%d %d", &u, &v) == 2) link_to(arcs + u, v), link_to(arcs + v, u), degree[u]++, degree[v]++;
    degree[0] = 1 << 30;
    for (int step = 0; step < n; step++) {
        int best = 0;
        for (int w = 1; w <= n; w++) /* culprit */
            if (degree[w] < degree[best]) best = w; /* culprit */
        degree[best] = 2000000000;
        for (Arc *arc = arcs[best]; arc; arc = arc->next) degree[arc->head]--;
        printf("%d\n", best);
    }
    return 0;
}
