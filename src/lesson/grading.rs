//! Grades a class's files against the teacher's copy of the questions.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{fs, thread};

pub use super::recognition::Provenance;
use super::recognition::{Recognition, Summary};
use super::{BUDGET, Outcome, Remark, Verdict};
use crate::analysis::Budget;
use crate::experiment::{Cell, Table, for_each_parallel, natural_order};
use crate::formats;
use crate::lang::STACK_BYTES;
use crate::net::{Exercise, Net, Task};
use crate::task::Progress;

/// How soon a cancellation is noticed.
const POLL_INTERVAL: Duration = Duration::from_millis(50);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plan {
    pub budget: Budget,
    /// The time limit for each submission.
    pub timeout: Duration,
    /// The number of submissions that are graded at once, or 0 for one on each core.
    pub jobs: usize,
}

impl Default for Plan {
    fn default() -> Self {
        Self { budget: BUDGET, timeout: Duration::from_secs(30), jobs: 0 }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Submission {
    /// A name that distinguishes the submission from the others.
    pub name: String,
    pub path: PathBuf,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Grades {
    pub exercises: Vec<Exercise>,
    /// A row for each submission, in order. After a cancellation, only the finished ones have one.
    pub rows: Vec<Row>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub submission: Submission,
    /// What the file turned out to be, or `None` if it could not be read.
    pub provenance: Option<Provenance>,
    /// Why the file as a whole needs review.
    pub problem: Option<String>,
    /// Remarks on the file that call for no review.
    pub notes: Vec<String>,
    /// A grade for each exercise.
    pub grades: Vec<Grade>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Grade {
    /// All of the exercise's points or 0. It is `None` where the teacher has to decide.
    pub points: Option<u32>,
    pub verdict: Verdict,
}

/// Lists the files among `paths` and anywhere inside its folders, except hidden ones and those to
/// `skip`.
pub fn submissions(paths: &[PathBuf], skip: &[&Path]) -> Vec<Submission> {
    let mut all = Vec::new();
    for path in paths {
        let mut files = Vec::new();
        collect_files(path, &mut files);
        let mut found = Vec::from_iter(files.into_iter().map(|file| {
            let inside = file.strip_prefix(path).ok().filter(|_| paths.len() == 1 && file != *path);
            Submission { name: inside.unwrap_or(&file).display().to_string(), path: file }
        }));
        found.sort_by_cached_key(|each| natural_order(&each.name));
        all.extend(found);
    }
    let mut seen = std::collections::BTreeSet::new();
    all.retain(|each| {
        seen.insert(each.path.clone())
            && !skip.iter().any(|other| formats::is_same_file(&each.path, other))
    });
    all
}

/// Collects the files under `path`. What cannot be listed is taken for a file, so that it gets a
/// row that says what is wrong.
fn collect_files(path: &Path, files: &mut Vec<PathBuf>) {
    let Ok(entries) = fs::read_dir(path) else { return files.push(path.into()) };
    for entry in entries.flatten() {
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        }
        // Links to folders are not followed, since they can form a loop.
        match entry.file_type() {
            Ok(kind) if kind.is_dir() => collect_files(&entry.path(), files),
            _ => files.push(entry.path()),
        }
    }
}

/// Grades the submissions in parallel. `progress` counts those that are done. Nothing in one of
/// them can stop the rest.
pub fn grade(teacher: &Net, submissions: &[Submission], plan: Plan, progress: &Progress) -> Grades {
    let rows = Mutex::new(BTreeMap::new());
    for_each_parallel(0..submissions.len() as u64, plan.jobs, |i| {
        let Some(row) = grade_with_timeout(teacher, &submissions[i as usize], plan, progress)
        else {
            return ControlFlow::Break(());
        };
        let mut rows = rows.lock().unwrap_or_else(PoisonError::into_inner);
        rows.insert(i, row);
        _ = progress.report(rows.len());
        ControlFlow::Continue(())
    });
    let rows = rows.into_inner().unwrap_or_else(PoisonError::into_inner).into_values().collect();
    Grades { exercises: teacher.worksheet.exercises.clone(), rows }
}

enum WorkerMessage {
    /// Why the file does not open.
    Unreadable(String),
    Recognised(Summary),
    /// The verdict for the exercise at this position.
    Judged(usize, Verdict),
}

/// Grades one submission on a thread of its own, which may panic or be abandoned at the time limit.
/// Returns `None` if cancelled.
fn grade_with_timeout(
    teacher: &Net,
    submission: &Submission,
    plan: Plan,
    progress: &Progress,
) -> Option<Row> {
    let (sender, receiver) = mpsc::channel();
    let own = Arc::new(Progress::default());
    let (net, path, shared) = (teacher.clone(), submission.path.clone(), own.clone());
    // A thread that cannot start drops its channel, like one that panics.
    _ = (thread::Builder::new().name("grading".into()).stack_size(STACK_BYTES))
        .spawn(move || judge_file(&net, &path, plan.budget, &shared, &sender));

    let (exercises, started) = (&teacher.worksheet.exercises, Instant::now());
    let mut verdicts = vec![None; exercises.len()];
    let (mut problem, mut rest) = (None, Outcome::Undecided);
    let mut summary = None;
    while problem.is_none() && verdicts.contains(&None) && !progress.is_cancelled() {
        match receiver.recv_timeout(POLL_INTERVAL) {
            Ok(WorkerMessage::Recognised(found)) => summary = Some(found),
            Ok(WorkerMessage::Judged(i, verdict)) => verdicts[i] = Some(verdict),
            Ok(WorkerMessage::Unreadable(why)) => {
                (problem, rest) = (Some(why), Outcome::Unanswered)
            }
            Err(RecvTimeoutError::Timeout) if started.elapsed() < plan.timeout => {}
            Err(RecvTimeoutError::Timeout) => {
                let seconds = plan.timeout.as_secs_f64();
                problem = Some(format!("Grading was stopped at its time limit of {seconds} s."));
            }
            Err(RecvTimeoutError::Disconnected) => {
                problem = Some("Grading failed on a fault in Tokenplay itself.".into());
            }
        }
    }
    own.cancel();
    let grade = |(exercise, verdict): (&Exercise, Option<Verdict>)| {
        let verdict = verdict.unwrap_or(Verdict { outcome: rest, remarks: Vec::new() });
        let points = match verdict.outcome {
            Outcome::Right => Some(exercise.points),
            Outcome::Wrong | Outcome::Unanswered => Some(0),
            Outcome::Undecided | Outcome::Faulty => None,
        };
        Grade { points, verdict }
    };
    let marks = exercises.iter().zip(verdicts).map(grade).collect();
    let submission = submission.clone();
    let mut row = Row { submission, provenance: None, problem, notes: Vec::new(), grades: marks };
    if let Some(Summary { provenance, problem, notes }) = summary {
        row.provenance = Some(provenance);
        row.problem = problem.into_iter().chain(row.problem).reduce(|a, b| format!("{a} {b}"));
        row.notes = notes;
    }
    (!progress.is_cancelled()).then_some(row)
}

fn judge_file(
    teacher: &Net,
    path: &Path,
    budget: Budget,
    progress: &Progress,
    sender: &Sender<WorkerMessage>,
) {
    let work = match formats::open(path) {
        Ok(opened) => opened.net,
        Err(error) => {
            sender.send(WorkerMessage::Unreadable(format!("The file does not open: {error}"))).ok();
            return;
        }
    };
    let recognition = Recognition::new(teacher, &work);
    sender.send(WorkerMessage::Recognised(recognition.summary.clone())).ok();
    let mut exercises: Vec<_> = teacher.worksheet.exercises.iter().enumerate().collect();
    // Only these run the student's net, so an endless one costs no other exercise its points.
    exercises.sort_by_key(|(_, exercise)| matches!(exercise.task, Task::Build(_)));
    for (i, _) in exercises {
        if sender.send(WorkerMessage::Judged(i, recognition.judge(i, budget, progress))).is_err() {
            return;
        }
    }
}

impl Row {
    pub fn total(&self) -> u64 {
        self.grades.iter().filter_map(|grade| grade.points).map(u64::from).sum()
    }

    /// Whether the teacher should look at it, because the total may not be what it deserves.
    pub fn needs_review(&self) -> bool {
        self.problem.is_some() || self.grades.iter().any(|grade| grade.points.is_none())
    }
}

impl Grades {
    pub fn out_of(&self) -> u64 {
        self.exercises.iter().map(|exercise| u64::from(exercise.points)).sum()
    }

    /// Returns the row's problem and notes, and a line for each exercise that is not right.
    pub fn remarks(&self, row: &Row) -> Vec<String> {
        let line = |(exercise, Grade { verdict, .. }): (&Exercise, &Grade)| {
            let faults = verdict.remarks.iter().filter(|each| each.outcome != Outcome::Right);
            let texts: String = faults.map(|Remark { text, .. }| format!(" {text}")).collect();
            let is_explained = row.problem.is_some() && texts.is_empty();
            (verdict.outcome != Outcome::Right && !is_explained)
                .then(|| format!("{}: {}.{texts}", exercise.title, verdict.outcome.name()))
        };
        let lines = self.exercises.iter().zip(&row.grades).filter_map(line);
        row.problem.iter().chain(&row.notes).cloned().chain(lines).collect()
    }

    /// Returns a table whose columns are the submission, each exercise's points, `total`, `out of`,
    /// `review` and `remarks`.
    pub fn table(&self) -> Table {
        let titles = self.exercises.iter().map(|exercise| exercise.title.as_str());
        let columns = ["submission"].into_iter().chain(titles);
        let line = |row: &Row| {
            let points =
                |grade: &Grade| grade.points.map_or(Cell::Empty, |n| Cell::Count(n.into()));
            let mut line = vec![Cell::Text(row.submission.name.clone())];
            line.extend(row.grades.iter().map(points));
            line.extend([
                Cell::Count(row.total()),
                Cell::Count(self.out_of()),
                Cell::Text(if row.needs_review() { "yes" } else { "" }.into()),
                Cell::Text(self.remarks(row).join("\n")),
            ]);
            line
        };
        Table {
            title: "Grades".into(),
            columns: (columns.chain(["total", "out of", "review", "remarks"]).map(String::from))
                .collect(),
            rows: self.rows.iter().map(line).collect(),
        }
    }
}
