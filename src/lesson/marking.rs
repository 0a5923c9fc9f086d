//! Marks a class's files against the teacher's copy of the questions.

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
const POLL: Duration = Duration::from_millis(50);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plan {
    pub budget: Budget,
    /// For each submission.
    pub timeout: Duration,
    /// Submissions marked at once; 0 for one on each core.
    pub jobs: usize,
}

impl Default for Plan {
    fn default() -> Self {
        Self { budget: BUDGET, timeout: Duration::from_secs(30), jobs: 0 }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Submission {
    /// Tells it from the others.
    pub name: String,
    pub path: PathBuf,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Marks {
    pub exercises: Vec<Exercise>,
    /// In the order of the submissions. After a cancellation, those that were finished.
    pub rows: Vec<Row>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub submission: Submission,
    /// `None` if the file could not be read.
    pub provenance: Option<Provenance>,
    /// Why the file as a whole needs review.
    pub problem: Option<String>,
    /// Remarks on the file that call for no review.
    pub notes: Vec<String>,
    /// One for each exercise.
    pub marks: Vec<Mark>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Mark {
    /// All or nothing; `None` where the teacher has to decide.
    pub points: Option<u32>,
    pub verdict: Verdict,
}

/// The files among `paths` and anywhere inside its folders, but for hidden ones and those to `skip`.
pub fn submissions(paths: &[PathBuf], skip: &[&Path]) -> Vec<Submission> {
    let mut all = Vec::new();
    for path in paths {
        let mut files = Vec::new();
        gather(path, &mut files);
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

/// What cannot be listed is taken for a file, so that it gets a row that says what is wrong.
fn gather(path: &Path, files: &mut Vec<PathBuf>) {
    let Ok(entries) = fs::read_dir(path) else { return files.push(path.into()) };
    for entry in entries.flatten() {
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        }
        // Links to folders are not followed, since they can form a loop.
        match entry.file_type() {
            Ok(kind) if kind.is_dir() => gather(&entry.path(), files),
            _ => files.push(entry.path()),
        }
    }
}

/// `progress` counts the submissions that are done. Nothing in one of them can stop the rest.
pub fn mark(teacher: &Net, submissions: &[Submission], plan: Plan, progress: &Progress) -> Marks {
    let rows = Mutex::new(BTreeMap::new());
    for_each_parallel(0..submissions.len() as u64, plan.jobs, |i| {
        let Some(row) = supervise(teacher, &submissions[i as usize], plan, progress) else {
            return ControlFlow::Break(());
        };
        let mut rows = rows.lock().unwrap_or_else(PoisonError::into_inner);
        rows.insert(i, row);
        _ = progress.report(rows.len());
        ControlFlow::Continue(())
    });
    let rows = rows.into_inner().unwrap_or_else(PoisonError::into_inner).into_values().collect();
    Marks { exercises: teacher.worksheet.exercises.clone(), rows }
}

enum News {
    /// Why the file does not open.
    Unreadable(String),
    Recognised(Summary),
    /// The verdict for the exercise at this position.
    Judged(usize, Verdict),
}

/// The work has a thread of its own, which can panic or be left behind. `None` if cancelled.
fn supervise(
    teacher: &Net,
    submission: &Submission,
    plan: Plan,
    progress: &Progress,
) -> Option<Row> {
    let (outbox, inbox) = mpsc::channel();
    let own = Arc::new(Progress::default());
    let (net, path, shared) = (teacher.clone(), submission.path.clone(), own.clone());
    // A thread that cannot start drops its channel, like one that panics.
    _ = (thread::Builder::new().name("marking".into()).stack_size(STACK_BYTES))
        .spawn(move || examine(&net, &path, plan.budget, &shared, &outbox));

    let (exercises, started) = (&teacher.worksheet.exercises, Instant::now());
    let mut verdicts = vec![None; exercises.len()];
    let (mut problem, mut rest) = (None, Outcome::Undecided);
    let mut summary = None;
    while problem.is_none() && verdicts.contains(&None) && !progress.is_cancelled() {
        match inbox.recv_timeout(POLL) {
            Ok(News::Recognised(found)) => summary = Some(found),
            Ok(News::Judged(i, verdict)) => verdicts[i] = Some(verdict),
            Ok(News::Unreadable(why)) => (problem, rest) = (Some(why), Outcome::Unanswered),
            Err(RecvTimeoutError::Timeout) if started.elapsed() < plan.timeout => {}
            Err(RecvTimeoutError::Timeout) => {
                let seconds = plan.timeout.as_secs_f64();
                problem = Some(format!("Marking was stopped at its time limit of {seconds} s."));
            }
            Err(RecvTimeoutError::Disconnected) => {
                problem = Some("Marking failed on a fault in Tokenplay itself.".into());
            }
        }
    }
    own.cancel();
    let mark = |(exercise, verdict): (&Exercise, Option<Verdict>)| {
        let verdict = verdict.unwrap_or(Verdict { outcome: rest, remarks: Vec::new() });
        let points = match verdict.outcome {
            Outcome::Right => Some(exercise.points),
            Outcome::Wrong | Outcome::Unanswered => Some(0),
            Outcome::Undecided | Outcome::Faulty => None,
        };
        Mark { points, verdict }
    };
    let marks = exercises.iter().zip(verdicts).map(mark).collect();
    let submission = submission.clone();
    let mut row = Row { submission, provenance: None, problem, notes: Vec::new(), marks };
    if let Some(Summary { provenance, problem, notes }) = summary {
        row.provenance = Some(provenance);
        row.problem = problem.into_iter().chain(row.problem).reduce(|a, b| format!("{a} {b}"));
        row.notes = notes;
    }
    (!progress.is_cancelled()).then_some(row)
}

fn examine(teacher: &Net, path: &Path, budget: Budget, progress: &Progress, outbox: &Sender<News>) {
    let work = match formats::open(path) {
        Ok(opened) => opened.net,
        Err(error) => {
            outbox.send(News::Unreadable(format!("The file does not open: {error}"))).ok();
            return;
        }
    };
    let recognition = Recognition::new(teacher, &work);
    outbox.send(News::Recognised(recognition.summary.clone())).ok();
    let mut exercises: Vec<_> = teacher.worksheet.exercises.iter().enumerate().collect();
    // Only these run the student's net, so an endless one costs no other exercise its points.
    exercises.sort_by_key(|(_, exercise)| matches!(exercise.task, Task::Build(_)));
    for (i, _) in exercises {
        if outbox.send(News::Judged(i, recognition.judge(i, budget, progress))).is_err() {
            return;
        }
    }
}

impl Row {
    pub fn total(&self) -> u64 {
        self.marks.iter().filter_map(|mark| mark.points).map(u64::from).sum()
    }

    /// Whether the teacher should look at it, because the total may not be what it deserves.
    pub fn needs_review(&self) -> bool {
        self.problem.is_some() || self.marks.iter().any(|mark| mark.points.is_none())
    }
}

impl Marks {
    pub fn out_of(&self) -> u64 {
        self.exercises.iter().map(|exercise| u64::from(exercise.points)).sum()
    }

    /// The row's problem and notes, and a line for each exercise that is not right.
    pub fn remarks(&self, row: &Row) -> Vec<String> {
        let line = |(exercise, Mark { verdict, .. }): (&Exercise, &Mark)| {
            let faults = verdict.remarks.iter().filter(|each| each.outcome != Outcome::Right);
            let texts: String = faults.map(|Remark { text, .. }| format!(" {text}")).collect();
            let is_explained = row.problem.is_some() && texts.is_empty();
            (verdict.outcome != Outcome::Right && !is_explained)
                .then(|| format!("{}: {}.{texts}", exercise.title, verdict.outcome.name()))
        };
        let lines = self.exercises.iter().zip(&row.marks).filter_map(line);
        row.problem.iter().chain(&row.notes).cloned().chain(lines).collect()
    }

    /// The submission, each exercise's points, `total`, `out of`, `review` and `remarks`.
    pub fn table(&self) -> Table {
        let titles = self.exercises.iter().map(|exercise| exercise.title.as_str());
        let columns = ["submission"].into_iter().chain(titles);
        let line = |row: &Row| {
            let points = |mark: &Mark| mark.points.map_or(Cell::Empty, |n| Cell::Count(n.into()));
            let mut line = vec![Cell::Text(row.submission.name.clone())];
            line.extend(row.marks.iter().map(points));
            line.extend([
                Cell::Count(row.total()),
                Cell::Count(self.out_of()),
                Cell::Text(if row.needs_review() { "yes" } else { "" }.into()),
                Cell::Text(self.remarks(row).join("\n")),
            ]);
            line
        };
        Table {
            title: "Marks".into(),
            columns: (columns.chain(["total", "out of", "review", "remarks"]).map(String::from))
                .collect(),
            rows: self.rows.iter().map(line).collect(),
        }
    }
}
