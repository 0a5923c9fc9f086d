//! The student's feedback: the checklist of a net to build, and the verdict.

use egui::{Color32, RichText, Ui};

use super::verdicts::CheckStatus;
use crate::app::classroom::style::{self, READING_SIZE};
use crate::app::icons::{self, Icon};
use crate::app::theme::{self, colours};
use crate::lesson::{self, Example, Outcome, Remark, Verdict};
use crate::net::{Exercise, Net, Requirement};

const UNANSWERED: Icon = Icon(|pen| pen.ring((8.0, 8.0), 4.5));

pub fn outcome_icon(ui: &Ui, outcome: Outcome) -> (Icon, Color32) {
    match outcome {
        Outcome::Right => (icons::TICK, colours(ui).success),
        Outcome::Wrong => (icons::CLOSE, colours(ui).error),
        Outcome::Undecided | Outcome::Faulty => (icons::WARNING, colours(ui).warning),
        Outcome::Unanswered => (UNANSWERED, colours(ui).muted),
    }
}

/// Shows the requirements, and returns the counterexample that the student asks to see.
pub fn checklist(
    ui: &mut Ui,
    requirements: &[Requirement],
    original: &Net,
    status: &CheckStatus,
) -> Option<Example> {
    let remarks = status.verdict().map_or(&[][..], |verdict| &verdict.remarks);
    let mut requested = None;
    for (index, requirement) in requirements.iter().enumerate() {
        let remark = remarks.iter().find(|remark| remark.requirement == Some(index));
        let (icon, colour) =
            outcome_icon(ui, remark.map_or(Outcome::Unanswered, |remark| remark.outcome));
        style::with_icon(ui, icon, colour, |ui| {
            ui.spacing_mut().item_spacing.y = 4.0;
            style::rich_text(ui, &lesson::requirement(requirement, original), colours(ui).text);
            if let Some(remark) = remark.filter(|remark| remark.outcome != Outcome::Right) {
                style::rich_text(ui, &remark.text, colour);
                let example = remark.example.as_ref().filter(|example| !example.moves.is_empty());
                if example.is_some()
                    && style::raised_button(ui, "Play the counterexample").clicked()
                {
                    requested = example.cloned();
                }
            }
        });
    }
    requested
}

pub fn verdict(ui: &mut Ui, exercise: &Exercise, verdict: &Verdict) {
    let listed: Vec<_> = verdict.remarks.iter().filter(|each| each.requirement.is_some()).collect();
    let met = listed.iter().filter(|each| each.outcome == Outcome::Right).count();
    let title = match verdict.outcome {
        Outcome::Right => "That is right".into(),
        Outcome::Wrong if listed.len() > 1 => format!("Not yet: {met} of {} hold", listed.len()),
        Outcome::Wrong => "Not yet".into(),
        Outcome::Undecided => "This could not be decided".into(),
        Outcome::Unanswered => "There is no answer yet".into(),
        Outcome::Faulty => "The question is at fault".into(),
    };
    verdict_box(ui, verdict.outcome, &title, |ui| {
        for Remark { text, .. } in verdict.remarks.iter().filter(|each| each.requirement.is_none())
        {
            style::rich_text(ui, text, colours(ui).text);
        }
        if verdict.outcome == Outcome::Right {
            style::rich_text(ui, &exercise.remark, colours(ui).text);
        }
    });
}

/// Replaces a right verdict whose remarks are about a marking that the canvas has left.
pub fn played_on(ui: &mut Ui) {
    verdict_box(ui, Outcome::Right, "That is right", |ui| {
        let text = "You have played on since. The buttons beneath the canvas go back.";
        style::rich_text(ui, text, colours(ui).text);
    });
}

fn verdict_box(ui: &mut Ui, outcome: Outcome, title: &str, contents: impl FnOnce(&mut Ui)) {
    let (icon, colour) = outcome_icon(ui, outcome);
    style::tinted_box(ui, colour, |ui| {
        style::with_icon(ui, icon, colour, |ui| {
            ui.label(RichText::new(title).font(theme::semibold(READING_SIZE)).color(colour));
        });
        contents(ui);
    });
}
