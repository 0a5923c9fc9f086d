//! The net's properties in plain words, and the user's own question, with witnesses to play.

use egui::{Align, Button, Frame, Label, Layout, Margin, Response, RichText, ScrollArea, Ui};

use super::{Job, ViewContext};
use crate::analysis::properties::{
    Bound, Liveness, Property, PropertyResult, Quantifier, Query, Report, Witness,
};
use crate::analysis::{Budget, StateId, Step, Termination};
use crate::app::icons;
use crate::app::theme::{self, colours, size};
use crate::app::widgets::{self, CodeField};
use crate::engine::{Describer, with_label_hint};
use crate::net::{Diagnostic, Site};

/// How often a witness's loop is played: enough to see the tokens pile up.
const ROUNDS: usize = 3;
/// Firings of a witness that are written out.
const NAMED: usize = 24;

#[derive(Default)]
pub struct Properties {
    report: Job<Report>,
    answer: Job<PropertyResult>,
    /// The nodes' titles when the answers were worded.
    titles: Vec<String>,
    budget: Budget,
    condition: String,
    asked: Option<Quantifier>,
    mistake: Option<Diagnostic>,
    /// The witness last played.
    chosen: Option<(Property, usize)>,
    shows_places: bool,
    shows_transitions: bool,
}

impl Properties {
    pub fn show(&mut self, ui: &mut Ui, context: &mut ViewContext) {
        let names = Describer { model: &context.subject.untimed, net: context.net };
        let titles = names.titles();
        if self.titles != titles {
            self.titles = titles;
            self.report.forget();
        }
        if self.report.is_due(context) {
            let (net, budget) = (context.net.clone(), self.budget);
            self.chosen = None;
            self.report.start(ui.ctx(), context, move |subject, watch| {
                Report::new(
                    subject,
                    &Describer { model: &subject.untimed, net: &net },
                    budget,
                    watch,
                )
            });
        }
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            self.findings(ui, context, &names);
            ui.separator();
            self.question(ui, context, &names);
            ui.separator();
            self.elements(ui, context, &names);
        });
    }

    fn findings(&mut self, ui: &mut Ui, context: &mut ViewContext, names: &Describer) {
        let Some(report) = self.report.show(ui, context, "states") else { return };
        let goes_further = ui.horizontal_wrapped(|ui| {
            ui.weak(&report.search_summary);
            report.termination == Termination::StateLimit
                && ui.button("Search ten times as far").clicked()
        });
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            report
                .results
                .iter()
                .for_each(|each| finding(ui, context, names, each, &mut self.chosen));
        });
        if goes_further.inner {
            self.budget.states = self.budget.states.saturating_mul(10);
            self.report.forget();
            self.answer.forget();
        }
    }

    fn question(&mut self, ui: &mut Ui, context: &mut ViewContext, names: &Describer) {
        widgets::heading(ui, "Ask about the marking");
        let model = context.subject.untimed.clone();
        let example =
            format!("tokens({}) > 1", model.places.first().map_or("P", |place| &place.name));
        let field = CodeField::new("Condition", &mut self.condition).placeholder(&example);
        if field.faults(&self.mistake).show(ui).changed() {
            (self.asked, self.mistake) = (None, None);
            self.answer.forget();
        }
        ui.horizontal(|ui| {
            for (quantifier, text) in [
                (Quantifier::Ever, "Can it ever hold?"),
                (Quantifier::Always, "Does it always hold?"),
            ] {
                if ui.add_enabled(!self.condition.trim().is_empty(), Button::new(text)).clicked() {
                    self.asked = Some(quantifier);
                    self.chosen.take_if(|(property, _)| matches!(property, Property::Condition(_)));
                    self.answer.forget();
                }
            }
        });
        let Some(quantifier) = self.asked else { return };
        if self.answer.is_due(context) {
            match Query::new(&model, quantifier, &self.condition) {
                Ok(question) => {
                    let budget = self.budget;
                    self.mistake = None;
                    self.answer.start(ui.ctx(), context, move |subject, watch| {
                        question.answer(subject, budget, watch)
                    });
                }
                Err(error) => {
                    let error = with_label_hint(context.net, &self.condition, error);
                    let (span, help) = (Some(error.span), error.help);
                    self.mistake = Some(Diagnostic {
                        span,
                        help,
                        ..Diagnostic::error(Site::Net, error.message)
                    });
                    self.asked = None;
                    ui.ctx().request_repaint();
                }
            }
        }
        if let Some(answer) = self.answer.show(ui, context, "states") {
            finding(ui, context, names, answer, &mut self.chosen);
        }
    }

    /// The bound of each place and the fate of each transition.
    fn elements(&mut self, ui: &mut Ui, context: &mut ViewContext, names: &Describer) {
        let Some(report) = self.report.result(context) else { return };
        let (model, mut goal) = (context.subject.untimed.clone(), None::<StateId>);
        ui.spacing_mut().item_spacing.y = 0.0;
        if widgets::disclosure(ui, "The bound of each place", &mut self.shows_places) {
            for p in model.place_indices() {
                let (bound, fullest) = report.bounds[p];
                let (note, state) = match bound {
                    Bound::Exactly(most) => (format!("at most {most}"), Some(fullest)),
                    Bound::AtLeast(_) => (bound.to_string(), Some(fullest)),
                    Bound::Unbounded => (bound.to_string(), None),
                };
                let hint = state.map(|_| "Play the shortest way to the most tokens found here");
                let Some(row) = row(ui, &names.place(p), &note, hint) else { continue };
                context.light(row.hovered().then_some(p), []);
                goal = goal.or(state.filter(|_| row.clicked()));
            }
        }
        if widgets::disclosure(ui, "The liveness of each transition", &mut self.shows_transitions) {
            for t in model.transition_indices() {
                let fate = report.liveness[t];
                let state = if let Liveness::DeadFrom(state) = fate { Some(state) } else { None };
                let hint = state.map(|_| "Play the shortest run after which it is dead for ever");
                let Some(row) = row(ui, &names.transition(t), fate.description(), hint) else {
                    continue;
                };
                context.light([], row.hovered().then_some(t));
                goal = goal.or(state.filter(|_| row.clicked()));
            }
        }
        // The search has already followed these edges, so following them again does not fail.
        if let Some(Ok(witness)) = goal.map(|state| report.witness(state)) {
            self.chosen = None;
            context.play(&witness.stem);
        }
    }
}

/// `None` while it is scrolled out of view. A row with a hint can be played.
fn row(ui: &mut Ui, name: &str, note: &str, hint: Option<&str>) -> Option<Response> {
    let top = ui.cursor().top();
    if !ui.clip_rect().y_range().expand(2.0 * size::CONTROL).contains(top) {
        ui.add_space(size::CONTROL);
        return None;
    }
    let row = widgets::row_button(ui, hint.map(|_| icons::PLAY), name, note, false);
    Some(match hint {
        Some(hint) => row.on_hover_text(hint),
        None => row,
    })
}

fn finding(
    ui: &mut Ui,
    context: &mut ViewContext,
    names: &Describer,
    finding: &PropertyResult,
    chosen: &mut Option<(Property, usize)>,
) {
    let (colours, property) = (colours(ui), finding.property);
    let played =
        chosen.filter(|(own, _)| *own == property).and_then(|(_, i)| finding.witnesses.get(i));
    let (icon, ink) = match finding.holds {
        Some(true) => (icons::TICK, colours.success),
        Some(false) => (icons::CLOSE, colours.error),
        None => (icons::INFO, colours.muted),
    };
    let frame = Frame::new().inner_margin(Margin::symmetric(8, 5)).corner_radius(size::RADIUS);
    let frame = if played.is_some() { frame.fill(colours.accent_wash) } else { frame };
    let title = finding.headline(context.subject.ignores_time());
    let words = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.label(RichText::new(title).font(theme::semibold(size::TEXT)))
            .on_hover_text(property.definition());
        ui.add(Label::new(&finding.sentence).wrap());
        if let Some(witness) = played.filter(|witness| witness.firings() > 0) {
            ui.add(
                Label::new(
                    RichText::new(firings(witness, names))
                        .size(size::SMALL_TEXT)
                        .color(colours.muted),
                )
                .wrap(),
            );
        }
    };
    let shown = frame.show(ui, |ui| {
        ui.horizontal_top(|ui| {
            widgets::icon(ui, icon, ink);
            ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
                for (i, witness) in finding.witnesses.iter().enumerate().rev() {
                    if play_button(ui, finding, i).clicked() {
                        *chosen = Some((property, i));
                        context.play(&witness.steps(ROUNDS));
                    }
                }
                ui.with_layout(Layout::top_down(Align::Min), words);
            });
        });
    });
    if played.is_some() || shown.response.contains_pointer() {
        context.light(finding.places.iter().copied(), finding.transitions.iter().copied());
    }
}

fn play_button(ui: &mut Ui, finding: &PropertyResult, index: usize) -> Response {
    let text = match &finding.witnesses[..] {
        [witness] if witness.firings() == 0 => "Show".into(),
        [_] => "Play witness".into(),
        _ => format!("Play run {}", index + 1),
    };
    let button = ui.button(&text);
    let name = format!("{text}: {}", finding.property.title());
    button.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, &name));
    button
}

fn firings(witness: &Witness, names: &Describer) -> String {
    let chain = |steps: &[Step]| {
        let named = steps.iter().take(NAMED).map(|step| names.step(step));
        let rest = (steps.len() > NAMED).then(|| format!("{} more", steps.len() - NAMED));
        named.chain(rest).collect::<Vec<_>>().join("  ›  ")
    };
    match (chain(&witness.stem), chain(&witness.cycle)) {
        (stem, cycle) if cycle.is_empty() => stem,
        (stem, cycle) if stem.is_empty() => format!("Again and again: {cycle}"),
        (stem, cycle) => format!("{stem}\nThen again and again: {cycle}"),
    }
}
