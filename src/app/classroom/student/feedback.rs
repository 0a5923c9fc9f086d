//! What the student is told: the checklist of a net to build, and the verdict.

use egui::{Color32, RichText, Ui};

use super::marks::Standing;
use crate::app::classroom::style::{self, READING};
use crate::app::icons::{self, Icon};
use crate::app::theme::{self, colours};
use crate::lesson::{self, Example, Outcome, Remark, Verdict};
use crate::net::{Exercise, Net, Requirement};

const OPEN: Icon = Icon(|pen| pen.ring((8.0, 8.0), 4.5));

pub fn sign(ui: &Ui, outcome: Outcome) -> (Icon, Color32) {
    match outcome {
        Outcome::Right => (icons::TICK, colours(ui).success),
        Outcome::Wrong => (icons::CLOSE, colours(ui).error),
        Outcome::Undecided | Outcome::Faulty => (icons::WARNING, colours(ui).warning),
        Outcome::Unanswered => (OPEN, colours(ui).muted),
    }
}

/// Gives the counterexample that the student asks to see.
pub fn checklist(
    ui: &mut Ui,
    all: &[Requirement],
    set: &Net,
    standing: &Standing,
) -> Option<Example> {
    let remarks = standing.verdict().map_or(&[][..], |verdict| &verdict.remarks);
    let mut wanted = None;
    for (index, requirement) in all.iter().enumerate() {
        let remark = remarks.iter().find(|remark| remark.requirement == Some(index));
        let (icon, ink) = sign(ui, remark.map_or(Outcome::Unanswered, |remark| remark.outcome));
        style::signed(ui, icon, ink, |ui| {
            ui.spacing_mut().item_spacing.y = 4.0;
            style::passage(ui, &lesson::requirement(requirement, set), colours(ui).text);
            if let Some(remark) = remark.filter(|remark| remark.outcome != Outcome::Right) {
                style::passage(ui, &remark.text, ink);
                let example = remark.example.as_ref().filter(|example| !example.moves.is_empty());
                if example.is_some()
                    && style::raised_button(ui, "Play the counterexample").clicked()
                {
                    wanted = example.cloned();
                }
            }
        });
    }
    wanted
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
            style::passage(ui, text, colours(ui).text);
        }
        if verdict.outcome == Outcome::Right {
            style::passage(ui, &exercise.remark, colours(ui).text);
        }
    });
}

/// Stands in for a right verdict, whose remarks are about a marking that the canvas has left.
pub fn played_on(ui: &mut Ui) {
    verdict_box(ui, Outcome::Right, "That is right", |ui| {
        let text = "You have played on since. The buttons beneath the canvas go back.";
        style::passage(ui, text, colours(ui).text);
    });
}

fn verdict_box(ui: &mut Ui, outcome: Outcome, title: &str, contents: impl FnOnce(&mut Ui)) {
    let (icon, ink) = sign(ui, outcome);
    style::boxed(ui, ink, |ui| {
        style::signed(ui, icon, ink, |ui| {
            ui.label(RichText::new(title).font(theme::semibold(READING)).color(ink));
        });
        contents(ui);
    });
}
