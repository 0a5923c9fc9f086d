//! Finds which version of the teacher's sheet a submission answers, and judges it against that.
//!
//! A student can edit the exercises and the handout in their file. These therefore only select a
//! version from the teacher's copy, and tell which answer belongs to which question. They can get
//! an answer flagged for review, but never earn it points.

use super::difference::Difference;
use super::versions::{Alignment, version_in};
use super::{Outcome, Remark, Verdict, answer_in, is_blank_handout, judge};
use crate::analysis::Budget;
use crate::net::{Exercise, Net, Task};
use crate::task::Progress;

/// What a submitted file turns out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Provenance {
    /// The file answers the sheet as it is now.
    Current,
    /// The file answers an earlier version, which the teacher's copy has recorded.
    Earlier,
    /// The file answers something like the sheet, but no version that the teacher's copy knows.
    Altered,
    /// The file is a handout in which nothing has been done.
    Untouched,
    TeachersCopy,
    OtherSheet,
    NoSheet,
}

impl Provenance {
    pub fn name(self) -> &'static str {
        match self {
            Self::Current => "current",
            Self::Earlier => "earlier",
            Self::Altered => "altered",
            Self::Untouched => "untouched",
            Self::TeachersCopy => "teacher",
            Self::OtherSheet => "other",
            Self::NoSheet => "none",
        }
    }
}

/// What the teacher is told about a file as a whole.
#[derive(Clone, Debug, PartialEq)]
pub struct Summary {
    pub provenance: Provenance,
    /// Why the file needs review.
    pub problem: Option<String>,
    /// Remarks that call for no review.
    pub notes: Vec<String>,
}

pub(super) struct Recognition {
    pub summary: Summary,
    /// The submission's own sheet, lined up with the teacher's version that is most like it.
    claimed: Alignment,
    /// The sheet as it is now, lined up with that same version.
    current: Alignment,
    /// The student's net, with that version's names.
    work: Net,
    /// Whether the file has no handout and a net to build, so that it cannot show the net as set.
    is_rebuilt_in_place: bool,
}

impl Recognition {
    pub fn new(teacher: &Net, file: &Net) -> Self {
        let now = version_in(teacher);
        let mut sheet = version_in(file);
        let has_sheet = !sheet.worksheet.exercises.is_empty();
        if !has_sheet {
            // Any answers in the file can only go by the teacher's titles.
            sheet = now.clone();
            sheet.worksheet.answers.clone_from(&file.worksheet.answers);
        }
        let distance = |each: &Alignment| (each.nets.items.len(), each.changed_exercises().count());
        let mut claimed = Alignment::new(&sheet, &now);
        for record in teacher.worksheet.handed_out.iter().rev() {
            let candidate = Alignment::new(&sheet, record);
            if distance(&candidate) < distance(&claimed) {
                claimed = candidate;
            }
        }
        let mut recognition = Self {
            summary: Summary { provenance: Provenance::Current, problem: None, notes: Vec::new() },
            current: Alignment::new(&now, &claimed.reference),
            work: claimed.renaming.apply(file),
            is_rebuilt_in_place: file.worksheet.handout.is_none()
                && file.worksheet.exercises.iter().any(is_build),
            claimed,
        };
        let provenance =
            if has_sheet { recognition.provenance(teacher, file) } else { Provenance::NoSheet };
        recognition.summary = recognition.summarise(provenance);
        recognition
    }

    fn provenance(&self, teacher: &Net, file: &Net) -> Provenance {
        let is_students = file.worksheet.handout.is_some();
        let same_net = self.claimed.nets.is_empty();
        if !self.is_related(file) {
            Provenance::OtherSheet
        } else if !is_students && is_teachers_copy(teacher, file, same_net) {
            Provenance::TeachersCopy
        } else if is_blank_handout(file) {
            Provenance::Untouched
        } else if !(same_net || self.is_rebuilt_in_place)
            || self.claimed.changed_exercises().next().is_some() && !self.only_has_extras()
        {
            Provenance::Altered
        } else if self.current.is_exact() {
            Provenance::Current
        } else {
            Provenance::Earlier
        }
    }

    /// Whether the exercises differ only in some that the teacher has since removed.
    fn only_has_extras(&self) -> bool {
        self.claimed.changed_exercises().count() == self.claimed.unpaired().count()
    }

    /// Whether the file answers some form of this sheet. Two sheets can well share a task such as
    /// `Enabled()`, or a title such as "Exercise 1". So the nets must also share half of their
    /// nodes and arcs, and some name or title must agree.
    fn is_related(&self, file: &Net) -> bool {
        let Alignment { nets, renaming, reference, counterparts, .. } = &self.claimed;
        let [own, set] = nets.sizes;
        let size = if self.is_rebuilt_in_place { set } else { own.max(set) };
        let nodes: usize = reference.pages().map(|(_, page)| page.names().count()).sum();
        let shares_a_title = (file.worksheet.exercises.iter())
            .any(|own| reference.worksheet.exercises.iter().any(|set| set.title == own.title));
        counterparts.iter().any(Option::is_some)
            && 2 * nets.shared >= size
            && (shares_a_title || renaming.count() < nodes)
    }

    fn summarise(&self, provenance: Provenance) -> Summary {
        let problem = match provenance {
            Provenance::Current | Provenance::Earlier => None,
            Provenance::Altered => Some(format!(
                "The sheet in this file differs from yours in {}. If that is what you handed \
                 out, grade it with your handout in place of your own copy.",
                self.claimed.changes()
            )),
            Provenance::Untouched => {
                Some("This is the handout, with nothing answered or built in it.".into())
            }
            Provenance::TeachersCopy => {
                Some("This looks like a teacher’s copy of the sheet, so it is not graded.".into())
            }
            Provenance::OtherSheet => {
                Some("This file answers another sheet, so it is not graded.".into())
            }
            Provenance::NoSheet => {
                Some("This file holds no exercises, so it was not made from the handout.".into())
            }
        };
        let mut notes = Vec::new();
        if provenance == Provenance::Earlier {
            notes.push(format!(
                "Graded as it was handed out. Since then the sheet has changed in {}.",
                self.current.changes()
            ));
        }
        if matches!(provenance, Provenance::Current | Provenance::Earlier) {
            notes.extend(self.claimed.unpaired().map(|extra| {
                format!("Exercise “{}” is not on your sheet, and does not count.", extra.title)
            }));
        }
        Summary { provenance, problem, notes }
    }

    /// Judges the exercise at this position on the sheet as it is now.
    pub fn judge(&self, position: usize, budget: Budget, progress: &Progress) -> Verdict {
        match self.summary.provenance {
            Provenance::Untouched => return Verdict::unanswered(),
            Provenance::TeachersCopy | Provenance::OtherSheet => {
                return Verdict { outcome: Outcome::Undecided, remarks: Vec::new() };
            }
            _ => {}
        }
        let Self { claimed, current, work, .. } = self;
        let version = &claimed.reference;
        let in_version = current.counterparts.iter().position(|each| *each == Some(position));
        let Some((i, own)) = in_version.and_then(|i| Some((i, claimed.counterpart(i)?))) else {
            return Remark::new(Outcome::Undecided, "It is not on this student’s sheet.").into();
        };
        let set = &version.worksheet.exercises[i];
        let answer = answer_in(&claimed.renamed, own);
        let judged = |net, exercise| judge(net, exercise, work, answer, budget, progress);
        let is_right = |net, exercise| judged(net, exercise).outcome == Outcome::Right;
        let verdict = judged(version, set);
        let right = verdict.outcome == Outcome::Right;

        if self.summary.provenance == Provenance::NoSheet {
            if right && is_build(set) {
                return for_review(verdict, "The net meets the requirements, but may be any net.");
            }
            return verdict;
        }
        if right && is_build(set) && replaces(work, version) {
            let text = "The net meets the requirements, but has kept almost nothing of yours.";
            return for_review(verdict, text);
        }
        // A net that the student has rebuilt casts no doubt on a right answer, or on itself.
        let is_explained = self.is_rebuilt_in_place && (right || is_build(set));
        let is_disputed = own.task != set.task || !(claimed.nets.is_empty() || is_explained);
        if is_disputed && is_right(&claimed.renamed, own) != right {
            let (yours, theirs) = if right { ("right", "wrong") } else { ("wrong", "right") };
            let text = format!("It is {yours} on your sheet, but {theirs} on the one in the file.");
            return for_review(verdict, text);
        }
        // The teacher may have eased a goal or a requirement because it was too strict.
        let now = &current.renamed.worksheet.exercises[position];
        let may_be_eased = now.task != set.task && !matches!(now.task, Task::Predict { .. });
        if !right && may_be_eased && is_right(version, now) {
            return for_review(verdict, "It is wrong as handed out, but right as it is set now.");
        }
        verdict
    }
}

/// Whether a student's net has kept less than a quarter of the nodes and arcs that were set. An
/// unrelated or trivial net can be live or bounded too.
fn replaces(work: &Net, set: &Net) -> bool {
    let Difference { shared, sizes: [_, set_size], .. } = Difference::between(work, set);
    4 * shared < set_size
}

fn is_build(exercise: &Exercise) -> bool {
    matches!(exercise.task, Task::Build(_))
}

/// Whether a file without a handout is a teacher's copy. A teacher can also pass their own copy
/// round, so such a file is a student's if it shows a student's work.
fn is_teachers_copy(teacher: &Net, file: &Net, same_net: bool) -> bool {
    let sheet = &file.worksheet;
    let has_own_answers = !sheet.answers.is_empty() && sheet.answers != teacher.worksheet.answers;
    let has_own_net = !same_net && sheet.exercises.iter().all(is_build);
    !sheet.handed_out.is_empty() || !(has_own_answers || has_own_net)
}

/// Leaves the points to the teacher, and says why before the other remarks.
fn for_review(mut verdict: Verdict, why: impl ToString) -> Verdict {
    verdict.outcome = Outcome::Undecided;
    verdict.remarks.insert(0, Remark::new(Outcome::Undecided, why));
    verdict
}
