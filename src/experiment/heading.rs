//! Readable titles and help for the statistics, in place of their names in formulas, JSON and CSV.

use super::{Cell, Kind, Statistic, StatisticKey, Table};

/// The plain title of a table's column.
#[derive(Clone, Debug, PartialEq)]
pub struct Heading {
    /// The column's name in a CSV file.
    pub column: &'static str,
    pub title: &'static str,
    /// The help in sentences, with code in backticks. It is empty if the title is enough.
    pub help: String,
}

impl Heading {
    pub const PROBLEM: &str = "Problem";

    fn new(column: &'static str, title: &'static str, help: &str) -> Self {
        Self { column, title, help: help.into() }
    }

    pub fn of_statistic(kind: Kind, figure: Statistic) -> Self {
        let (title, meaning) = title_and_meaning(kind, figure);
        let help = match formula(kind, figure) {
            Some(formula) => format!("{meaning}\nIn a measure: `{formula}`"),
            None => meaning.into(),
        };
        Self { column: figure.name(), title, help }
    }

    /// The headings of every column that [`super::Report::table`] can have for this kind, in
    /// reading order.
    pub fn of_kind(kind: Kind) -> Vec<Self> {
        let group =
            "The value of the monitor's group at the firing.\nIn a measure: `mean(m, group)`";
        let mut all = vec![
            Self::of_element(kind),
            Self::new(
                "colour",
                "Colour",
                "The value of the tokens.\nIn a measure: `mean(P, colour)`",
            ),
            Self::new("binding", "Binding", "The values of the variables at the firing."),
            Self::new("group", "Group", group),
        ];
        all.extend(reading_order(kind).iter().map(|&figure| Self::of_statistic(kind, figure)));
        all.push(Self::new("problem", Self::PROBLEM, "Why the row has no figures."));
        all
    }

    /// The headings of both tables of an exact solution.
    pub fn of_solution() -> Vec<Self> {
        let running = "The number of its Hold firings in progress, averaged over time.\n\
            In a measure: `busy_time(T) / time()`";
        vec![
            Self::of_element(Kind::Transition),
            Self::of_element(Kind::Place),
            Self::of_statistic(Kind::Transition, Statistic::Throughput),
            Self::new("running", "Mean in progress", running),
            Self::of_statistic(Kind::Place, Statistic::Mean),
            Self::new("empty", "Share of time empty", "The share of the time without any token."),
        ]
    }

    fn of_element(kind: Kind) -> Self {
        let title = match kind {
            Kind::Transition => "Transition",
            Kind::Place => "Place",
            Kind::Monitor => "Monitor",
            Kind::Measure => "Measure",
        };
        Self::new(kind.name(), title, "")
    }
}

/// The statistics of a kind with the most wanted first.
pub fn reading_order(kind: Kind) -> &'static [Statistic] {
    use Statistic::*;
    match kind {
        Kind::Place => &[Mean, MeanWait, Max, Final, Arrivals, WaitingTime],
        Kind::Monitor => &[Count, Mean, Min, Max, Sd],
        Kind::Transition | Kind::Measure => kind.statistics(),
    }
}

/// Every heading with its formula and its meaning, for the command line, which has no tooltips.
pub fn glossary() -> String {
    let mut text = String::from("Headings, as a measure or --figure writes them:");
    for kind in Kind::ALL {
        for &figure in reading_order(kind) {
            let Some(formula) = formula(kind, figure) else { continue };
            let (title, meaning) = title_and_meaning(kind, figure);
            text += &format!("\n  {title}, {formula}");
            for sentence in meaning.split_inclusive(". ") {
                text += &format!("\n      {}", sentence.trim_end());
            }
        }
    }
    text
}

fn formula(kind: Kind, figure: Statistic) -> Option<String> {
    let element = match kind {
        Kind::Transition => "T",
        Kind::Place => "P",
        Kind::Monitor => "m",
        Kind::Measure => return None,
    };
    Some(format!("{}({element})", figure.name()))
}

fn title_and_meaning(kind: Kind, figure: Statistic) -> (&'static str, &'static str) {
    match (kind, figure) {
        (_, Statistic::Firings) => ("Firings", "How often it fired."),
        (_, Statistic::Throughput) => ("Throughput", "Its firings per unit of time."),
        (_, Statistic::BusyTime) => {
            ("Total busy time", "The time inside its Hold firings, added up over all of them.")
        }
        (Kind::Place, Statistic::Mean) => {
            ("Mean tokens", "The number of tokens in the place, averaged over time.")
        }
        (_, Statistic::MeanWait) => (
            "Mean wait",
            "How long a token stays in the place, on average: the total wait divided by the \
             arrivals. A token still there counts with its time so far. Time before its timestamp \
             counts too.",
        ),
        (Kind::Place, Statistic::Max) => ("Most tokens", "The most tokens that it held at once."),
        (_, Statistic::Final) => ("Final tokens", "The tokens that it holds at the end."),
        (_, Statistic::Arrivals) => (
            "Arrivals",
            "The tokens that came, and those already there at the start or after the warm-up.",
        ),
        (_, Statistic::WaitingTime) => (
            "Total wait",
            "The time spent in the place, added up over all tokens. It grows with the length of \
             the run; for one token, see Mean wait.",
        ),
        (_, Statistic::Count) => ("Observations", "How many values the monitor noted."),
        (_, Statistic::Mean) => ("Mean", "The average of the values noted."),
        (_, Statistic::Min) => ("Minimum", "The least of the values noted."),
        (_, Statistic::Max) => ("Maximum", "The greatest of the values noted."),
        (_, Statistic::Sd) => (
            "Standard deviation",
            "How widely the values noted spread round their mean (the sample standard deviation).",
        ),
        (_, Statistic::Value) => {
            ("Value", "What the measure's formula gives at the end of the run.")
        }
    }
}

impl StatisticKey {
    /// A title such as "Mean wait in Queue".
    pub fn title(&self) -> String {
        let (title, _) = title_and_meaning(self.kind, self.figure);
        let whole = match self.kind {
            Kind::Measure => self.name.clone(),
            Kind::Place => format!("{title} in {}", self.name),
            Kind::Transition | Kind::Monitor => format!("{title} of {}", self.name),
        };
        match &self.part {
            Some(part) => format!("{whole}, {part}"),
            None => whole,
        }
    }
}

impl Table {
    /// The columns that have a heading, under its title and in the order of `headings`. Each keeps
    /// its interval beside it.
    pub fn with_headings(&self, headings: &[Heading]) -> Self {
        let mut sources = Vec::new();
        let mut columns = Vec::new();
        for heading in headings {
            for suffix in ["", Self::INTERVAL] {
                let name = format!("{}{suffix}", heading.column);
                if let Some(index) = self.columns.iter().position(|column| *column == name) {
                    sources.push(index);
                    columns.push(format!("{}{suffix}", heading.title));
                }
            }
        }
        let row = |row: &Vec<Cell>| sources.iter().map(|&index| row[index].clone()).collect();
        Self { title: self.title.clone(), columns, rows: self.rows.iter().map(row).collect() }
    }
}
