// A breadth-first order whose queue starts with every vertex, and loses its front.
#include <cstdio>
#include <list>
#include <numeric>
#include <vector>

struct Search {
    std::vector<std::list<int>> neighbours;
    std::vector<char> seen;

    void from(int root) {
        std::list<int> waiting{root};
        for (seen[root] = 1; !waiting.empty(); waiting.pop_front()) {
            std::printf("%d\n", waiting.front());
            for (int w : neighbours[waiting.front()])
                if (!seen[w]) seen[w] = 1, waiting.push_back(w);
        }
    }
};

int main() {
    int n, m, u, v;
    if (std::scanf("p tw %d %d", &n, &m) != 2) return 1;
    Search search{std::vector<std::list<int>>(n + 1), std::vector<char>(n + 1)};
    while (std::scanf("%d %d", &u, &v) == 2) search.neighbours[u].push_back(v), search.neighbours[v].push_back(u);
    std::vector<long> roots(n);
    std::iota(roots.begin(), roots.end(), 1);
    while (!roots.empty()) {
        if (!search.seen[roots.front()]) search.from(roots.front());
        roots.erase(roots.begin());  // culprit
    }
}
