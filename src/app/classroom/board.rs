//! The net that a question is about, on the canvas in place of the document. It shows the moves
//! that its owner gives it, and reports what the user would like to do next.

use std::sync::Arc;

use egui::{
    Align2, Area, CentralPanel, CursorIcon, Id, Label, Margin, Panel, Popup, PopupCloseBehavior,
    Rect, RichText, ScrollArea, Ui, vec2,
};

use super::look;
use crate::app::canvas::{Canvas, Scene, Shown};
use crate::app::checker::Checked;
use crate::app::commands::Commands;
use crate::app::notices::Notices;
use crate::app::play::commands::{BACK_ICON, PLAY_ICON, RESET_ICON};
use crate::app::play::open_instance;
use crate::app::theme::{self, colours, size};
use crate::app::{breadcrumbs, widgets};
use crate::drawing::{self, Emphasis, Overlay};
use crate::editor::Editor;
use crate::engine::{Model, TransitionIx};
use crate::lesson;
use crate::net::{Element, Move, Net, Timing};
use crate::playback::{Rehearsal, transition_element};
use crate::text::short_time;

/// The bar names only the latest firings.
const NAMED: usize = 40;
/// Leaves room for the zoom control.
const BESIDE_CAPTION: f32 = 360.0;

const CHECK_FIRST: &str = "Nothing fires until you have checked your prediction.";
const RETRY_FIRST: &str = "You can play on once your prediction is right. Press Try again.";

/// What the board is to show.
#[derive(Default)]
pub struct Script {
    pub moves: Vec<Move>,
    /// How many of the moves cannot be taken back.
    pub fixed: usize,
    /// Whether time passes after them for as long as nothing can fire.
    pub settles: bool,
    /// Nothing shows what can fire.
    pub veiled: bool,
    pub click: Click,
    /// Places and transitions to pick out, by name.
    pub lit: Vec<(String, Emphasis)>,
}

/// What a click on a transition does.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Click {
    #[default]
    Fires,
    Ticks,
    /// Nothing fires, because a prediction has to be checked first.
    AwaitsCheck,
    /// Nothing fires, because the canvas has to show what the feedback is about.
    AwaitsRetry,
}

impl Script {
    /// A run that is all the user's own.
    pub fn playing(moves: Vec<Move>) -> Self {
        Self { moves, settles: true, ..Self::default() }
    }
}

pub enum Action {
    Tick(String),
    Fire(Move),
    Back,
    Restart,
}

impl Action {
    /// Changes the moves that are the user's own.
    pub fn apply(self, moves: &mut Vec<Move>) {
        match self {
            Action::Tick(_) => {}
            Action::Fire(step) => moves.push(step),
            Action::Back => drop(moves.pop()),
            Action::Restart => moves.clear(),
        }
    }
}

pub struct Board {
    source: Net,
    timeless: bool,
    /// Of a copy, since the net as set is not the student's document. Nodes that are moved in it
    /// reach the document through [`Self::take_rearranged`].
    editor: Editor,
    /// The revision of `editor` that the document has.
    revision: u64,
    rehearsal: Result<Rehearsal, String>,
    /// Whether the next script is jumped to.
    fresh: bool,
    /// The transition whose bindings are on offer.
    picking: Option<TransitionIx>,
    /// Why the transition last clicked did not fire.
    why_not: Option<String>,
    /// What a click did in the last frame.
    click: Click,
    last_frame: f64,
}

impl Board {
    /// Keeps the board in `slot` if it is of this net.
    pub fn of<'a>(slot: &'a mut Option<Self>, net: &Net, timeless: bool) -> &'a mut Self {
        slot.take_if(|Self { source, timeless: was, .. }| {
            let same = source.top == net.top && source.modules == net.modules;
            !(same && source.same_meaning(net) && *was == timeless)
        });
        slot.get_or_insert_with(|| {
            let mut drawn = net.clone();
            drawing::layout::complete(&mut drawn);
            Self {
                source: net.clone(),
                timeless,
                editor: Editor::new(drawn),
                revision: 0,
                rehearsal: Rehearsal::of(net, timeless),
                fresh: true,
                picking: None,
                why_not: None,
                click: Click::default(),
                last_frame: 0.0,
            }
        })
    }

    pub fn rehearsal(&self) -> Option<&Rehearsal> {
        self.rehearsal.as_ref().ok()
    }

    /// The net, if the user has moved something in it since the last call.
    pub fn take_rearranged(&mut self) -> Option<Net> {
        let document = self.editor.document();
        if document.is_previewing() || document.revision() == self.revision {
            return None;
        }
        self.revision = document.revision();
        self.source = document.net().clone();
        Some(self.source.clone())
    }

    /// The next script is played from its start.
    pub fn rewind(&mut self) {
        (self.fresh, self.picking, self.why_not) = (false, None, None);
        self.rehearsal.iter_mut().for_each(|rehearsal| rehearsal.jump(&[], false));
    }

    /// Also gives the hint.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        script: &Script,
        canvas: &mut Canvas,
        commands: &mut Commands,
        notices: &mut Notices,
    ) -> (Option<Action>, String) {
        self.follow(ui, script);
        let pressed = self.bar(ui, script);
        breadcrumbs::show(ui, &mut self.editor, commands);
        let checked = Checked::default();
        let scene = Scene { overlay: self.overlay(script), ..Scene::watching(&checked) };
        let show = |ui: &mut Ui| canvas.show(ui, &mut self.editor, scene, commands, notices);
        let shown = CentralPanel::no_frame().show(ui, show).inner;
        let (clicked, hint) = self.follow_pointer(ui, script, &shown);
        let action = pressed.or(clicked).or(self.picker(ui, canvas, shown.clicked.is_some()));
        self.caption(ui, canvas.camera().viewport);
        if action.is_some() {
            (self.picking, self.why_not) = (None, None);
            ui.ctx().request_repaint();
        }
        (action, hint)
    }

    fn follow(&mut self, ui: &Ui, script: &Script) {
        let Ok(rehearsal) = &mut self.rehearsal else { return };
        if std::mem::replace(&mut self.click, script.click) != script.click {
            (self.picking, self.why_not) = (None, None);
        }
        let now = ui.ctx().time();
        let passed = now - std::mem::replace(&mut self.last_frame, now);
        rehearsal.advance(passed);
        match std::mem::take(&mut self.fresh) {
            true => rehearsal.jump(&script.moves, script.settles),
            false => rehearsal.follow(&script.moves, script.settles),
        }
        if rehearsal.is_moving() {
            ui.ctx().request_repaint();
        }
    }

    pub fn overlay(&self, script: &Script) -> Option<Overlay> {
        let rehearsal = self.rehearsal()?;
        let model = rehearsal.model();
        let open = open_instance(model, &self.editor)?;
        let mut overlay = rehearsal.overlay(open);
        if script.veiled {
            overlay.enabled_instances.clear();
            for (id, activity) in &mut overlay.transitions {
                activity.enabled = false;
                // A timer runs only while its transition is enabled.
                let t = model.instances[open].transitions[id];
                if !matches!(model.transitions[t].timing, Timing::Hold(_)) {
                    (activity.running, activity.unlisted) = (Vec::new(), 0);
                }
            }
        }
        for (name, emphasis) in &script.lit {
            let (t, p) = (model.transition_named(name), model.place_named(name));
            let places = model.instances[open].places.iter().filter(|(_, each)| Some(**each) == p);
            let transition = t.and_then(|t| transition_element(model, open, t));
            let elements = places.map(|(id, _)| Element::Place(*id)).chain(transition);
            overlay.emphasis.extend(elements.map(|element| (element, *emphasis)));
        }
        Some(overlay)
    }

    fn transition_at(&self, model: &Model, element: Option<Element>) -> Option<TransitionIx> {
        let Element::Transition(id) = element? else { return None };
        model.instances[open_instance(model, &self.editor)?].transitions.get(&id).copied()
    }

    fn follow_pointer(
        &mut self,
        ui: &Ui,
        script: &Script,
        shown: &Shown,
    ) -> (Option<Action>, String) {
        let Ok(rehearsal) = &self.rehearsal else { return (None, shown.hint.into()) };
        let model = Arc::clone(rehearsal.model());
        let Some(t) = self.transition_at(&model, shown.clicked.or(shown.hovered)) else {
            let hint = match script.click {
                Click::Ticks => "Click the transitions that you think can fire, then press Check.",
                Click::AwaitsCheck => CHECK_FIRST,
                Click::AwaitsRetry => RETRY_FIRST,
                Click::Fires => {
                    "Click a green transition to fire it, or another to read why it cannot."
                }
            };
            return (None, hint.into());
        };
        let (name, title) = (&model.transitions[t].name, model.transition_title(&self.source, t));
        let offers: Vec<_> = rehearsal.offers().iter().filter(|(each, _)| *each == t).collect();
        let (action, hint) = match (script.click, &offers[..]) {
            (Click::Ticks, _) => {
                (Some(Action::Tick(name.clone())), format!("Click to tick or untick {title}."))
            }
            (Click::AwaitsCheck, _) => (None, CHECK_FIRST.into()),
            (Click::AwaitsRetry, _) => (None, RETRY_FIRST.into()),
            (Click::Fires, []) => (None, format!("{title} cannot fire now. Click to read why.")),
            (Click::Fires, [(_, step)]) => {
                (Some(Action::Fire(step.clone())), format!("Click to fire {title}."))
            }
            (Click::Fires, _) => (None, format!("Click to choose which binding of {title} fires.")),
        };
        if matches!(script.click, Click::Ticks | Click::Fires) {
            ui.ctx().set_cursor_icon(CursorIcon::PointingHand);
        }
        if shown.clicked.is_some() {
            self.picking = (script.click == Click::Fires && offers.len() > 1).then_some(t);
            let why = || lesson::reason(&self.source, rehearsal.simulation(), &Move::parse(name));
            self.why_not = match script.click {
                Click::Fires => offers.is_empty().then(why),
                Click::Ticks => None,
                Click::AwaitsCheck | Click::AwaitsRetry => Some(hint.clone()),
            };
            ui.ctx().request_repaint();
        }
        (action.filter(|_| shown.clicked.is_some()), hint)
    }

    fn picker(&mut self, ui: &Ui, canvas: &Canvas, just_opened: bool) -> Option<Action> {
        let (t, rehearsal) = (self.picking?, self.rehearsal.as_ref().ok()?);
        let element = Element::Transition(rehearsal.model().transitions[t].id);
        let anchor = canvas.camera().rect_on_screen(self.editor.geometry().rect(element)?);
        let closing = match just_opened {
            true => PopupCloseBehavior::IgnoreClicks,
            false => PopupCloseBehavior::CloseOnClickOutside,
        };
        let (mut open, mut picked) = (true, None);
        let popup = Popup::new(Id::unique("moves"), ui.ctx().clone(), anchor, ui.layer_id());
        popup.open_bool(&mut open).close_behavior(closing).gap(12.0).show(|ui| {
            ui.set_width(220.0);
            ui.spacing_mut().item_spacing.y = 0.0;
            ScrollArea::vertical().max_height(240.0).min_scrolled_height(240.0).show(ui, |ui| {
                for (_, step) in rehearsal.offers().iter().filter(|(each, _)| *each == t) {
                    if widgets::row_button(ui, Some(PLAY_ICON), &step.binding, "", false).clicked()
                    {
                        picked = Some(Action::Fire(step.clone()));
                    }
                }
            });
        });
        self.picking.take_if(|_| !open);
        picked
    }

    fn bar(&mut self, ui: &mut Ui, script: &Script) -> Option<Action> {
        let bar = Panel::bottom("moves").resizable(false).exact_size(42.0);
        let row = |ui: &mut Ui| {
            let mut button = |icon, name, enabled| {
                let add = |ui: &mut Ui| widgets::icon_button(ui, icon, name, size::CONTROL, false);
                ui.add_enabled(enabled, add).on_hover_text(name).clicked()
            };
            let own = script.moves.len() > script.fixed;
            let restart = button(RESET_ICON, "Start again", own).then_some(Action::Restart);
            let back = button(BACK_ICON, "Undo the last firing", own).then_some(Action::Back);
            if button(PLAY_ICON, "Play these firings again", !script.moves.is_empty()) {
                self.rewind();
                ui.ctx().request_repaint();
            }
            if let Some(rehearsal) = self.rehearsal().filter(|each| each.model().is_timed()) {
                let clock = format!("t = {}", short_time(rehearsal.clock()));
                let clock = Label::new(RichText::new(clock).font(theme::semibold(size::HEADING)));
                ui.add_sized([84.0, size::CONTROL], clock);
            }
            let trail = ScrollArea::horizontal().stick_to_right(true).auto_shrink(false);
            trail.show(ui, |ui| ui.horizontal_centered(|ui| self.tell(ui, script)));
            restart.or(back)
        };
        let frame = theme::panel(ui, Margin::symmetric(8, 7));
        bar.frame(frame).show(ui, |ui| ui.horizontal_centered(row).inner).inner
    }

    fn tell(&self, ui: &mut Ui, script: &Script) {
        let unnamed = script.moves.len().saturating_sub(NAMED);
        let earlier = (unnamed > 0).then(|| format!("{unnamed} more"));
        let named = script.moves[unnamed..].iter().map(|step| lesson::firing(&self.source, step));
        let text = match earlier.into_iter().chain(named).collect::<Vec<_>>() {
            names if names.is_empty() => RichText::new("The initial marking").weak(),
            names => RichText::new(names.join("  ›  ")),
        };
        ui.add(Label::new(text).extend());
        let is_dead = |run: &Rehearsal| !run.is_moving() && run.offers().is_empty();
        if !script.veiled && self.rehearsal().is_some_and(is_dead) {
            ui.add_space(8.0);
            ui.add(
                Label::new(RichText::new("Dead: nothing can fire").color(colours(ui).warning))
                    .extend(),
            );
        }
    }

    /// Says over the canvas why something does not fire.
    fn caption(&self, ui: &Ui, over: Rect) {
        let refusal = match &self.rehearsal {
            Err(why) => Some(why.clone()),
            Ok(run) => run.refusal().filter(|_| !run.is_moving()).map(ToString::to_string),
        };
        let Some(text) = self.why_not.clone().or(refusal) else { return };
        let area =
            Area::new(Id::unique("why not")).interactable(false).pivot(Align2::CENTER_BOTTOM);
        area.fixed_pos(over.center_bottom() - vec2(0.0, 14.0)).show(ui.ctx(), |ui| {
            theme::card(ui, Margin::symmetric(14, 10)).show(ui, |ui| {
                let mut job = widgets::prose(ui, &text, look::READING, colours(ui).text);
                job.wrap.max_width = (over.width() - BESIDE_CAPTION).max(160.0);
                ui.label(ui.painter().layout_job(job));
            });
        });
    }
}
