//! Parses directives and their formulas.

use super::scanner::{Parsed, Scanner};
use super::syntax::{
    Directive, Firing, FiringStatistic, Formula, Operator, Slot, SlotStatistic, Term,
};
use crate::lang::nearest;

const KEYWORDS: [&str; 13] = [
    "Dnet", "Mnet", "net", "color", "mark", "simulate", "simres", "comp", "var", "conf", "noconf",
    "dlimit", "decomp",
];
const TIME_NAMES: [&str; 2] = ["STime", "SimTime"];
const MAX_DEPTH: usize = 100;
const FORMULA_HELP: &str = "Write a formula like `t(#2)/SimTime` or `t(3:A)/n(3:A)`";

/// Parses the rest of the directive that begins with `word`.
pub fn directive(scanner: &mut Scanner, word: &str, at: usize) -> Parsed<Directive> {
    let directive = match word {
        "simulate" => Directive::Simulate(argument(scanner, "Write `simulate(1000);`")?),
        "comp" => Directive::Comp(argument(scanner, "Write `comp(n(#1)/SimTime);`")?),
        "simres" => Directive::Simres,
        "decomp" => Directive::Decomp,
        "conf" | "noconf" => Directive::Conf(word == "conf"),
        "var" => Directive::Var(variables(scanner)?),
        "dlimit" => {
            let help = "Write `dlimit=5000;`";
            scanner.expect("=", help)?;
            Directive::Dlimit(scanner.integer()?.ok_or_else(|| scanner.expected("a number", help))?)
        }
        _ => {
            let help = match nearest(word, KEYWORDS) {
                Some(near) => format!("Did you mean `{near}`?"),
                None => format!("Remove it; the known ones are {}", KEYWORDS.join(", ")),
            };
            return Err(scanner.error(at, format!("`{word}` is not a directive"), help));
        }
    };
    end(scanner, directive)
}

pub fn assignment(scanner: &mut Scanner, variable: &str) -> Parsed<Directive> {
    scanner.eat(":=");
    let formula = formula(scanner)?;
    end(scanner, Directive::Assign(variable.into(), formula))
}

fn end(scanner: &mut Scanner, directive: Directive) -> Parsed<Directive> {
    if !scanner.is_done() {
        scanner.expect(";", "End each directive with a semicolon")?;
    }
    Ok(directive)
}

fn variables(scanner: &mut Scanner) -> Parsed<Vec<String>> {
    let mut names = Vec::new();
    loop {
        let at = scanner.at;
        let name = scanner.name().ok_or_else(|| scanner.expected("a name", "Write `var x,y;`"))?;
        if TIME_NAMES.contains(&name) {
            let message = format!("`{name}` is the simulation time");
            return Err(scanner.error(at, message, "Give the variable another name"));
        }
        names.push(name.into());
        if !scanner.eat(",") {
            return Ok(names);
        }
    }
}

fn argument(scanner: &mut Scanner, help: &str) -> Parsed<Formula> {
    scanner.expect("(", help)?;
    let formula = formula(scanner)?;
    scanner.expect(")", help).map(|()| formula)
}

fn formula(scanner: &mut Scanner) -> Parsed<Formula> {
    let start = scanner.at;
    let mut terms = Vec::new();
    chain(scanner, &mut terms, 0, 0)?;
    Ok(Formula { text: scanner.text[start..scanner.at].trim_end().into(), terms })
}

/// The binary operators by precedence, loosest first.
const LEVELS: [[(&str, Operator); 2]; 2] = [
    [("+", Operator::Add), ("-", Operator::Subtract)],
    [("*", Operator::Multiply), ("/", Operator::Divide)],
];

type Terms = Vec<(usize, Term)>;

fn chain(scanner: &mut Scanner, terms: &mut Terms, level: usize, depth: usize) -> Parsed<()> {
    let Some(operators) = LEVELS.get(level) else { return factor(scanner, terms, depth) };
    chain(scanner, terms, level + 1, depth)?;
    loop {
        let at = scanner.at;
        let Some((_, operator)) = operators.iter().find(|(sign, _)| scanner.eat(sign)) else {
            return Ok(());
        };
        chain(scanner, terms, level + 1, depth)?;
        terms.push((at, Term::Operator(*operator)));
    }
}

fn factor(scanner: &mut Scanner, terms: &mut Terms, depth: usize) -> Parsed<()> {
    let at = scanner.at;
    if depth > MAX_DEPTH {
        let message = format!("the formula is nested more than {MAX_DEPTH} deep");
        return Err(scanner.error(at, message, "Work out its parts in variables"));
    }
    if scanner.eat("(") {
        chain(scanner, terms, 0, depth + 1)?;
        return scanner.expect(")", "Close the bracket");
    }
    let term = if scanner.eat("-") {
        terms.push((at, Term::Number(0.0)));
        factor(scanner, terms, depth + 1)?;
        Term::Operator(Operator::Subtract)
    } else if let Some(number) = scanner.number()? {
        Term::Number(number)
    } else {
        match scanner.name().ok_or_else(|| scanner.expected("a value", FORMULA_HELP))? {
            name if TIME_NAMES.contains(&name) => Term::SimulationTime,
            name if scanner.eat("(") => statistic(scanner, name, at)?,
            name => Term::Variable(name.into()),
        }
    };
    terms.push((at, term));
    Ok(())
}

fn statistic(scanner: &mut Scanner, name: &str, at: usize) -> Parsed<Term> {
    let id = |scanner: &mut Scanner| {
        scanner.id()?.ok_or_else(|| scanner.expected("a number or a name", FORMULA_HELP))
    };
    let unknown = |scanner: &Scanner, of: &str| {
        let help = "Use t, n, f or p for a transition, as in `n(#1)`, and t, n or m for a place";
        Err(scanner.error(at, format!("`{name}` is not a figure of a {of}"), help))
    };
    let term = if scanner.eat("#") {
        let statistic = match name {
            "t" => FiringStatistic::TotalTime,
            "n" => FiringStatistic::Count,
            "f" => FiringStatistic::FiringTime,
            "p" => FiringStatistic::Weight,
            _ => return unknown(scanner, "transition"),
        };
        let transition = id(scanner)?;
        let occurrence = if scanner.eat(".") { Some(id(scanner)?) } else { None };
        Term::OfFiring(statistic, Firing { transition, occurrence })
    } else {
        let statistic = match name {
            "t" => SlotStatistic::TotalTime,
            "n" => SlotStatistic::Count,
            "m" => SlotStatistic::Marking,
            _ => return unknown(scanner, "place"),
        };
        let place = id(scanner)?;
        let colour = if scanner.eat(":") { Some(id(scanner)?) } else { None };
        Term::OfSlot(statistic, Slot { place, colour: colour.map(|colour| colour.to_string()) })
    };
    scanner.expect(")", FORMULA_HELP).map(|()| term)
}
