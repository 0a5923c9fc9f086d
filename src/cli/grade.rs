//! `tokenplay grade`

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use serde_json::{Value, json};

use super::{Failure, input, print, print_json, progress, table, tell};
use crate::analysis::Budget;
use crate::experiment::Table;
use crate::formats;
use crate::lesson::marking::{self, Mark, Marks, Plan, Provenance, Row};
use crate::lesson::{self, BUDGET, Remark};
use crate::net::{Diagnostic, Site};

#[derive(clap::Args)]
pub struct Arguments {
    /// The teacher's net, with the exercises
    exercise: PathBuf,
    /// The students' files, or folders of them
    #[arg(required = true, value_name = "SUBMISSION")]
    submissions: Vec<PathBuf>,
    /// Also write the marks and remarks to this file
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
    /// Give up on a submission after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "30")]
    timeout: Duration,
    /// Stop each search at this many states
    #[arg(long, value_name = "N", default_value_t = BUDGET.states)]
    limit: usize,
    /// Submissions to mark at once [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let duration = Duration::try_from_secs_f64(super::plan::time(text)?).ok();
    duration.filter(|duration| !duration.is_zero()).ok_or("give a number of seconds above 0".into())
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments { exercise, submissions, csv, json, timeout, limit, jobs } = arguments;
    let teacher = formats::open(exercise)?.net;
    if teacher.worksheet.exercises.is_empty() {
        let file = exercise.display();
        return Err(Failure(format!("{file} has no exercises; give the teacher's net first")));
    }
    // As when the file's name is forgotten, and the first submission stands in its place.
    if let Some(csv) = csv.as_ref().filter(|csv| csv.is_file() && formats::open(csv).is_ok()) {
        return Err(Failure(format!("{} is a net; give --csv another file", csv.display())));
    }
    for flaw in lesson::check(&teacher) {
        tell(&input::render(&flaw.warning(&teacher), &teacher));
    }
    if let Some(warning) = lesson::changed_since_handout(&teacher) {
        let help = "each submission is graded against the version that it answers";
        tell(&input::render(&Diagnostic::warning(Site::Net, warning).help(help), &teacher));
    }
    let skipped: Vec<_> = [exercise].into_iter().chain(csv).map(PathBuf::as_path).collect();
    let submissions = marking::submissions(submissions, &skipped);
    if submissions.is_empty() {
        return Err(Failure("there is nothing to mark; give the students' files or folder".into()));
    }
    let budget = Budget { states: *limit, ..BUDGET };
    let plan = Plan { budget, timeout: *timeout, jobs: jobs.map_or(0, usize::from) };
    let marks = progress::counting(&format!("of {} marked", submissions.len()), |watch| {
        marking::mark(&teacher, &submissions, plan, watch)
    });
    if *json { print_json(&to_json(&marks)) } else { print(&report(&marks)) }?;
    if let Some(path) = csv {
        formats::write_atomically(path, formats::csv::write(&marks.table()).as_bytes())?;
    }
    Ok(())
}

/// Exercises are numbered, since titles would make the table too wide.
fn report(marks: &Marks) -> String {
    let mut points: Table = marks.table();
    points.columns.pop();
    let mut key = Vec::new();
    for (number, title) in (1..=marks.exercises.len()).zip(&mut points.columns[1..]) {
        key.push(format!("{number}  {}", std::mem::replace(title, number.to_string())));
    }
    let remarks = marks.rows.iter().filter_map(|row| {
        let lines = marks.remarks(row);
        (!lines.is_empty()).then(|| format!("{}\n  {}", row.submission.name, lines.join("\n  ")))
    });
    let parts: Vec<_> =
        [key.join("\n"), table::table(&points)].into_iter().chain(remarks).collect();
    parts.join("\n\n")
}

fn to_json(marks: &Marks) -> Value {
    let remark = |remark: &Remark| {
        let example = remark.example.as_ref().map(|example| {
            let firings: Value = example.moves.iter().map(ToString::to_string).collect();
            json!({ "firings": firings, "ignores_time": example.ignores_time })
        });
        json!({ "outcome": remark.outcome.name(), "text": remark.text, "example": example })
    };
    let mark = |Mark { points, verdict }: &Mark| {
        let remarks: Value = verdict.remarks.iter().map(remark).collect();
        json!({ "outcome": verdict.outcome.name(), "points": points, "remarks": remarks })
    };
    let row = |row: &Row| {
        json!({
            "name": row.submission.name,
            "total": row.total(),
            "review": row.needs_review(),
            "problem": row.problem,
            "sheet": row.provenance.map(Provenance::name),
            "notes": row.notes,
            "marks": row.marks.iter().map(mark).collect::<Value>(),
        })
    };
    let exercises = marks.exercises.iter().map(|e| json!({ "title": e.title, "points": e.points }));
    json!({
        "exercises": exercises.collect::<Value>(),
        "out_of": marks.out_of(),
        "submissions": marks.rows.iter().map(row).collect::<Value>(),
    })
}
