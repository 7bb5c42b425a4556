//! Cuts long names to the length of a label, so that they can still be told apart.

use std::collections::HashMap;

use crate::diagnostic::{printable, shortened};

/// The most characters of a label.
const LENGTH: usize = 40;

/// The characters that are kept from the start of a name whose middle is cut out.
const START: usize = 14;

fn without_middle(name: &str) -> String {
    let letters: Vec<char> = name.chars().collect();
    if letters.len() <= LENGTH {
        return printable(name);
    }
    let end = &letters[letters.len() - (LENGTH - START - 1)..];
    shortened(name, START) + &printable(&String::from_iter(end))
}

/// The positions of the labels that stand more than once.
fn repeated(labels: &[String]) -> Vec<usize> {
    let mut counts = HashMap::<&str, usize>::new();
    labels.iter().for_each(|label| *counts.entry(label).or_default() += 1);
    (0..labels.len()).filter(|&position| counts[&*labels[position]] > 1).collect()
}

/// Each name's start; where those are alike, its start and its end, as of a path; and where those
/// are alike too, its number among the names as well.
pub(crate) fn short_names(names: &[String]) -> Vec<String> {
    let mut labels: Vec<String> = names.iter().map(|name| shortened(name, LENGTH)).collect();
    for position in repeated(&labels) {
        labels[position] = without_middle(&names[position]);
    }
    for position in repeated(&labels) {
        labels[position] = format!("({}) {}", position + 1, labels[position]);
    }
    labels
}
