//! `tokenplay grade`: grades a class's files against the teacher's net.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use serde_json::{Value, json};

use super::{Failure, input, print, print_json, print_stderr, progress, table};
use crate::analysis::Budget;
use crate::experiment::Table;
use crate::formats;
use crate::lesson::grading::{self, Grade, Grades, Plan, Provenance, Row};
use crate::lesson::{self, BUDGET, Remark};
use crate::net::{Diagnostic, Site};

#[derive(clap::Args)]
pub struct Arguments {
    /// The teacher's net, with the exercises
    exercise: PathBuf,
    /// The students' files, or folders of them
    #[arg(required = true, value_name = "SUBMISSION")]
    submissions: Vec<PathBuf>,
    /// Also write the grades and remarks to this file
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
    /// Give up on a submission after this long
    #[arg(long, value_name = "SECONDS", value_parser = super::values::timeout, default_value = "30")]
    timeout: Duration,
    /// Stop each search at this many states
    #[arg(long, value_name = "N", default_value_t = BUDGET.states)]
    limit: usize,
    /// Submissions to grade at once [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments { exercise, submissions, csv, json, timeout, limit, jobs } = arguments;
    let teacher = formats::open(exercise)?.net;
    if teacher.worksheet.exercises.is_empty() {
        let file = exercise.display();
        return Err(Failure(format!("{file} has no exercises; give the teacher's net first")));
    }
    // If the user forgets the CSV file's name, the first submission stands in its place.
    if let Some(csv) = csv.as_ref().filter(|csv| csv.is_file() && formats::open(csv).is_ok()) {
        return Err(Failure(format!("{} is a net; give --csv another file", csv.display())));
    }
    for flaw in lesson::check(&teacher) {
        print_stderr(&input::render(&flaw.warning(&teacher), &teacher));
    }
    if let Some(warning) = lesson::changed_since_handout(&teacher) {
        let help = "each submission is graded against the version that it answers";
        print_stderr(&input::render(&Diagnostic::warning(Site::Net, warning).help(help), &teacher));
    }
    let skipped: Vec<_> = [exercise].into_iter().chain(csv).map(PathBuf::as_path).collect();
    let submissions = grading::submissions(submissions, &skipped);
    if submissions.is_empty() {
        return Err(Failure(
            "there is nothing to grade; give the students' files or folder".into(),
        ));
    }
    let budget = Budget { states: *limit, ..BUDGET };
    let plan = Plan { budget, timeout: *timeout, jobs: jobs.map_or(0, usize::from) };
    let grades = progress::with_spinner(&format!("of {} graded", submissions.len()), |progress| {
        grading::grade(&teacher, &submissions, plan, progress)
    });
    if *json { print_json(&to_json(&grades)) } else { print(&report(&grades)) }?;
    if let Some(path) = csv {
        formats::write_atomically(path, formats::csv::write(&grades.table()).as_bytes())?;
    }
    Ok(())
}

/// Formats the grades and remarks. Exercises are numbered, since titles would make the table too
/// wide.
fn report(grades: &Grades) -> String {
    let mut points: Table = grades.table();
    points.columns.pop();
    let mut key = Vec::new();
    for (number, title) in (1..=grades.exercises.len()).zip(&mut points.columns[1..]) {
        key.push(format!("{number}  {}", std::mem::replace(title, number.to_string())));
    }
    let remarks = grades.rows.iter().filter_map(|row| {
        let lines = grades.remarks(row);
        (!lines.is_empty()).then(|| format!("{}\n  {}", row.submission.name, lines.join("\n  ")))
    });
    let paragraphs: Vec<_> =
        [key.join("\n"), table::table(&points)].into_iter().chain(remarks).collect();
    paragraphs.join("\n\n")
}

fn to_json(grades: &Grades) -> Value {
    let remark = |remark: &Remark| {
        let example = remark.example.as_ref().map(|example| {
            let firings: Value = example.moves.iter().map(ToString::to_string).collect();
            json!({ "firings": firings, "ignores_time": example.ignores_time })
        });
        json!({ "outcome": remark.outcome.name(), "text": remark.text, "example": example })
    };
    let grade = |Grade { points, verdict }: &Grade| {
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
            "marks": row.grades.iter().map(grade).collect::<Value>(),
        })
    };
    let exercises =
        grades.exercises.iter().map(|e| json!({ "title": e.title, "points": e.points }));
    json!({
        "exercises": exercises.collect::<Value>(),
        "out_of": grades.out_of(),
        "submissions": grades.rows.iter().map(row).collect::<Value>(),
    })
}
