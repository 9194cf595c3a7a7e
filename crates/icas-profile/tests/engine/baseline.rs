//! No separation of a built-in press scores worse than `baseline.txt` says.
//!
//! That file is what the example `scores` prints for its cases and `testdata/coffee.png`.

use crate::card::{Card, named_options};
use crate::support::*;

/// By how much each figure may be worse: ΔE00, ink step in points, reversal in L*, detail, and the
/// photograph's ΔE00 and total ink in percent. Less detail is worse, so its slack is negative.
const SLACKS: [f64; 6] = [0.03, 0.1, 0.05, -0.02, 0.03, 0.5];

fn check(is_wanted: impl Fn(&str) -> bool) {
    let photograph = photograph();
    let mut worse = Vec::new();
    for line in include_str!("baseline.txt").lines().skip(1) {
        let words: Vec<&str> = line
            .split([' ', ':'])
            .filter(|word| !word.is_empty())
            .collect();
        if !is_wanted(words[0]) {
            continue;
        }
        let press = press(words[0]);
        let card = Card::new(&press, &named_options(words[1], words[2]).unwrap(), 0);
        let scores = card.scores(photograph.as_chunks().0);
        let is_worse = |n: usize| {
            let frozen: f64 = words[3 + n].parse().unwrap();
            (scores[n] - frozen) / SLACKS[n] > 1.0
        };
        if (0..SLACKS.len()).any(is_worse) {
            worse.push(format!("{line}, now {scores:.2?}"));
        }
    }
    assert!(worse.is_empty(), "{worse:#?}");
}

#[test]
fn coated_paper_keeps_its_scores() {
    check(|name| name == "fogra51");
}

#[test]
#[ignore = "slow"]
fn so_do_the_other_presses() {
    check(|name| name != "fogra51");
}
