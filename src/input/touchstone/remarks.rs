//! References that a comment states in words. Each function takes the comment in lower case.

use crate::units::number::Decimal;

/// Words that name a reference on their own.
const SYMBOLS: [&str; 4] = ["z0", "zo", "z₀", "zref"];

/// Words that do so after one of [`OWNERS`]. Alone they may be a part's own, as a ferrite's is.
const QUANTITIES: [&str; 4] = ["impedance", "impedances", "resistance", "z"];
const OWNERS: [&str; 4] = ["port", "ref", "reference", "system"];

/// Whether it says that the data are not held against the option line's resistance.
pub(super) fn denies_renormalising(comment: &str) -> bool {
    ["not renormali", "not re-normali", "not normali"].iter().any(|words| comment.contains(words))
}

/// The number that a word starts with, and the rest of the word.
fn number(word: &str) -> Option<(f64, &str)> {
    let (number, rest) = Decimal::split(word)?;
    Some((number.value(0, None).ok()?, rest.trim_start_matches('-')))
}

fn is_ohms(word: &str) -> bool {
    matches!(word, "ohm" | "ohms" | "ω")
}

/// Whether these words end in a name for the reference.
fn names_reference(words: &[&str]) -> bool {
    match words {
        [before @ .., "is" | "of"] => before.last().is_some_and(|last| SYMBOLS.contains(last)),
        [.., verb, "to"] => verb.contains("normali") || *verb == "referenced",
        [before @ .., last] => {
            // A port's number may stand between the two.
            let is_owned =
                before.iter().rev().take(2).any(|word| {
                    OWNERS.contains(&word.trim_end_matches(|c: char| c.is_ascii_digit()))
                });
            SYMBOLS.contains(last) || (QUANTITIES.contains(last) && is_owned)
        }
        [] => false,
    }
}

/// The resistances in `Port 1 Z0 = 100`, `Z0: 50 100`, `measured in a 75 ohm system` and the like.
pub(super) fn stated_references(comment: &str) -> Vec<f64> {
    let is_gap = |c: char| c.is_whitespace() || ":=_;()[]".contains(c);
    let words = comment.split(is_gap).map(|word| word.trim_end_matches(['.', ',']));
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    let numbers_at_end = words.iter().rev().take_while(|word| number(word).is_some()).count();
    let (mut stated, mut follows_one) = (Vec::new(), false);
    for (at, word) in words.iter().enumerate() {
        let Some((ohms, unit)) = number(word) else {
            follows_one = false;
            continue;
        };
        let is_of_system = match words[at + 1..] {
            ["system", ..] => is_ohms(unit),
            [next, "system", ..] => is_ohms(next),
            _ => false,
        };
        let ends_a_list = follows_one && at + numbers_at_end >= words.len();
        follows_one = names_reference(&words[..at]) || is_of_system || ends_a_list;
        stated.extend(Some(ohms).filter(|&ohms| follows_one && ohms > 0.0));
    }
    stated
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn references_are_told_from_other_numbers() {
        let cases: [(&str, &[f64]); 12] = [
            ("port 1 z0 = 100, port 2 z0 = 50", &[100.0, 50.0]),
            ("z0 = 50 100", &[50.0, 100.0]),
            ("port[1] z0 = 75", &[75.0]),
            ("port 1 impedance = 75", &[75.0]),
            ("zo: 37,5 ohm", &[37.5]),
            ("reference_impedance 75", &[75.0]),
            ("data renormalized to 25 ohms", &[25.0]),
            ("measured in a 75-ohm system", &[75.0]),
            ("z0 = 50, 201 points", &[50.0]),
            ("impedance 600 ohm at 100 mhz", &[]),
            ("a 75 ohm resistor, lot 12", &[]),
            ("freq z0 s11", &[]),
        ];
        for (comment, ohms) in cases {
            assert_eq!(stated_references(comment), ohms, "{comment}");
        }
    }
}
