// The positions of the vertices by degree, from a METIS file, by a counting sort.
use std::fmt::Write;

fn main() {
    let text = std::fs::read_to_string(std::env::args().nth(1).unwrap()).unwrap();
    let degrees: Vec<usize> = text
        .lines()
        .skip(1)
        .map(|line| line.split(' ').filter(|word| word.parse::<u32>().is_ok()).count())
        .collect();
    let mut next = vec![0; degrees.len() + 1];
    for &degree in &degrees {
        next[degree + 1] += 1;
    }
    for degree in 1..next.len() {
        next[degree] += next[degree - 1];
    }
    let mut answer = String::new();
    for &degree in &degrees {
        writeln!(answer, "{}", next[degree]).unwrap();
        next[degree] += 1;
    }
    print!("{answer}");
}
