//! Lists the supervisor's candidate sets with their scores.

use std::sync::Arc;

use crate::app::theme::{self, colours, size};
use crate::app::widgets;
use crate::drawing::{Connector, Overlay};
use crate::engine::{
    Binding, Contender, Deliberation, Describer, InstanceIx, Model, RunError, Simulation,
    TransitionIx,
};
use crate::net::{Net, Policy, Severity};
use crate::playback::{Pick, Player, Reasons, SyncedQuery, Topic};
use crate::text::{TimeFormat, grouped, short_time};
use egui::text::{LayoutJob, TextWrapping};
use egui::{Align2, Frame, Margin, Response, ScrollArea, Sense, Ui, WidgetInfo, vec2};
use rustc_hash::FxHashMap;

/// The most sets that are listed.
const LISTED: usize = 50;
/// The most lines that one set takes, and the most of its members that are highlighted.
const MEMBERS: usize = 8;
const LINE: f32 = 20.0;
const SCORE_COLUMN: f32 = 58.0;

struct SupervisorState {
    deliberation: Result<Deliberation, RunError>,
    time: f64,
    /// The number of members of the last chosen set that have yet to fire.
    committed: usize,
}

impl SupervisorState {
    fn of(run: &mut Simulation, (): &()) -> Self {
        Self { deliberation: run.deliberation(), time: run.time(), committed: run.commitments() }
    }
}

#[derive(Default)]
pub struct CandidateSets {
    asked: SyncedQuery<(), SupervisorState>,
    state: Option<Arc<SupervisorState>>,
    previewed: SyncedQuery<Vec<Topic>, Vec<Reasons>>,
    /// The members of the set under the pointer.
    highlighted: Option<Arc<Vec<Reasons>>>,
}

impl CandidateSets {
    /// Queries the supervisor. Call it once a frame, before [`Self::show`].
    pub fn follow(&mut self, player: &mut Player, net: &Net) {
        let supervised = matches!(net.policy, Policy::Supervisor { .. });
        if supervised && !player.is_fast_forwarding() && player.halt().is_none() {
            self.state = self.asked.ask(player, (), SupervisorState::of);
            self.highlighted = None;
        } else {
            *self = Self::default();
        }
    }

    /// Shows the sets, or nothing if there is no choice to make. Returns whether it showed
    /// anything.
    pub fn show(&mut self, ui: &mut Ui, player: &mut Player, net: &Net) -> bool {
        let Some(state) = self.state.clone() else { return false };
        let playing = player.is_playing();
        let mut head = |title: &str, body: &dyn Fn(&mut Ui)| {
            Frame::new().inner_margin(Margin::symmetric(8, 4)).show(ui, |ui| {
                widgets::heading(ui, title);
                body(ui);
            });
        };
        let deliberation = match &state.deliberation {
            Err(fault) => {
                let show_error = |ui: &mut Ui| {
                    widgets::problem_message(ui, Severity::Error, &fault.to_string(), None)
                };
                head("The supervisor cannot choose", &show_error);
                return true;
            }
            Ok(_) if state.committed > 0 && !playing => {
                let text = format!("It has {} to go before the next choice.", state.committed);
                head("The chosen set is firing", &|ui| widgets::help(ui, &text));
                return true;
            }
            // While playing, a single set is not shown, since it would make the pane flicker.
            Ok(found) if found.sets.len() <= usize::from(playing) => return false,
            Ok(found) => found,
        };
        let count = deliberation.sets.len();
        let title = match count {
            1 => "The supervisor has one set".into(),
            _ => format!("The supervisor weighs {} sets", grouped(count as u64)),
        };
        head(&title, &|ui| widgets::help(ui, "Step takes the best; click to overrule."));

        let model = Arc::clone(player.model());
        let ready = deliberation.contenders.iter().map(|contender| contender.ready_at);
        let times = TimeFormat::among(ready.chain([state.time]));
        let mut pointed_at = None;
        ScrollArea::vertical().id_salt("sets").auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 3.0;
            let best = deliberation.sets[0].1;
            let tied = deliberation.sets.get(1).is_some_and(|(_, second)| *second == best);
            for (set, score) in deliberation.sets.iter().take(LISTED) {
                let members: Vec<_> = set.iter().map(|&i| &deliberation.contenders[i]).collect();
                let mark = (*score == best).then_some(if tied { "tied" } else { "best" });
                let card =
                    Card { members: &members, score: *score, mark, now: state.time, times: &times };
                let response = card.show(ui, &Describer { model: &model, net });
                if response.hovered() || response.has_focus() && pointed_at.is_none() {
                    pointed_at = Some(card.topics());
                }
                match card.present() {
                    present if !present.is_empty() => {
                        if response.clicked() {
                            player.pick(Pick::Together(present));
                        }
                    }
                    _ if mark.is_some() && !tied && response.clicked() => player.step(),
                    _ => drop(response.on_hover_text(
                        "None of these can fire yet. The run waits for them if they score best.",
                    )),
                }
            }
            if count > LISTED {
                let text = format!("{} more score no higher.", grouped((count - LISTED) as u64));
                widgets::help(ui, &text);
            }
        });
        match pointed_at {
            Some(topics) if !playing => {
                self.highlighted = self.previewed.ask(player, topics, |run, topics| {
                    topics.iter().map(|topic| Reasons::of(run, topic)).collect()
                });
            }
            _ => self.previewed.forget(),
        }
        true
    }

    pub fn highlight(&self, model: &Model, open: InstanceIx, overlay: &mut Overlay) {
        let first = overlay.moving_tokens.len();
        for reasons in self.highlighted.iter().flat_map(|highlighted| highlighted.iter()) {
            reasons.highlight(0, model, open, overlay);
        }
        // Two bindings of one transition would put their tokens on the same spot.
        let mut groups_by_way: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for traveller in &mut overlay.moving_tokens[first..] {
            if let Connector::Arc(arc) = traveller.connector {
                groups_by_way.entry(arc).or_default().push(&mut traveller.fraction);
            }
        }
        for groups in groups_by_way.into_values() {
            let gap = 1.0 / (groups.len() + 1) as f32;
            groups.into_iter().zip(1u8..).for_each(|(at, place)| *at = gap * f32::from(place));
        }
    }

    #[cfg(test)]
    pub fn is_awaited(&self) -> bool {
        self.asked.is_awaited() || self.previewed.is_awaited()
    }
}

/// One set: its score on the left, and a line for each member.
struct Card<'a> {
    members: &'a [&'a Contender],
    score: f64,
    /// The word "best" or "tied", if the set has the top score.
    mark: Option<&'static str>,
    now: f64,
    times: &'a TimeFormat,
}

impl Card<'_> {
    fn present(&self) -> Vec<(TransitionIx, Binding)> {
        let present = self.members.iter().filter(|member| member.ready_at == self.now);
        present.map(|member| (member.transition, member.binding.clone())).collect()
    }

    fn topics(&self) -> Vec<Topic> {
        let topic = |member: &&Contender| Topic {
            binding: Some(member.binding.clone()),
            ..Topic::transition(member.transition, true)
        };
        self.members.iter().take(MEMBERS).map(topic).collect()
    }

    /// Each member's name, with its time if it is still to come.
    fn lines(&self, describer: &Describer) -> Vec<(String, Option<String>)> {
        let shown = if self.members.len() > MEMBERS { MEMBERS - 1 } else { self.members.len() };
        let line = |member: &&Contender| {
            let time = (member.ready_at > self.now)
                .then(|| format!("at {}", self.times.write(member.ready_at)));
            (describer.firing_name(member.transition, &member.binding), time)
        };
        let rest = self.members.len() - shown;
        let rest = (rest > 0).then(|| (format!("and {rest} more"), None));
        self.members[..shown].iter().map(line).chain(rest).collect()
    }

    fn show(&self, ui: &mut Ui, describer: &Describer) -> Response {
        let lines = self.lines(describer);
        let score = short_time(self.score);
        let rows = lines.len().max(if self.mark.is_some() { 2 } else { 1 });
        let extent = vec2(ui.available_width(), LINE * rows as f32 + 8.0);
        let (rect, response) = ui.allocate_exact_size(extent, Sense::click());
        response.widget_info(|| {
            let spoken = lines.iter().map(|(name, time)| match time {
                Some(time) => format!("{name} {time}"),
                None => name.clone(),
            });
            let mark = self.mark.map_or(String::new(), |mark| format!(", {mark}"));
            let name = format!("Score {score}{mark}: {}", spoken.collect::<Vec<_>>().join("; "));
            WidgetInfo::labeled(egui::Role::Button, true, name)
        });

        let colours = colours(ui);
        let painter = ui.painter();
        let (fill, ink) = match self.mark {
            Some(_) => (colours.accent_wash, colours.accent),
            None => (colours.field, colours.text),
        };
        painter.rect_filled(
            rect,
            size::RADIUS,
            if response.hovered() { colours.hover } else { fill },
        );
        let write = |text: &str, row: usize, left: f32, right: f32, font, ink| {
            let mut job = LayoutJob::simple_singleline(text.into(), font, ink);
            job.wrap = TextWrapping::truncate_at_width(right - left);
            let text = painter.layout_job(job);
            let top = rect.top() + 4.0 + LINE * row as f32 + (LINE - text.size().y) / 2.0;
            let elided = text.elided;
            painter.galley(egui::pos2(left, top), text, ink);
            elided
        };
        let left = rect.left() + 8.0;
        let middle = rect.left() + SCORE_COLUMN;
        let small = || theme::regular(size::SMALL_TEXT);
        let mut cut = write(&score, 0, left, middle - 2.0, theme::semibold(size::TEXT), ink);
        write(self.mark.unwrap_or_default(), 1, left, middle, small(), ink);
        for (row, (name, time)) in lines.iter().enumerate() {
            let end = rect.right_top() + vec2(-8.0, 4.0 + LINE * (row as f32 + 0.5));
            let note = time.as_deref().unwrap_or_default();
            let note = painter.text(end, Align2::RIGHT_CENTER, note, small(), colours.warning);
            let ink = if time.is_some() { colours.muted } else { colours.text };
            cut |= write(name, row, middle, note.left() - 4.0, small(), ink);
        }
        widgets::focus_ring(ui, &response);
        if !cut {
            return response;
        }
        let names: Vec<_> = lines.into_iter().map(|(name, _)| name).collect();
        response.on_hover_text(format!("Score {score}\n{}", names.join("\n")))
    }
}
