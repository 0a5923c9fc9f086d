//! Performs a user's actions on a large net, and times each frame.

use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, Pos2, vec2};

use super::{Driver, Outcome};
use crate::app::shell::commands::run as play;
use crate::app::shell::commands::{edit, view};
use crate::drawing::Vector;
use crate::editor::position;
use crate::net::{Diagnostic, Element, Field, PageId, Site};
use crate::playback::{Goal, Player};

const FRAMES: usize = 200;
/// A quick typist's pace.
const FRAMES_PER_KEY: usize = 8;

#[derive(Clone, Copy)]
pub enum Zoom {
    Fitted,
    Percent(u8),
}

/// At least one duration, in ascending order.
pub struct Timings(Vec<Duration>);

impl Timings {
    fn of(mut times: Vec<Duration>) -> Self {
        times.sort();
        Self(times)
    }

    pub fn percentile(&self, percent: usize) -> Duration {
        self.0[(self.0.len() * percent).div_ceil(100).saturating_sub(1)]
    }
}

impl Driver {
    /// Zooms about the middle of the net.
    pub fn zoom(&mut self, zoom: Zoom) -> Outcome<()> {
        self.command(&view::FIT);
        self.settle()?;
        if let Zoom::Percent(percent) = zoom {
            let canvas = &mut self.window.workspace.canvas;
            canvas.zoom_by(f32::from(percent) / 100.0 / canvas.zoom());
        }
        self.settle()
    }

    /// Drags the nodes nearest to the middle of the canvas round a circle, lets go, and undoes it.
    pub fn drag(&mut self, nodes: usize) -> Outcome<Timings> {
        let (held, from) = self.central_nodes(nodes)?;
        self.window.workspace.editor.select(held);
        self.send(Event::PointerMoved(from));
        self.settle()?;
        self.button(from, true);
        let mut times = vec![self.frame()];
        let mut to = from;
        for frame in 1..FRAMES - 1 {
            let (sin, cos) = (frame as f32 / 12.0).sin_cos();
            to = from + vec2(sin, 1.0 - cos) * 100.0;
            self.send(Event::PointerMoved(to));
            times.push(self.frame());
        }
        self.button(to, false);
        times.push(self.frame());
        let editor = &self.window.workspace.editor;
        if !editor.document().is_modified() || editor.selection().len() != nodes {
            return Err("the drag did not move the selection".into());
        }
        self.command(&edit::UNDO);
        Ok(Timings::of(times))
    }

    /// Returns the nodes nearest to the middle, nearest first, and the first one's screen position.
    fn central_nodes(&self, count: usize) -> Outcome<(Vec<Element>, Pos2)> {
        let workspace = &self.window.workspace;
        let (page, camera) = (workspace.editor.page(), workspace.canvas.camera());
        let middle = camera.view().visible.centre();
        let placed = page.names().filter_map(|(node, _)| Some((node, position(page, node)?)));
        let mut nodes: Vec<_> = placed.collect();
        nodes.sort_by(|a, b| a.1.distance(middle).total_cmp(&b.1.distance(middle)));
        let first = camera.on_screen(nodes.first().ok_or("the net is empty")?.1);
        Ok((nodes.into_iter().take(count).map(|(node, _)| node).collect(), first))
    }

    /// Starts the run in Play mode, either animated or flat out.
    pub fn play(&mut self, flat_out: bool) {
        self.command(if flat_out { &play::FLAT_OUT } else { &play::USUAL_SPEED });
        if !self.player().is_some_and(Player::is_playing) {
            self.command(&play::PLAY_OR_PAUSE);
        }
    }

    pub fn pause(&mut self) -> Outcome<()> {
        self.window.workspace.play.pause();
        self.wait_until(|driver| driver.player().is_some_and(Player::is_settled))
    }

    /// Runs flat out to the given step, in Play mode.
    pub fn run_to(&mut self, steps: u64) -> Outcome<()> {
        let player = self.window.workspace.play.player_mut().ok_or("there is no run")?;
        player.run_until(Goal::Steps(steps));
        self.wait_until(|driver| !driver.player().is_some_and(Player::is_playing))?;
        let arrived = self.player().is_some_and(|player| player.steps() >= steps);
        if arrived { Ok(()) } else { Err(format!("the run ended before step {steps}").into()) }
    }

    /// Plays for a few seconds with the pointer on the canvas, and pauses.
    pub fn watch(&mut self, flat_out: bool) -> Outcome<Timings> {
        let steps = |driver: &Self| driver.player().map(Player::steps);
        let before = steps(self);
        self.send(Event::PointerMoved(self.window.workspace.central_rect().center()));
        self.play(flat_out);
        let times = (0..FRAMES).map(|_| self.frame()).collect();
        self.pause()?;
        if steps(self) > before { Ok(Timings::of(times)) } else { Err("nothing fired".into()) }
    }

    /// Types a longer inscription for an arc near the middle of the canvas, and undoes it. Returns
    /// the frame times, and for each key the wall time until its diagnostics were on the screen.
    pub fn retype_inscription(&mut self, text: &str) -> Outcome<(Timings, Timings)> {
        let (near, _) = self.central_nodes(usize::MAX)?;
        let page = self.window.workspace.editor.page();
        let inscribed = |node: &Element| {
            let mut arcs = page.arcs.iter().filter(|(_, arc)| !arc.inscription.is_empty());
            arcs.find(|(_, arc)| Element::Transition(arc.transition) == *node)
        };
        let (&id, arc) = near.iter().find_map(inscribed).ok_or("no arc has an inscription")?;
        let site = Site::Element(PageId::Top, Element::Arc(id), Field::Inscription);
        let span = Some(0..arc.inscription.len());
        self.window.workspace.go_to(&Diagnostic { span, ..Diagnostic::error(site, "") });
        self.settle()?;

        let (mut frames, mut verdicts) = (Vec::new(), Vec::new());
        for letter in text.chars() {
            self.send(Event::Text(letter.into()));
            let (pressed, first) = (Instant::now(), frames.len());
            frames.push(self.frame());
            while !self.window.workspace.checker.is_current() {
                frames.push(self.frame());
            }
            // The diagnostics may have arrived too late to be drawn in the last frame.
            frames.push(self.frame());
            verdicts.push(pressed.elapsed());
            frames.extend((frames.len()..first + FRAMES_PER_KEY).map(|_| self.frame()));
        }
        if self.window.workspace.editor.page().arcs[&id].inscription != text {
            return Err("the typing did not reach the inscription".into());
        }
        let (key, modifiers) = (Key::Enter, Modifiers::NONE);
        self.send(Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers });
        self.settle()?;
        self.command(&edit::UNDO);
        Ok((Timings::of(frames), Timings::of(verdicts)))
    }
}
