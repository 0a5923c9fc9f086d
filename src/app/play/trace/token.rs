//! Follows one token: its route is listed, and highlighted on the canvas.

use std::sync::Arc;

use egui::{Rect, ScrollArea, Ui, UiBuilder, vec2};

use super::{
    LINE, TEXT, ThrottledQuery, TraceAction, body_font, caption, header, line, placeholder,
    present, write,
};
use crate::app::theme::{self, colours};
use crate::drawing::Emphasis;
use crate::engine::{Describer, InstanceIx, Model};
use crate::net::Element;
use crate::playback::{Player, containing_instance};
use crate::text::{TimeFormat, short_time, shorten_reals};
use crate::trace::{Leg, Route, RouteEnd, TokenLocation, TokenPick, TokenQuery};

/// A token is followed this many moves back and on from where it was chosen.
const REACH: u64 = 4000;
/// The most equal tokens, and the most places, that are offered.
const EQUALS: u64 = 3;
const PLACES: usize = 200;
const RULE: &str = "A firing passes a token on to the output that returns it to its place; failing \
    that, to one of equal value, to one that contains it or is part of it, or else to the next \
    output in the order of the arcs, plain to plain and coloured to coloured. With no output left, \
    it is consumed. Of equal tokens, the first to be ready is the first to leave.";

#[derive(Default)]
pub struct TokenView {
    sought: Option<TokenQuery>,
    /// The route, and whether the run goes on beyond the replayed window.
    route: ThrottledQuery<TokenQuery, Option<(Route, bool)>>,
    shown: Option<Arc<Option<(Route, bool)>>>,
}

impl TokenView {
    pub fn follow(&mut self, sought: TokenQuery) {
        *self = Self { sought: Some(sought), ..Self::default() };
    }

    pub fn highlights(&mut self, model: &Model, open: InstanceIx) -> Vec<(Element, Emphasis)> {
        let shown = self.shown.take();
        let Some(Some((route, _))) = shown.as_deref() else { return Vec::new() };
        let mut elements = Vec::new();
        let mut inside = Vec::new();
        for (index, leg) in route.legs.iter().enumerate() {
            match leg.location {
                TokenLocation::Place(p, _) => inside.push(p),
                TokenLocation::Transition { transition, .. } => {
                    let transition = &model.transitions[transition];
                    if transition.instance == open {
                        elements.push(Element::Transition(transition.id));
                        let arcs = route.legs[index..].iter().take(2).filter_map(|leg| leg.arc);
                        elements.extend(arcs.map(Element::Arc));
                    } else {
                        elements.extend(
                            containing_instance(model, open, transition.instance)
                                .map(Element::Instance),
                        );
                    }
                }
            }
        }
        let places = model.instances[open].places.iter().filter(|(_, p)| inside.contains(p));
        elements.extend(places.map(|(&id, _)| Element::Place(id)));
        let once: rustc_hash::FxHashSet<_> = elements.into_iter().collect();
        once.into_iter().map(|element| (element, Emphasis::Selected)).collect()
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        wording: Describer,
        player: &mut Player,
    ) -> Option<TraceAction> {
        let (mut strip, rest) = header(ui);
        let ui = &mut ui.new_child(UiBuilder::new().max_rect(rest));
        if self.sought.is_some() && strip.button("Choose another").clicked() {
            self.sought = None;
        }
        let rule = strip.button("Which output is it?");
        egui::Popup::from_toggle_button_response(&rule).width(360.0).show(|ui| ui.label(RULE));
        let Some(sought) = self.sought.clone() else {
            caption(&mut strip, "Choose a token to follow, here or in a row of the table.");
            return token_buttons(ui, wording, player).map(TraceAction::Follow);
        };
        let answer = self.route.ask(ui, player, sought.clone(), move |run| {
            let end = sought.moves + REACH;
            let history = run.token_history(sought.moves.saturating_sub(REACH)..end);
            let route = history.route(&sought).filter(|_| sought.moves <= run.length())?;
            Some((route, end < run.length()))
        })?;
        self.shown = Some(Arc::clone(&answer));
        let Some((route, cut)) = &*answer else {
            placeholder(ui, "That token is not in this run. Choose another.");
            return None;
        };
        let timed = player.is_timed();
        caption(&mut strip, &summary(route, *cut, timed));
        list(ui, wording, route, present(player), timed)
    }
}

fn token_buttons(ui: &mut Ui, wording: Describer, player: &Player) -> Option<TokenQuery> {
    let state = player.state()?;
    let marked =
        wording.model.place_indices().zip(&state.places).filter(|(_, place)| place.count > 0);
    if state.places.iter().all(|place| place.count == 0) {
        placeholder(ui, "No place holds a token just now.");
    }
    let mut chosen = None;
    let buttons = |ui: &mut Ui| {
        for (place, tokens) in marked.take(PLACES) {
            for (index, group) in tokens.groups.iter().enumerate() {
                let equal =
                    || tokens.groups.iter().enumerate().filter(|(_, g)| g.value == group.value);
                let before: u64 = equal().filter(|(i, _)| *i < index).map(|(_, g)| g.count).sum();
                let several = group.count > 1 || equal().count() > 1;
                for ahead in before..(before + group.count).min(EQUALS) {
                    let number = if several { format!(" #{}", ahead + 1) } else { String::new() };
                    if ui
                        .button(shorten_reals(&wording.tokens_at(place, &group.value, 1)) + &number)
                        .clicked()
                    {
                        let moves = state.moves;
                        let value = group.value.clone();
                        chosen = Some(TokenQuery {
                            moves,
                            place,
                            value,
                            which: TokenPick::Behind(ahead),
                        });
                    }
                }
            }
        }
    };
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| ui.horizontal_wrapped(buttons));
    chosen
}

fn summary(route: &Route, cut: bool, timed: bool) -> String {
    let spent = |waiting: bool| {
        let legs = route
            .legs
            .iter()
            .filter(|leg| matches!(leg.location, TokenLocation::Place(..)) == waiting);
        short_time(legs.fold(0.0, |sum, leg| sum + (leg.to - leg.from)))
    };
    let times = format!("It spent {} in places and {} in transitions. ", spent(true), spent(false));
    let fate = match route.end {
        RouteEnd::Consumed => "The last firing consumed it.",
        RouteEnd::Remains if cut => "Its route goes on beyond this list.",
        RouteEnd::Remains => "It is still in the net.",
    };
    let past = if route.began_earlier { " Its route began before this list." } else { "" };
    format!("{}{fate}{past}", if timed { &times } else { "" })
}

fn list(
    ui: &mut Ui,
    wording: Describer,
    route: &Route,
    now: u64,
    timed: bool,
) -> Option<TraceAction> {
    let current = route.legs.partition_point(|leg| leg.moves <= now);
    let times = TimeFormat::among(route.legs.iter().map(|leg| leg.from));
    let length = |leg: &Leg| leg.to - leg.from;
    let longest = route.legs.iter().map(length).fold(f64::MIN_POSITIVE, f64::max);
    let colours = colours(ui);
    let mut request = None;
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical().auto_shrink(false).show_rows(ui, LINE, route.legs.len(), |ui, range| {
        for (index, leg) in route.legs.iter().enumerate().skip(range.start).take(range.len()) {
            let (_, rect) = ui.allocate_space(vec2(ui.available_width(), LINE));
            let part = |from: f32, to: f32| {
                Rect::from_x_y_ranges(
                    rect.left() + 24.0 + from * rect.width()..=rect.left() + to * rect.width(),
                    rect.y_range(),
                )
            };
            let span = short_time(length(leg));
            let (name, what) = match &leg.location {
                TokenLocation::Place(p, value) => {
                    (shorten_reals(&wording.tokens_at(*p, value, 1)), format!("waits {span}"))
                }
                TokenLocation::Transition { transition, interrupted } => (
                    wording.transition(*transition),
                    match interrupted {
                        true => format!("interrupted after {span}"),
                        false if length(leg) > 0.0 => format!("held for {span}"),
                        false => "fires".into(),
                    },
                ),
            };
            if line(ui, rect, index, &format!("{name} {what}"), index + 1 == current).clicked() {
                request = Some(TraceAction::Jump(leg.moves));
            }
            let ink = if leg.moves <= now { colours.text } else { colours.faint };
            let mark = rect.left_center() + vec2(13.0, 0.0);
            let in_place = matches!(leg.location, TokenLocation::Place(..));
            if in_place {
                ui.painter().circle_stroke(mark, 6.0, (1.5, ink))
            } else {
                ui.painter().rect_filled(Rect::from_center_size(mark, vec2(5.0, 14.0)), 1, ink)
            };
            write(
                ui,
                part(0.0, 0.32),
                &name,
                if in_place { theme::semibold(TEXT) } else { body_font() },
                ink,
            );
            if timed {
                write(
                    ui,
                    part(0.3, 0.47),
                    &format!("at {}", times.write(leg.from)),
                    body_font(),
                    ink,
                );
                write(ui, part(0.45, 0.68), &what, body_font(), ink);
                let mut bar = part(0.66, 0.98).shrink2(vec2(0.0, 6.0));
                bar.set_width(bar.width() * (length(leg) / longest) as f32);
                ui.painter().rect_filled(
                    bar,
                    3,
                    if in_place { colours.warning } else { colours.accent },
                );
            }
        }
    });
    request
}
