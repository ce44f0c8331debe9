// The vertices of a bare edge list by the order of their names, which a map keeps.
#include <cstdio>
#include <iostream>
#include <map>
#include <string>

int main() {
    std::ios::sync_with_stdio(false);
    std::map<std::string, int> degrees;
    for (std::string name; std::cin >> name;) {
        degrees[name]++;  // culprit
    }
    for (const auto &[name, degree] : degrees) std::puts(name.c_str());
}
