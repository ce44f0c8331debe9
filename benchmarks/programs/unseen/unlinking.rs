// Removes the vertices in turn from their neighbours' lists, which is dear at a hub.
use std::io::{self, BufRead};

fn main() {
    let mut graph: Vec<Vec<u32>> = Vec::new();
    for line in io::stdin().lock().lines().map(Result::unwrap) {
        let words: Vec<&str> = line.split(' ').collect();
        if words[0] == "p" {
            graph.resize(words[2].parse::<usize>().unwrap() + 1, Vec::new());
        } else {
            let (u, v): (u32, u32) = (words[0].parse().unwrap(), words[1].parse().unwrap());
            graph[u as usize].push(v);
            graph[v as usize].push(u);
        }
    }
    let (leaves, others): (Vec<usize>, Vec<usize>) = (1..graph.len()).partition(|&v| graph[v].len() == 1);
    for v in leaves.into_iter().chain(others) {
        for w in std::mem::take(&mut graph[v]) {
            graph[w as usize].retain(|&other| other as usize != v); // culprit
        }
        println!("{v}");
    }
}
