// A depth-first tree, which is a treedepth decomposition.
#include <algorithm>
#include <iostream>
#include <stack>
#include <string>
#include <vector>

int main() {
    std::string word;
    int n, m;
    std::cin >> word >> word >> n >> m;
    std::vector<std::vector<int>> neighbours(n + 1);
    for (int u, v; std::cin >> u >> v;) neighbours[u].push_back(v), neighbours[v].push_back(u);
    std::vector<int> parent(n + 1), depth(n + 1);
    std::stack<int> open({1});
    depth[1] = 1;
    while (!open.empty()) {
        int v = open.top();
        if (neighbours[v].empty()) { open.pop(); continue; }
        int w = neighbours[v].back();
        neighbours[v].pop_back();
        if (!depth[w]) parent[w] = v, depth[w] = depth[v] + 1, open.push(w);
    }
    std::cout << *std::max_element(depth.begin(), depth.end()) << std::endl;
    for (int v = 1; v <= n; v++) std::cout << parent[v] << std::endl;
}
