/* The vertices by the first edge that names them, gathered in one string. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
    int n, m, v;
    char word[16];
    if (scanf("p tw %d %d", &n, &m) != 2) return 1;
    char *text = calloc(n + 1, 12), *seen = calloc(n + 1, 1);
    while (scanf("%15s", word) == 1) {
        if (seen[v = atoi(word)]) continue;
        seen[v] = 1;
        strcat(text, strcat(word, "\n")); /* culprit */
    }
    fputs(text, stdout);
    return 0;
}
