//! The versions of a sheet: what a teacher has handed out, and how one version lines up with
//! another.
//!
//! A *version* is a net as set that holds its own exercises, and has no handout inside it.

use std::sync::Arc;

use super::as_set;
use super::difference::Difference;
use super::renaming::Renaming;
use crate::formats;
use crate::net::{Exercise, Net, Worksheet};
use crate::text::listed;

/// Returns the version that a teacher's or a student's file holds, with the file's answers.
pub(super) fn version_in(file: &Net) -> Net {
    let mut version = as_set(file).clone();
    version.scenes.clear();
    version.worksheet = Worksheet {
        exercises: file.worksheet.exercises.clone(),
        answers: file.worksheet.answers.clone(),
        ..Worksheet::default()
    };
    version
}

/// Returns the teacher's record of handouts with the current sheet added. Of two
/// versions that mean the same, only the later is kept.
pub fn record_handout(teacher: &Net) -> Vec<Arc<Net>> {
    let mut version = version_in(teacher);
    version.worksheet.answers.clear();
    let mut records = teacher.worksheet.handed_out.clone();
    let text = formats::to_ron(&version);
    if records.last().is_none_or(|last| formats::to_ron(last) != text) {
        records.retain(|record| !Alignment::new(record, &version).is_exact());
        records.push(Arc::new(version));
    }
    records
}

/// Returns a warning if the sheet has been handed out and no handout means what it means now.
pub fn changed_since_handout(teacher: &Net) -> Option<String> {
    let (records, now) = (&teacher.worksheet.handed_out, version_in(teacher));
    let alignments: Vec<_> = records.iter().map(|record| Alignment::new(record, &now)).collect();
    if alignments.iter().any(Alignment::is_exact) {
        return None;
    }
    let changes = alignments.last()?.changes();
    Some(format!("The sheet has changed since it was handed out, in {changes}."))
}

/// A version, lined up with a reference version.
pub(super) struct Alignment {
    /// The renaming from the version's names to the reference's.
    pub renaming: Renaming,
    /// The version, with the reference's names in its net, exercises and answers.
    pub renamed: Net,
    pub reference: Net,
    pub nets: Difference,
    /// For each exercise of the reference, the position of its counterpart in the version.
    pub counterparts: Vec<Option<usize>>,
}

impl Alignment {
    pub fn new(version: &Net, reference: &Net) -> Self {
        let renaming = Renaming::between(version, reference);
        let renamed = renaming.apply(version);
        Self {
            nets: Difference::between(&renamed, reference),
            counterparts: pair(&renamed.worksheet.exercises, &reference.worksheet.exercises),
            renaming,
            renamed,
            reference: reference.clone(),
        }
    }

    /// Returns the counterpart of the reference's exercise at this position.
    pub fn counterpart(&self, position: usize) -> Option<&Exercise> {
        Some(&self.renamed.worksheet.exercises[self.counterparts[position]?])
    }

    /// Returns the version's exercises that the reference lacks.
    pub fn unpaired(&self) -> impl Iterator<Item = &Exercise> {
        let all = self.renamed.worksheet.exercises.iter().enumerate();
        all.filter(|(i, _)| !self.counterparts.contains(&Some(*i))).map(|(_, exercise)| exercise)
    }

    /// Returns the exercises that only one side has, or that ask something else on each.
    pub fn changed_exercises(&self) -> impl Iterator<Item = &Exercise> {
        let all = self.reference.worksheet.exercises.iter().enumerate();
        let changed = all.filter(|(i, exercise)| {
            self.counterpart(*i).is_none_or(|other| other.task != exercise.task)
        });
        changed.map(|(_, exercise)| exercise).chain(self.unpaired())
    }

    /// Whether the two ask the same questions about the same net, whatever their titles, order,
    /// texts, points, names and drawing.
    pub fn is_exact(&self) -> bool {
        self.nets.is_empty() && self.changed_exercises().next().is_none()
    }

    /// Lists everything that differs, for use in a sentence.
    pub fn changes(&self) -> String {
        let items = self.nets.items.iter().map(ToString::to_string);
        let exercises = self.changed_exercises().map(|each| format!("exercise “{}”", each.title));
        listed(items.chain(exercises).collect::<Vec<_>>().into_iter())
    }
}

/// Returns, for each of `reference`, the position of its counterpart among `exercises`. What an
/// exercise asks counts for more than its title, since titles may have been changed or swapped.
fn pair(exercises: &[Exercise], reference: &[Exercise]) -> Vec<Option<usize>> {
    let matching_rules: [fn(&Exercise, &Exercise) -> bool; 6] = [
        |a, b| a.task == b.task && a.text == b.text && a.title == b.title,
        |a, b| a.task == b.task && a.text == b.text,
        |a, b| a.task == b.task && a.title == b.title,
        |a, b| a.task == b.task,
        |a, b| a.title == b.title,
        |a, b| a.text == b.text && !a.text.trim().is_empty(),
    ];
    let mut counterparts = vec![None; reference.len()];
    for matches in matching_rules {
        for (position, wanted) in reference.iter().enumerate() {
            if counterparts[position].is_none() {
                counterparts[position] = (0..exercises.len())
                    .find(|i| matches(&exercises[*i], wanted) && !counterparts.contains(&Some(*i)));
            }
        }
    }
    counterparts
}
