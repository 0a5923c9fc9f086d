//! The canvas of an exercise, which shows the exercise's net in place of the document. It plays the
//! firings that its owner gives it, and reports what the user would like to do next.

use std::sync::Arc;

use egui::{Align2, Area, CentralPanel, CursorIcon, Id, Label, Margin, Rect, RichText, Ui, vec2};

use super::style;
use crate::app::canvas::{Canvas, CanvasOptions, CanvasResponse};
use crate::app::context::game::{binding_menu, firing_bar};
use crate::app::context::{AppContext, breadcrumbs, show_canvas};
use crate::app::theme::{self, colours, size};
use crate::app::{icons, widgets};
use crate::drawing::{self, Emphasis, Overlay};
use crate::editor::Editor;
use crate::engine::{Simulation, TransitionIx};
use crate::lesson;
use crate::net::{Element, Move, Net, Timing};
use crate::playback::{
    Player, Sequence, Speed, initial_overlay, open_instance, transition_at, transition_element,
};
use crate::text::short_time;

const ZOOM_CONTROL_WIDTH: f32 = 360.0;

const CHECK_FIRST: &str = "Nothing fires until you have checked your prediction.";
const RETRY_FIRST: &str = "You can play on once your prediction is right. Press Try again.";

/// The firings and highlights that the exercise canvas is to show.
#[derive(Default)]
pub struct ExerciseScript {
    pub moves: Vec<Move>,
    /// The number of leading moves that cannot be undone.
    pub fixed_moves: usize,
    /// Whether time passes after the moves for as long as nothing can fire.
    pub advances_time: bool,
    /// Whether to hide what can fire, which would give an answer away.
    pub hides_enabled: bool,
    pub click: Click,
    /// The places and transitions to highlight, by name.
    pub highlighted: Vec<(String, Emphasis)>,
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

impl ExerciseScript {
    /// A script whose moves are all the user's own.
    pub fn playing(moves: Vec<Move>) -> Self {
        Self { moves, advances_time: true, ..Self::default() }
    }
}

pub enum Action {
    Tick(String),
    Fire(Move),
    Back,
    Restart,
}

impl Action {
    /// Applies the action to the user's own moves.
    pub fn apply(self, moves: &mut Vec<Move>) {
        match self {
            Action::Tick(_) => {}
            Action::Fire(step) => moves.push(step),
            Action::Back => drop(moves.pop()),
            Action::Restart => moves.clear(),
        }
    }
}

pub struct ExerciseCanvas {
    source: Net,
    untimed: bool,
    /// An editor of a copy, since the exercise's net is not the student's document. Nodes that are
    /// moved in it reach the document through [`Self::take_rearranged`].
    editor: Editor,
    /// The revision of `editor` that the document has.
    revision: u64,
    /// The run, or why the net cannot run. It starts when the canvas is first shown.
    run: Option<Result<ScriptedRun, String>>,
    /// Whether the next script is animated from its start, instead of jumped to.
    replay_pending: bool,
    /// The transition whose binding menu is open.
    menu_transition: Option<TransitionIx>,
    /// Why the transition last clicked did not fire.
    explanation: Option<String>,
    /// The click mode of the last frame.
    click: Click,
}

/// A player that is kept at the end of a script.
struct ScriptedRun {
    player: Player,
    start: Simulation,
    /// The firings and the `advances_time` flag from which `sequence` was resolved.
    resolved: (Vec<Move>, bool),
    sequence: Sequence,
}

impl ScriptedRun {
    fn new(ui: &Ui, net: &Net, untimed: bool) -> Result<Self, String> {
        let model = lesson::compile(net, untimed)?;
        let seed = Simulation::DEFAULT_SEED;
        let start = Simulation::new(Arc::clone(&model), seed).map_err(|e| e.to_string())?;
        let player =
            Player::new(model, seed, widgets::waker(ui.ctx())).map_err(|e| e.to_string())?;
        let sequence = Sequence::resolve(&start, &[], false);
        Ok(Self { player, start, resolved: (Vec::new(), false), sequence })
    }

    /// Animates what the script adds to the run if `animate` is set, and otherwise jumps to its end.
    fn sync(&mut self, script: &ExerciseScript, animate: bool) {
        if self.resolved.0 == script.moves && self.resolved.1 == script.advances_time {
            return;
        }
        let sequence = Sequence::resolve(&self.start, &script.moves, script.advances_time);
        match sequence.picks.strip_prefix(self.sequence.picks.as_slice()) {
            Some(added) if animate => self.player.enqueue(added),
            _ => self.player.jump(sequence.picks.clone()),
        }
        self.resolved = (script.moves.clone(), script.advances_time);
        self.sequence = sequence;
    }

    fn is_moving(&self) -> bool {
        self.player.queued() > 0 || !self.player.is_settled()
    }

    /// The ways in which `t` could fire next.
    fn firings_of(&self, t: TransitionIx) -> Vec<&Move> {
        let next = self.sequence.next.iter();
        next.filter(|(each, _)| *each == t).map(|(_, firing)| firing).collect()
    }
}

impl ExerciseCanvas {
    /// Returns the canvas in `slot`, after replacing it if it is not of this net.
    pub fn get_or_create<'a>(slot: &'a mut Option<Self>, net: &Net, untimed: bool) -> &'a mut Self {
        slot.take_if(|Self { source, untimed: was_untimed, .. }| {
            let same = source.top == net.top && source.modules == net.modules;
            !(same && source.same_meaning(net) && *was_untimed == untimed)
        });
        slot.get_or_insert_with(|| {
            let mut drawn = net.clone();
            drawing::layout::complete(&mut drawn);
            Self {
                source: net.clone(),
                untimed,
                editor: Editor::new(drawn),
                revision: 0,
                run: None,
                replay_pending: false,
                menu_transition: None,
                explanation: None,
                click: Click::default(),
            }
        })
    }

    fn run(&self) -> Option<&ScriptedRun> {
        self.run.as_ref()?.as_ref().ok()
    }

    /// The state to which the script leads, which the screen may not have reached yet.
    pub fn simulation(&self) -> Option<&Simulation> {
        self.run().map(|run| &run.sequence.end)
    }

    #[cfg(test)]
    pub fn is_moving(&self) -> bool {
        self.run().is_some_and(ScriptedRun::is_moving)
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

    /// Plays the next script from its start.
    pub fn rewind(&mut self) {
        self.replay_pending = true;
        self.dismiss();
    }

    /// Closes the binding menu and the caption.
    fn dismiss(&mut self) {
        self.menu_transition = None;
        self.explanation = None;
    }

    /// Shows the canvas, and returns the user's action and the hint.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        script: &ExerciseScript,
        canvas: &mut Canvas,
        app: &mut AppContext,
    ) -> (Option<Action>, String) {
        self.sync(ui, script);
        let pressed = self.bar(ui, script);
        breadcrumbs::show(ui, &mut self.editor, app);
        let options =
            CanvasOptions { overlay: self.overlay(script), ..CanvasOptions::read_only(&[]) };
        let show = |ui: &mut Ui| show_canvas(ui, canvas, &mut self.editor, options, app);
        let response = CentralPanel::no_frame().show(ui, show).inner;
        let (clicked, hint) = self.handle_pointer(ui, script, &response);
        let action =
            pressed.or(clicked).or(self.binding_menu(ui, canvas, response.clicked.is_some()));
        self.caption(ui, canvas.camera().viewport);
        if action.is_some() {
            self.dismiss();
            ui.ctx().request_repaint();
        }
        (action, hint)
    }

    fn sync(&mut self, ui: &Ui, script: &ExerciseScript) {
        if self.click != script.click {
            self.click = script.click;
            self.dismiss();
        }
        let replay_pending = std::mem::take(&mut self.replay_pending);
        let animate = replay_pending || self.run.is_some();
        let run = self.run.get_or_insert_with(|| ScriptedRun::new(ui, &self.source, self.untimed));
        let Ok(run) = run else { return };
        if replay_pending {
            run.sync(&ExerciseScript::default(), false);
        }
        run.sync(script, animate);
        // A backlog plays faster, so that quick clicks and long sequences are not waited for.
        let doublings = (run.player.queued() / 8).min(3);
        run.player.set_speed(Speed::at(Speed::default().level() + doublings));
        if run.player.update(ui.ctx().time()) {
            ui.ctx().request_repaint();
        }
    }

    pub fn overlay(&self, script: &ExerciseScript) -> Option<Overlay> {
        let run = self.run()?;
        let model = run.player.model();
        let open = open_instance(model, &self.editor)?;
        let mut overlay = run.player.overlay(open).unwrap_or_else(|| initial_overlay(model, open));
        if !run.is_moving() {
            // What can fire only after a wait is shown as enabled too.
            for (t, _) in &run.sequence.next {
                match transition_element(model, open, *t) {
                    Some(Element::Transition(id)) => {
                        overlay.transitions.entry(id).or_default().enabled = true;
                    }
                    Some(Element::Instance(id)) => _ = overlay.enabled_instances.insert(id),
                    _ => {}
                }
            }
        }
        if script.hides_enabled {
            overlay.enabled_instances.clear();
            for (id, activity) in &mut overlay.transitions {
                activity.enabled = false;
                // A timer runs only while its transition is enabled.
                let t = model.instances[open].transitions[id];
                if !matches!(model.transitions[t].timing, Timing::Hold(_)) {
                    activity.running = Vec::new();
                    activity.unlisted = 0;
                }
            }
        }
        for (name, emphasis) in &script.highlighted {
            let t = model.transition_named(name);
            let p = model.place_named(name);
            let places = model.instances[open].places.iter().filter(|(_, each)| Some(**each) == p);
            let transition = t.and_then(|t| transition_element(model, open, t));
            let elements = places.map(|(id, _)| Element::Place(*id)).chain(transition);
            overlay.emphasis.extend(elements.map(|element| (element, *emphasis)));
        }
        Some(overlay)
    }

    fn handle_pointer(
        &mut self,
        ui: &Ui,
        script: &ExerciseScript,
        response: &CanvasResponse,
    ) -> (Option<Action>, String) {
        let Some(Ok(run)) = &self.run else { return (None, response.hint.into()) };
        let model = run.player.model();
        let element = response.clicked.or(response.hovered);
        let Some(t) = element.and_then(|e| transition_at(model, &self.editor, e)) else {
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
        let name = &model.transitions[t].name;
        let title = model.transition_title(&self.source, t);
        let firings = run.firings_of(t);
        let (action, hint) = match (script.click, &firings[..]) {
            (Click::Ticks, _) => {
                (Some(Action::Tick(name.clone())), format!("Click to tick or untick {title}."))
            }
            (Click::AwaitsCheck, _) => (None, CHECK_FIRST.into()),
            (Click::AwaitsRetry, _) => (None, RETRY_FIRST.into()),
            (Click::Fires, []) => (None, format!("{title} cannot fire now. Click to read why.")),
            (Click::Fires, &[step]) => {
                (Some(Action::Fire(step.clone())), format!("Click to fire {title}."))
            }
            (Click::Fires, _) => (None, format!("Click to choose which binding of {title} fires.")),
        };
        if matches!(script.click, Click::Ticks | Click::Fires) {
            ui.ctx().set_cursor_icon(CursorIcon::PointingHand);
        }
        if response.clicked.is_some() {
            self.menu_transition = (script.click == Click::Fires && firings.len() > 1).then_some(t);
            let explain =
                || lesson::explain_move(&self.source, &run.sequence.end, &Move::parse(name));
            self.explanation = match script.click {
                Click::Fires => firings.is_empty().then(explain),
                Click::Ticks => None,
                Click::AwaitsCheck | Click::AwaitsRetry => Some(hint.clone()),
            };
            ui.ctx().request_repaint();
        }
        (if response.clicked.is_some() { action } else { None }, hint)
    }

    fn binding_menu(&mut self, ui: &Ui, canvas: &Canvas, just_opened: bool) -> Option<Action> {
        let t = self.menu_transition?;
        let run = self.run()?;
        let element = Element::Transition(run.player.model().transitions[t].id);
        let mut picked = None;
        let is_open = binding_menu::popup(ui, canvas, &self.editor, element, just_opened, |ui| {
            for step in run.firings_of(t) {
                if widgets::row_button(ui, Some(icons::PLAY), &step.binding, "", false).clicked() {
                    picked = Some(Action::Fire(step.clone()));
                }
            }
        });
        if !is_open {
            self.menu_transition = None;
        }
        picked
    }

    fn bar(&mut self, ui: &mut Ui, script: &ExerciseScript) -> Option<Action> {
        firing_bar::show(ui, |ui| {
            let mut button = |icon, name, enabled| {
                let add = |ui: &mut Ui| widgets::icon_button(ui, icon, name, size::CONTROL, false);
                ui.add_enabled(enabled, add).on_hover_text(name).clicked()
            };
            let can_undo = script.moves.len() > script.fixed_moves;
            let restart = button(icons::RESET, "Start again", can_undo).then_some(Action::Restart);
            let back =
                button(icons::STEP_BACK, "Undo the last firing", can_undo).then_some(Action::Back);
            if button(icons::PLAY, "Play these firings again", !script.moves.is_empty()) {
                self.rewind();
                ui.ctx().request_repaint();
            }
            if let Some(run) = self.run().filter(|run| run.player.model().is_timed()) {
                let clock = format!("t = {}", short_time(run.player.clock()));
                let clock = Label::new(RichText::new(clock).font(theme::semibold(size::HEADING)));
                ui.add_sized([84.0, size::CONTROL], clock);
            }
            let is_dead = |run: &ScriptedRun| !run.is_moving() && run.sequence.next.is_empty();
            let shows_dead = !script.hides_enabled && self.run().is_some_and(is_dead);
            let halt = shows_dead.then_some(("Dead: nothing can fire", colours(ui).warning));
            let name = |step: &Move| lesson::firing(&self.source, step);
            firing_bar::sequence(ui, &script.moves, name, halt);
            restart.or(back)
        })
    }

    /// Shows over the canvas why a transition does not fire.
    fn caption(&self, ui: &Ui, viewport: Rect) {
        let refusal = match &self.run {
            Some(Err(error)) => Some(error.clone()),
            Some(Ok(run)) if !run.is_moving() => {
                run.sequence.refusal.as_ref().map(ToString::to_string)
            }
            _ => None,
        };
        let Some(text) = self.explanation.clone().or(refusal) else { return };
        let area =
            Area::new(Id::unique("why not")).interactable(false).pivot(Align2::CENTER_BOTTOM);
        area.fixed_pos(viewport.center_bottom() - vec2(0.0, 14.0)).show(ui.ctx(), |ui| {
            theme::card(ui, Margin::symmetric(14, 10)).show(ui, |ui| {
                let mut job = widgets::prose(ui, &text, style::READING_SIZE, colours(ui).text);
                job.wrap.max_width = (viewport.width() - ZOOM_CONTROL_WIDTH).max(160.0);
                ui.label(ui.painter().layout_job(job));
            });
        });
    }
}
