//! The mutator that every fuzz test uses, for files and for the inscription language.

use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::lang::Random;

const NUMBERS: &[&str] = &[
    "0",
    "-1",
    "0.5",
    "1e308",
    "1e-320",
    "NaN",
    "inf",
    "4294967296",
    "9223372036854775807",
    "18446744073709551615",
    "-9223372036854775808",
];
const NOISE: &[&str] = &[
    "é", "待", "“", "’", "−", "…", "\u{a0}", "\0", "\\", "\"", "'", "#", "(*", "{", "<", "&", "\n",
];

/// Returns the text with one to three random edits. `syntax` holds further pieces to insert,
/// such as the keywords and signs of the format.
pub fn mutate(random: &mut Random, text: &str, syntax: &[&str]) -> String {
    let original = split_words(text);
    if original.is_empty() {
        return String::new();
    }
    let mut words = original.clone();
    for _ in 0..random.random_range(1..4) {
        let at = random.random_range(0..words.len());
        let donor = &original[random.random_range(0..original.len())..];
        let next = |words: &[&str], starts: fn(char) -> bool| {
            words[at..].iter().position(|word| word.starts_with(starts)).map_or(at, |i| at + i)
        };
        match random.random_range(0..10) {
            0 => words[at] = "",
            1 => words[at] = NOISE.choose(random).unwrap(),
            2 => words.insert(at, syntax.choose(random).unwrap_or(&" ")),
            3 => words.truncate(at + 1),
            4 => {
                let length = random.random_range(0..12);
                words.splice(at..at, donor.iter().take(length).copied());
            }
            // Most files stay well formed when a line is dropped or repeated.
            kind @ (5 | 6) => {
                let start = next(&words, |c| c == '\n');
                let length = words[start + 1..].iter().take_while(|word| **word != "\n").count();
                let line = &words[start..=start + length];
                let replacement = if kind == 5 { vec![""] } else { line.repeat(2) };
                words.splice(start..=start + length, replacement);
            }
            7 => {
                let name = next(&words, char::is_alphabetic);
                let other = donor.iter().find(|word| word.starts_with(char::is_alphabetic));
                words[name] = other.unwrap_or(&"x");
            }
            _ => {
                let number = next(&words, char::is_numeric);
                words[number] = NUMBERS.choose(random).unwrap();
            }
        }
    }
    words.concat()
}

/// Splits a text into runs of letters and digits, and single other characters.
fn split_words(text: &str) -> Vec<&str> {
    let is_sign = |c: char| !c.is_alphanumeric();
    let mut words = Vec::new();
    for piece in text.split_inclusive(is_sign) {
        let (word, sign) = piece.split_at(piece.trim_end_matches(is_sign).len());
        words.extend([word, sign].into_iter().filter(|word| !word.is_empty()));
    }
    words
}
