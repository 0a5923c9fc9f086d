//! `tokenplay simulate --trace`: prints every event. Rows are written a block at a time, so memory
//! stays flat.

use std::io::{self, BufWriter, StdoutLock, Write};
use std::ops::ControlFlow;
use std::sync::Arc;

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::{Failure, check_written};
use crate::engine::{Describer, EventKind, Model, Simulation, Transfer};
use crate::text::TimeFormat;
use crate::trace::{COLUMNS, Row, Tracer};

/// How many rows are held back, so that each time can be told from those that follow it.
const BLOCK: usize = 256;
/// A block ends with an instant, unless that instant goes on for this many rows.
const LONGEST_BLOCK: usize = 16 * BLOCK;
/// The significant digits of a time, as in the tables of results.
const DIGITS: i32 = 6;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Form {
    /// Lines such as (5,3,0)-- t1 ->(2,1,4)
    Markings,
    /// Columns separated by tabs
    Table,
}

pub struct Printer {
    model: Arc<Model>,
    timed: bool,
    /// The form of the text, or `None` for JSON.
    form: Option<Form>,
    tracer: Tracer,
    out: BufWriter<StdoutLock<'static>>,
    rows: u64,
    pending: Vec<Row>,
    /// The times in the block that was written last.
    earlier_times: Vec<f64>,
    outcome: io::Result<()>,
}

impl Printer {
    pub fn new(run: &mut Simulation, form: Form, json: bool) -> Self {
        let (model, form) = (Arc::clone(run.model()), (!json).then_some(form));
        let mut out = BufWriter::new(io::stdout().lock());
        let outcome = match form {
            None => write!(out, "{{\n  \"trace\": ["),
            Some(Form::Markings) => {
                writeln!(out, "{}", Describer::by_name(&model).legend())
            }
            Some(Form::Table) => writeln!(out, "{}", COLUMNS.join("\t")),
        };
        Self {
            timed: model.is_timed(),
            model,
            form,
            tracer: Tracer::new(run),
            out,
            rows: 0,
            pending: Vec::new(),
            earlier_times: Vec::new(),
            outcome,
        }
    }

    /// Writes the last move. Breaks once the output is closed.
    pub fn record(&mut self, run: &Simulation) -> ControlFlow<()> {
        for row in self.tracer.rows(run, 0) {
            let is_later = self.pending.last().is_some_and(|last| last.event.time < row.event.time);
            if self.pending.len() >= if is_later { BLOCK } else { LONGEST_BLOCK } {
                self.write_block(Some(row.event.time));
            }
            self.pending.push(row);
        }
        if self.outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    fn write_block(&mut self, next_time: Option<f64>) {
        let own: Vec<_> = self.pending.iter().flat_map(Row::times).collect();
        let earlier = std::mem::replace(&mut self.earlier_times, own.clone());
        let times = TimeFormat::among(earlier.into_iter().chain(own).chain(next_time));
        for row in std::mem::take(&mut self.pending) {
            if self.outcome.is_ok() {
                self.outcome = self.write(&row, &times);
            }
        }
    }

    fn write(&mut self, row: &Row, times: &TimeFormat) -> io::Result<()> {
        let time = |time| times.write_with_digits(time, DIGITS);
        let describer = Describer::by_name(&self.model);
        self.rows += 1;
        match self.form {
            Some(Form::Markings) => writeln!(self.out, "{}", describer.line(row, time, self.timed)),
            Some(Form::Table) => writeln!(self.out, "{}", describer.cells(row, time).join("\t")),
            None => {
                let comma = if self.rows > 1 { "," } else { "" };
                write!(self.out, "{comma}\n    {}", entry(describer, row))
            }
        }
    }

    /// Ends the trace. In JSON, the fields of `rest` join it in one object; as text, `text`
    /// follows.
    pub fn finish(mut self, rest: &impl Serialize, text: &str) -> Result<(), Failure> {
        self.write_block(None);
        let ending = match self.form {
            None => {
                format!("\n  ],{}\n", serde_json::to_string_pretty(rest)?.trim_start_matches('{'))
            }
            Some(_) if text.is_empty() => String::new(),
            Some(_) => format!("\n{text}\n"),
        };
        let outcome = std::mem::replace(&mut self.outcome, Ok(()));
        let outcome = outcome.and_then(|()| self.out.write_all(ending.as_bytes()));
        check_written(outcome.and_then(|()| self.out.flush()))
    }
}

/// A run that ends in a fault still shows the rows that led to it.
impl Drop for Printer {
    fn drop(&mut self) {
        self.write_block(None);
    }
}

fn entry(describer: Describer, row: &Row) -> Value {
    let (event, model) = (&row.event, describer.model);
    let transition = &model.transitions[event.transition];
    let variables = transition.variables.iter().zip(&event.binding);
    let binding: Map<_, _> = variables
        .map(|(var, value)| (var.name.to_string(), var.colour.show(value).into()))
        .collect();
    let tokens = |moved: &Transfer| {
        json!({
            "place": describer.place(moved.place),
            "value": describer.value(moved.place, &moved.value),
            "count": moved.count,
        })
    };
    let stamped = |moved: &Transfer| {
        let mut tokens = tokens(moved);
        tokens["ready"] = moved.ready_at.into();
        tokens
    };
    let marking: Map<_, _> =
        row.counts.iter().map(|count| (describer.place(count.place), count.after.into())).collect();
    json!({
        "step": row.step,
        "time": event.time,
        "transition": transition.name,
        "binding": binding,
        "event": match event.kind {
            EventKind::Fired => "fired",
            EventKind::Started { .. } => "started",
            EventKind::Ended { .. } => "ended",
            EventKind::Interrupted { .. } => "interrupted",
        },
        "taken": event.taken.iter().map(tokens).collect::<Value>(),
        "put": event.put.iter().map(stamped).collect::<Value>(),
        "marking": marking,
    })
}
