// Maximum cardinality search with a heap that keeps its stale entries.
use std::collections::BinaryHeap;
use std::io::{self, BufWriter, Write};

fn main() {
    let text = io::read_to_string(io::stdin()).unwrap();
    let mut numbers = text.split_whitespace().skip(2).map(|word| word.parse::<usize>().unwrap());
    let (n, m) = (numbers.next().unwrap(), numbers.next().unwrap());
    let mut graph = vec![vec![]; n + 1];
    for _ in 0..m {
        let (u, v) = (numbers.next().unwrap(), numbers.next().unwrap());
        graph[u].push(v);
        graph[v].push(u);
    }
    let (mut weight, mut done) = (vec![0; n + 1], vec![false; n + 1]);
    let mut heap: BinaryHeap<(usize, usize)> = (1..=n).map(|v| (0, v)).collect();
    let mut out = BufWriter::new(io::stdout());
    while let Some((_, v)) = heap.pop() { // culprit
        if std::mem::replace(&mut done[v], true) {
            continue;
        }
        writeln!(out, "{v}").unwrap();
        for &w in graph[v].iter().filter(|&&w| !done[w]) {
            weight[w] += 1;
            heap.push((weight[w], w)); // culprit
        }
    }
}
