/* Says whether a PACE graph is chordal, by maximum cardinality search with buckets. */
#include <stdio.h>
#include <stdlib.h>

#define INTS(count) calloc((count) + 2, sizeof(int))

int main(int count, char **words) {
    FILE *file = fopen(words[1], "r");
    char line[80];
    int n, m;
    if (!fgets(line, sizeof line, file) || sscanf(line, "p tw %d %d", &n, &m) != 2) return 1;
    int *first = INTS(n), *next = INTS(2 * m), *head = INTS(2 * m), arcs = 0;
    for (int ends[2]; fgets(line, sizeof line, file);) {
        sscanf(line, "%d %d", ends, ends + 1);
        for (int side = 0; side < 2; side++)
            head[++arcs] = ends[!side], next[arcs] = first[ends[side]], first[ends[side]] = arcs;
    }
    int *bucket = INTS(n), *below = INTS(n + m), *member = INTS(n + m), entries = 0;
    int *weight = INTS(n), *place = INTS(n), *at = INTS(n), top = 0;
    for (int v = 1; v <= n; v++) member[++entries] = v, below[entries] = bucket[0], bucket[0] = entries;
    for (int left = n; left;) {
        if (!bucket[top]) { top--; continue; }
        int v = member[bucket[top]];
        bucket[top] = below[bucket[top]];
        if (place[v]) continue;
        at[place[v] = left--] = v;
        for (int arc = first[v]; arc; arc = next[arc]) {
            int w = head[arc];
            if (place[w]) continue;
            member[++entries] = w, below[entries] = bucket[++weight[w]], bucket[weight[w]] = entries;
            if (weight[w] > top) top = weight[w];
        }
    }
    int *follower = INTS(n), *mark = INTS(n);
    for (int i = 1; i <= n; i++) {
        int w = at[i];
        follower[w] = w, mark[w] = i;
        for (int arc = first[w]; arc; arc = next[arc]) {
            int v = head[arc];
            if (place[v] > i) continue;
            mark[v] = i;
            if (follower[v] == v) follower[v] = w;
        }
        for (int arc = first[w]; arc; arc = next[arc])
            if (place[head[arc]] < i && mark[follower[head[arc]]] < i) return puts("no") < 0;
    }
    return puts("yes") < 0;
}
