// ways IO WORK: prints an order of a PACE graph, with several ways to read, work and print.
#include <algorithm>
#include <iostream>
#include <queue>
#include <set>
#include <sstream>
#include <string>
#include <unordered_set>
#include <vector>

using Graph = std::vector<std::vector<int>>;

static Graph read_graph(const std::string &io) {
    std::string line, word;
    int n, m, u, v;
    std::cin >> word >> word >> n >> m >> std::ws;
    Graph graph(n + 1);
    while (m--) {
        if (io == "lines") {
            std::getline(std::cin, line);
            std::istringstream(line) >> u >> v;
        } else {
            std::cin >> u >> v;
        }
        graph[u].push_back(v);
        graph[v].push_back(u);
    }
    return graph;
}

static std::vector<int> search(const Graph &graph, const std::string &work) {
    std::vector<int> order;
    std::vector<bool> flags(graph.size());
    std::unordered_set<int> hashed;
    std::set<int> tree;
    auto is_new = [&](int v) {
        if (work[0] == 'h') return hashed.insert(v).second;
        if (work[0] == 't') return tree.insert(v).second;  // culprit tree
        if (work[0] == 'f') return std::find(order.begin(), order.end(), v) == order.end();  // culprit find
        return !flags[v] && (flags[v] = true);
    };
    for (size_t root = 1, at = 0; root < graph.size(); root++) {
        if (is_new(root)) order.push_back(root);
        for (; at < order.size(); at++)
            for (int w : graph[order[at]])
                if (is_new(w)) order.push_back(w);
    }
    return order;
}

int main(int, char **words) {
    std::string io = words[1], work = words[2];
    if (io != "synced") std::ios::sync_with_stdio(false);
    Graph graph = read_graph(io);
    std::vector<int> order = search(graph, work);
    if (work == "sort") std::sort(order.begin(), order.end());  // culprit sort
    if (work == "queue") {
        std::priority_queue<int> queue(order.begin(), order.end());
        for (int &v : order) v = queue.top(), queue.pop();  // culprit queue
    }
    for (int v : order) {
        if (io == "lines") std::cout << std::to_string(v) + "\n";
        else std::cout << v << '\n';
    }
}
