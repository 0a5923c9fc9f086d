//! Tests of the language through its public interface, on a small imaginary net.

mod colours;
mod distributions;
mod expressions;
pub mod fuzz;
mod inscriptions;
mod limits;
mod messages;

use rand::SeedableRng;

use super::*;

const DECLARATIONS: &str = r#"
    val n = 5;
    colset NO = int timed;
    colset TEN = int with 1..10;
    colset PH = index ph with 1..n;
    colset CS = index cs with 1..n;
    colset LIGHT = with red | amber | green;
    colset E = unit with e;
    colset PACKET = product NO * string;
    colset JOB = record size : int * born : real;
    colset MSG = union Data : PACKET + Ack : NO + Stop;
    colset NOS = list NO;
    var i, j : NO; var t : TEN; var x : real; var s : string; var p : PH;
    var job : JOB; var xs : NOS; var light : LIGHT;
    fun Chopsticks(ph(i)) = 1`cs(i) ++ 1`cs(if i = n then 1 else i + 1);
    fun double v = v * 2;
    fun delay() = exponential(0.5);
    fun crowded() = tokens(Queue) > 2;
"#;

/// A net with the places `Queue` (three tokens of `NO`) and `left.Idle` (one plain token), and the
/// transition `serve`.
struct Shop;

impl Elements for Shop {
    fn place(&self, name: &str) -> Option<(usize, Option<&str>)> {
        let index = self.place_names().iter().position(|known| *known == name)?;
        Some((index, (index == 0).then_some("NO")))
    }
    fn transition(&self, name: &str) -> Option<usize> {
        (name == "serve").then_some(0)
    }
    fn place_names(&self) -> Vec<&str> {
        vec!["Queue", "left.Idle"]
    }
    fn transition_names(&self) -> Vec<&str> {
        vec!["serve"]
    }
}

impl World for Shop {
    fn time(&self) -> f64 {
        2.5
    }
    fn tokens(&self, place: usize) -> u64 {
        self.marking(place).len() as u64
    }
    fn marking(&self, place: usize) -> Vec<Value> {
        if place == 0 { [7, 8, 9].map(Value::Int).into() } else { vec![Value::Unit] }
    }
    fn last(&self, _: usize) -> f64 {
        1.5
    }
}

/// Compiles the common declarations followed by `more`.
fn declared(more: &str) -> Declarations {
    let (declarations, errors) =
        Declarations::compile(&format!("{DECLARATIONS}{more}"), &[], &Shop);
    assert_eq!(errors, [], "{more}");
    declarations
}

fn run<T>(vars: &[Value], work: impl FnOnce(&mut Env) -> T) -> T {
    work(&mut Env { vars, world: &Shop, random: &mut Random::seed_from_u64(1) })
}

fn with_help(error: &Error) -> String {
    format!("{error}; {}", error.help.as_deref().unwrap_or(""))
}

/// The value of `val it = text` after the common declarations, or the error. `text` may start with
/// declarations of its own, ended by `;;`.
fn outcome(text: &str) -> String {
    let (before, text) = text.rsplit_once(";;").unwrap_or(("", text));
    let (declarations, errors) =
        Declarations::compile(&format!("{DECLARATIONS}{before}; val it = {text}"), &[], &Shop);
    match (errors.first(), declarations.constants().last()) {
        (None, Some(("it", value))) => value.to_string(),
        (error, _) => format!("error: {}", error.map(with_help).unwrap_or_default()),
    }
}

/// Checks a table of `text ==> expected` lines, and reports all the rows that fail.
fn table(rows: &str, find: impl Fn(&str) -> String, agrees: fn(&str, &str) -> bool) {
    let rows = rows
        .lines()
        .filter(|row| !row.trim().is_empty())
        .map(|row| row.split_once("==>").expect("a row has two sides"));
    let wrong: Vec<_> = rows
        .map(|(text, expected)| (text.trim(), expected.trim(), find(text.trim())))
        .filter(|(_, expected, found)| !agrees(found, expected))
        .map(|(text, expected, found)| format!("{text}\n  expected {expected}\n  found    {found}"))
        .collect();
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

fn values(rows: &str) {
    table(rows, outcome, |found, expected| found == expected);
}

fn errors(rows: &str) {
    table(rows, outcome, |found, expected| found.starts_with("error") && found.contains(expected));
}
