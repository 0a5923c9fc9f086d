//! What directives print, in TPNsim's layout or as JSON.

use std::fmt;

use serde::Serialize;

use crate::text::round_to_digits;

#[derive(Debug, Serialize)]
#[serde(tag = "directive", rename_all = "lowercase")]
pub enum Output {
    Simres {
        time: f64,
        transitions: Vec<Firings>,
        places: Vec<Arrivals>,
    },
    Comp {
        formula: String,
        value: f64,
    },
    Decomp {
        decompositions: Vec<Split>,
        #[serde(skip)]
        tree: String,
    },
}

#[derive(Debug, Serialize)]
pub struct Firings {
    pub name: String,
    pub firings: u64,
    /// The total firing time, or `None` for an immediate occurrence.
    pub busy_time: Option<f64>,
}

#[derive(Debug, Serialize)]
pub struct Arrivals {
    pub name: String,
    pub arrivals: u64,
    #[serde(rename = "final")]
    pub remaining: u64,
    pub waiting_time: f64,
}

/// The enabled occurrences, split into the conflict class of the first and the rest.
#[derive(Debug, Serialize)]
pub struct Split {
    pub class: Vec<String>,
    pub rest: Vec<String>,
}

impl fmt::Display for Split {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let rest = if self.rest.is_empty() { "NIL".into() } else { self.rest.join(", ") };
        write!(f, "[{} + {rest}]", self.class.join(", "))
    }
}

impl fmt::Display for Output {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Comp { value, .. } => write!(f, "value : {}", six_digits(*value)),
            Self::Decomp { tree, .. } if tree.is_empty() => f.write_str("no decompositions"),
            Self::Decomp { tree, .. } => f.write_str(tree),
            Self::Simres { transitions, places, .. } => {
                writeln!(f, "Simulation Counts:")?;
                for Firings { name, firings, busy_time } in transitions {
                    write!(f, "firings of #{name} : {firings}")?;
                    if let Some(time) = busy_time {
                        write!(f, " total firing time {}", six_digits(*time))?;
                    }
                    writeln!(f)?;
                }
                for Arrivals { name, arrivals, remaining, waiting_time } in places {
                    write!(f, "\ntokens in {name} : {arrivals}")?;
                    if *remaining > 0 {
                        let comma = if *waiting_time > 0.0 { "," } else { "" };
                        write!(f, " remaining {remaining}{comma}")?;
                    }
                    if *waiting_time > 0.0 {
                        write!(f, " total waiting time {}", six_digits(*waiting_time))?;
                    }
                }
                Ok(())
            }
        }
    }
}

/// Writes six significant digits with exponents as in C's `%g`, but never shortens a whole part.
fn six_digits(x: f64) -> String {
    let rounded = round_to_digits(x, 6);
    match x.abs() {
        0.0 => "0".into(),
        1e-4..1e6 => rounded.to_string(),
        1e6..1e15 => format!("{x:.0}"),
        _ => format!("{rounded:e}"),
    }
}
