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
const CYCLE_REPEATS: usize = 3;
/// The most firings of a witness that are written out.
const MAX_LISTED: usize = 24;

#[derive(Default)]
pub struct Properties {
    report: Job<Report>,
    answer: Job<PropertyResult>,
    /// The nodes' titles that the report uses. It is redone when they change.
    titles: Vec<String>,
    budget: Budget,
    condition: String,
    quantifier: Option<Quantifier>,
    error: Option<Diagnostic>,
    /// The property and the index of the witness last played.
    last_played: Option<(Property, usize)>,
    shows_places: bool,
    shows_transitions: bool,
}

impl Properties {
    pub fn show(&mut self, ui: &mut Ui, context: &mut ViewContext) {
        let describer = Describer { model: &context.models.untimed, net: context.net };
        let titles = describer.titles();
        if self.titles != titles {
            self.titles = titles;
            self.report.reset();
        }
        if self.report.is_due(context) {
            let (net, budget) = (context.net.clone(), self.budget);
            self.last_played = None;
            self.report.start(ui.ctx(), context, move |models, progress| {
                let describer = Describer { model: &models.untimed, net: &net };
                Report::new(models, &describer, budget, progress)
            });
        }
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            self.results(ui, context, &describer);
            ui.separator();
            self.query_form(ui, context, &describer);
            ui.separator();
            self.node_lists(ui, context, &describer);
        });
    }

    fn results(&mut self, ui: &mut Ui, context: &mut ViewContext, describer: &Describer) {
        let Some(report) = self.report.show(ui, context, "states") else { return };
        let extend_search = ui.horizontal_wrapped(|ui| {
            ui.weak(&report.search_summary);
            report.termination == Termination::StateLimit
                && ui.button("Search ten times as far").clicked()
        });
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            for result in &report.results {
                result_row(ui, context, describer, result, &mut self.last_played);
            }
        });
        if extend_search.inner {
            self.budget.states = self.budget.states.saturating_mul(10);
            self.report.reset();
            self.answer.reset();
        }
    }

    fn query_form(&mut self, ui: &mut Ui, context: &mut ViewContext, describer: &Describer) {
        widgets::heading(ui, "Ask about the marking");
        let model = context.models.untimed.clone();
        let example =
            format!("tokens({}) > 1", model.places.first().map_or("P", |place| &place.name));
        let field = CodeField::new("Condition", &mut self.condition).placeholder(&example);
        if field.faults(&self.error).show(ui).changed() {
            (self.quantifier, self.error) = (None, None);
            self.answer.reset();
        }
        ui.horizontal(|ui| {
            for (quantifier, text) in [
                (Quantifier::Ever, "Can it ever hold?"),
                (Quantifier::Always, "Does it always hold?"),
            ] {
                if ui.add_enabled(!self.condition.trim().is_empty(), Button::new(text)).clicked() {
                    self.quantifier = Some(quantifier);
                    self.last_played
                        .take_if(|(property, _)| matches!(property, Property::Condition(_)));
                    self.answer.reset();
                }
            }
        });
        let Some(quantifier) = self.quantifier else { return };
        if self.answer.is_due(context) {
            match Query::new(&model, quantifier, &self.condition) {
                Ok(query) => {
                    let budget = self.budget;
                    self.error = None;
                    self.answer.start(ui.ctx(), context, move |models, progress| {
                        query.answer(models, budget, progress)
                    });
                }
                Err(error) => {
                    let error = with_label_hint(context.net, &self.condition, error);
                    let diagnostic = Diagnostic::error(Site::Net, error.message);
                    self.error =
                        Some(Diagnostic { span: Some(error.span), help: error.help, ..diagnostic });
                    self.quantifier = None;
                    ui.ctx().request_repaint();
                }
            }
        }
        if let Some(answer) = self.answer.show(ui, context, "states") {
            result_row(ui, context, describer, answer, &mut self.last_played);
        }
    }

    /// Shows the bound of each place and the liveness of each transition.
    fn node_lists(&mut self, ui: &mut Ui, context: &mut ViewContext, describer: &Describer) {
        let Some(report) = self.report.result(context) else { return };
        let (model, mut target) = (context.models.untimed.clone(), None::<StateId>);
        ui.spacing_mut().item_spacing.y = 0.0;
        if widgets::disclosure(ui, "The bound of each place", &mut self.shows_places) {
            for p in model.place_indices() {
                let (bound, fullest) = report.bounds[p];
                let (note, state) = match bound {
                    Bound::Exactly(max) => (format!("at most {max}"), Some(fullest)),
                    Bound::AtLeast(_) => (bound.to_string(), Some(fullest)),
                    Bound::Unbounded => (bound.to_string(), None),
                };
                let hint = state.map(|_| "Play the shortest way to the most tokens found here");
                let Some(row) = row(ui, &describer.place(p), &note, hint) else { continue };
                context.highlight(row.hovered().then_some(p), []);
                target = target.or(state.filter(|_| row.clicked()));
            }
        }
        if widgets::disclosure(ui, "The liveness of each transition", &mut self.shows_transitions) {
            for t in model.transition_indices() {
                let liveness = report.liveness[t];
                let state =
                    if let Liveness::DeadFrom(state) = liveness { Some(state) } else { None };
                let hint = state.map(|_| "Play the shortest run after which it is dead for ever");
                let Some(row) = row(ui, &describer.transition(t), liveness.description(), hint)
                else {
                    continue;
                };
                context.highlight([], row.hovered().then_some(t));
                target = target.or(state.filter(|_| row.clicked()));
            }
        }
        // The search has already followed these edges, so following them again does not fail.
        if let Some(Ok(witness)) = target.map(|state| report.witness(state)) {
            self.last_played = None;
            context.play(&witness.stem);
        }
    }
}

/// Shows a row, or returns `None` if it is out of view. A row with a hint can be played.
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

fn result_row(
    ui: &mut Ui,
    context: &mut ViewContext,
    describer: &Describer,
    result: &PropertyResult,
    last_played: &mut Option<(Property, usize)>,
) {
    let (colours, property) = (colours(ui), result.property);
    let played = last_played
        .filter(|(other, _)| *other == property)
        .and_then(|(_, i)| result.witnesses.get(i));
    let (icon, colour) = match result.holds {
        Some(true) => (icons::TICK, colours.success),
        Some(false) => (icons::CLOSE, colours.error),
        None => (icons::INFO, colours.muted),
    };
    let frame = Frame::new().inner_margin(Margin::symmetric(8, 5)).corner_radius(size::RADIUS);
    let frame = if played.is_some() { frame.fill(colours.accent_wash) } else { frame };
    let title = result.headline(context.models.ignores_time());
    let contents = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.label(RichText::new(title).font(theme::semibold(size::TEXT)))
            .on_hover_text(property.definition());
        ui.add(Label::new(&result.sentence).wrap());
        if let Some(witness) = played.filter(|witness| witness.firings() > 0) {
            let text = RichText::new(firings(witness, describer)).size(size::SMALL_TEXT);
            ui.add(Label::new(text.color(colours.muted)).wrap());
        }
    };
    let shown = frame.show(ui, |ui| {
        ui.horizontal_top(|ui| {
            widgets::icon(ui, icon, colour);
            ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
                for (i, witness) in result.witnesses.iter().enumerate().rev() {
                    if play_button(ui, result, i).clicked() {
                        *last_played = Some((property, i));
                        context.play(&witness.steps(CYCLE_REPEATS));
                    }
                }
                ui.with_layout(Layout::top_down(Align::Min), contents);
            });
        });
    });
    if played.is_some() || shown.response.contains_pointer() {
        context.highlight(result.places.iter().copied(), result.transitions.iter().copied());
    }
}

fn play_button(ui: &mut Ui, result: &PropertyResult, index: usize) -> Response {
    let text = match &result.witnesses[..] {
        [witness] if witness.firings() == 0 => "Show".into(),
        [_] => "Play witness".into(),
        _ => format!("Play run {}", index + 1),
    };
    let button = ui.button(&text);
    let name = format!("{text}: {}", result.property.title());
    button.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, &name));
    button
}

fn firings(witness: &Witness, describer: &Describer) -> String {
    let chain = |steps: &[Step]| {
        let named = steps.iter().take(MAX_LISTED).map(|step| describer.step(step));
        let rest = (steps.len() > MAX_LISTED).then(|| format!("{} more", steps.len() - MAX_LISTED));
        named.chain(rest).collect::<Vec<_>>().join("  ›  ")
    };
    match (chain(&witness.stem), chain(&witness.cycle)) {
        (stem, cycle) if cycle.is_empty() => stem,
        (stem, cycle) if stem.is_empty() => format!("Again and again: {cycle}"),
        (stem, cycle) => format!("{stem}\nThen again and again: {cycle}"),
    }
}
