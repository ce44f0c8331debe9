// ways IO WORK: prints an order of a PACE graph, with several ways to read, work and print.
use std::collections::{BTreeSet, HashSet};
use std::io::{self, BufRead, BufWriter, Read, Write};

fn numbers(io: &str) -> Vec<usize> {
    let mut found = Vec::new();
    if io == "lines" {
        for line in io::stdin().lock().lines() {
            found.extend(line.unwrap().split_whitespace().filter_map(|word| word.parse::<usize>().ok()));
        }
    } else {
        let mut text = String::new();
        io::stdin().read_to_string(&mut text).unwrap();
        found.extend(text.split_ascii_whitespace().filter_map(|word| word.parse::<usize>().ok()));
    }
    found
}

fn search(graph: &[Vec<usize>], work: u8) -> Vec<usize> {
    let (mut flags, mut hashed, mut tree) = (vec![false; graph.len()], HashSet::new(), BTreeSet::new());
    let mut visit = |order: &mut Vec<usize>, v: usize| {
        let is_new = match work {
            b'h' => hashed.insert(v),
            b't' => tree.insert(v), // culprit tree
            b'c' => !order.contains(&v), // culprit contains
            _ => !std::mem::replace(&mut flags[v], true),
        };
        if is_new {
            order.push(v);
        }
    };
    let (mut order, mut at) = (Vec::new(), 0);
    for root in 1..graph.len() {
        visit(&mut order, root);
        while at < order.len() {
            for &w in &graph[order[at]] {
                visit(&mut order, w);
            }
            at += 1;
        }
    }
    order
}

fn main() {
    let words: Vec<String> = std::env::args().collect();
    let numbers = numbers(&words[1]);
    let mut graph = vec![Vec::new(); numbers[0] + 1];
    for edge in numbers[2..].chunks(2) {
        graph[edge[0]].push(edge[1]);
        graph[edge[1]].push(edge[0]);
    }
    let mut order = search(&graph, words[2].as_bytes()[0]);
    if words[2] == "sort" {
        order.sort(); // culprit sort
    }
    let mut out = BufWriter::new(io::stdout().lock());
    for v in order {
        if words[1] == "lines" {
            writeln!(out, "{v}").unwrap();
        } else {
            out.write_all((v.to_string() + "\n").as_bytes()).unwrap();
        }
    }
}
