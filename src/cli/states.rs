//! `tokenplay states`: explores the reachable markings and answers questions about them.

use serde::Serialize;
use serde_json::{Map, Value};

use super::findings::Printer;
use super::graph::GraphFile;
use super::input::{Input, Search};
use super::{Failure, print, print_json, progress};
use crate::analysis::properties::{self, Property, Quantifier, Query, Report};
use crate::analysis::{Budget, ModelPair, StateSpace};
use crate::engine::{Describer, with_label_hint};
use crate::text::counted;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    search: Search,
    /// Write the reachability graph to a .dot, .svg or .png file
    #[arg(long, value_name = "FILE", value_parser = GraphFile::parse)]
    graph: Option<GraphFile>,
    /// Also report bounds, deadlock, liveness, reversibility and home states, with witnesses
    #[arg(long)]
    properties: bool,
    /// Ask whether a condition, such as "tokens(P) > 2", holds in some reachable marking
    #[arg(long, value_name = "CONDITION")]
    ever: Vec<String>,
    /// Ask whether a condition holds in every reachable marking
    #[arg(long, value_name = "CONDITION")]
    always: Vec<String>,
    /// Count the state classes of an interval net instead
    #[arg(long, conflicts_with_all = ["properties", "ever", "always", "graph"])]
    timed: bool,
}

#[derive(Default, Serialize)]
struct Output {
    #[serde(flatten)]
    summary: Option<Summary>,
    time_ignored: bool,
    #[serde(flatten)]
    details: Map<String, Value>,
    #[serde(skip)]
    paragraphs: Vec<String>,
}

#[derive(Serialize)]
pub struct Summary {
    pub complete: bool,
    pub states: usize,
    pub edges: u64,
    pub dead: u64,
    pub bounded: Option<bool>,
    pub live: Option<bool>,
    pub max_tokens: u64,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let budget = arguments.search.budget();
    if arguments.timed {
        return super::classes::run(&arguments.input, budget);
    }
    let (net, subject) = arguments.input.subject()?;
    let describer = Describer { model: &subject.untimed, net: &net };
    let printer = Printer::new(&subject, &describer);
    let mut questions = Vec::new();
    for (key, quantifier, texts) in [
        ("ever", Quantifier::Ever, &arguments.ever),
        ("always", Quantifier::Always, &arguments.always),
    ] {
        for text in texts {
            let question = Query::new(&subject.untimed, quantifier, text).map_err(|error| {
                let error = with_label_hint(&net, text, error);
                let help = error.help.map_or(String::new(), |help| format!("; {help}"));
                Failure(format!("in --{key} \"{text}\": {}{help}", error.message))
            })?;
            questions.push((key, text, question));
        }
    }

    // A question alone must not pay for the markings beyond its witness.
    let needs_whole_space =
        arguments.properties || arguments.graph.is_some() || questions.is_empty();
    let mut output = if needs_whole_space {
        explore_all(arguments, &subject, budget, &printer)?
    } else {
        Output::default()
    };
    if let Some((graph, summary)) = arguments.graph.as_ref().zip(output.summary.as_ref()) {
        graph.write(&net, &subject, summary.states)?;
    }
    for (key, text, question) in questions {
        let finding = progress::analyse_with_spinner(&subject, "states", |progress| {
            question.answer(&subject, budget, progress)
        })?;
        output.details.entry(key).or_insert(Value::Null)[text] = printer.finding_json(&finding);
        output.paragraphs.push(printer.finding(&finding));
    }
    output.time_ignored = subject.ignores_time();
    output.paragraphs.extend(subject.time_caveat());
    if arguments.input.json { print_json(&output) } else { print(&output.paragraphs.join("\n\n")) }
}

fn explore_all(
    arguments: &Arguments,
    subject: &ModelPair,
    budget: Budget,
    printer: &Printer,
) -> Result<Output, Failure> {
    let mut output = Output::default();
    let summary = progress::analyse_with_spinner(subject, "states", |progress| {
        if arguments.properties {
            let report = Report::new(subject, printer.describer, budget, progress)?;
            output.details = printer.report_json(&report);
            output.paragraphs = vec![report.search_summary.clone(), printer.report(&report)];
            let [bounded, live] =
                [Property::Bounded, Property::Live].map(|property| report.holds(property));
            return Ok(Summary::new(&report.into_space(), bounded, live));
        }
        let mut space = StateSpace::new(subject, progress)?;
        let ending = space.explore(budget, progress)?;
        let live = properties::is_live(&mut space, budget, progress)?;
        let summary = Summary::new(&space, properties::is_bounded(&space), live);
        output.paragraphs = vec![properties::search_summary(&space, ending), summary.words()];
        Ok(summary)
    })?;
    Ok(Output { summary: Some(summary), ..output })
}

impl Summary {
    /// Prints the summary of a search that respected time.
    pub fn print_json(self) -> Result<(), Failure> {
        print_json(&Output { summary: Some(self), ..Output::default() })
    }

    fn new(space: &StateSpace, bounded: Option<bool>, live: Option<bool>) -> Self {
        Self {
            complete: space.is_complete(),
            states: space.states(),
            edges: space.edges(),
            dead: space.dead(),
            bounded,
            live,
            max_tokens: space.max_tokens(),
        }
    }

    fn words(&self) -> String {
        let so_far = if self.complete { "" } else { " so far" };
        let rows = [
            ("states", format!("{}{so_far}", self.states)),
            ("edges", format!("{}{so_far}", self.edges)),
            ("dead markings", format!("{}{so_far}", self.dead)),
            ("largest marking", format!("{}{so_far}", counted(self.max_tokens, "token"))),
            ("bounded", properties::verdict(self.bounded).into()),
            ("live", properties::verdict(self.live).into()),
        ];
        rows.map(|(name, value)| format!("{name:17}{value}")).join("\n")
    }
}
