//! A trace in words, and in Jacques and Wainer's notation.

use super::row::{Count, Row, VECTOR_PLACES};
use crate::engine::{EventKind, Model, PlaceIx, Transfer, TransitionIx};
use crate::lang::Value;
use crate::net::{Net, TimeFormat, brief};

#[derive(Clone, Copy)]
pub struct Wording<'a> {
    pub model: &'a Model,
    /// With it, labels stand in for names, as on the canvas.
    pub net: Option<&'a Net>,
}

impl Wording<'_> {
    pub const COLUMNS: [&'static str; 7] =
        ["Step", "Time", "Transition", "Binding", "Event", "Taken", "Put"];

    pub fn place(&self, p: PlaceIx) -> String {
        let name = || self.model.places[p].name.clone();
        self.net.map_or_else(name, |net| self.model.place_title(net, p))
    }

    pub fn transition(&self, t: TransitionIx) -> String {
        let name = || self.model.transitions[t].name.clone();
        self.net.map_or_else(name, |net| self.model.transition_title(net, t))
    }

    pub fn verb(kind: EventKind) -> &'static str {
        match kind {
            EventKind::Fired => "fires",
            EventKind::Started { .. } => "starts",
            EventKind::Ended { .. } => "ends",
            EventKind::Interrupted { .. } => "interrupted",
        }
    }

    /// `None` in a plain place.
    pub fn value(&self, p: PlaceIx, value: &Value) -> Option<String> {
        self.model.places[p].colour.as_ref().map(|colour| colour.show(value))
    }

    /// Such as `Idle`, `3 × Idle` or `Forks: 2`.
    pub fn tokens(&self, p: PlaceIx, value: &Value, count: u64) -> String {
        let times = if count == 1 { String::new() } else { format!("{count} × ") };
        match self.value(p, value) {
            Some(value) => format!("{}: {times}{value}", self.place(p)),
            None => times + &self.place(p),
        }
    }

    pub fn binding(&self, row: &Row) -> String {
        self.model.transitions[row.event.transition].show(&row.event.binding)
    }

    /// Under [`Self::COLUMNS`].
    pub fn cells(&self, row: &Row, time: impl Fn(f64) -> String) -> [String; 7] {
        self.cells_with(row, time, str::to_owned)
    }

    /// As [`Self::cells`], with values and times shortened for the eye.
    pub fn brief_cells(&self, row: &Row, times: &TimeFormat) -> [String; 7] {
        self.cells_with(row, |time| times.write(time), brief)
    }

    fn cells_with(
        &self,
        row: &Row,
        time: impl Fn(f64) -> String,
        values: fn(&str) -> String,
    ) -> [String; 7] {
        let event = &row.event;
        let one = |moved: &Transfer| {
            let stamp =
                (moved.ready_at > event.time).then(|| format!(" @ {}", time(moved.ready_at)));
            values(&self.tokens(moved.place, &moved.value, moved.count))
                + &stamp.unwrap_or_default()
        };
        let list = |moved: &[Transfer]| moved.iter().map(one).collect::<Vec<_>>().join("; ");
        [
            row.step.to_string(),
            time(event.time),
            self.transition(event.transition),
            values(&self.binding(row)),
            Self::verb(event.kind).into(),
            list(&event.taken),
            list(&event.put),
        ]
    }

    fn is_large(&self) -> bool {
        self.model.places.len() > VECTOR_PLACES
    }

    /// How to read the markings of [`Self::notation`].
    pub fn legend(&self) -> String {
        if self.is_large() {
            return "Places: each line names those that its event touches".into();
        }
        let names: Vec<_> = self.model.place_indices().map(|p| self.place(p)).collect();
        format!("Places: ({})", names.join(", "))
    }

    /// Such as `(5,3,0)-- t1 ->(2,1,4)`. Coloured tokens are counted, and the binding tells which
    /// of them moved.
    pub fn notation(&self, row: &Row) -> String {
        let marking = |side: fn(&Count) -> u64| {
            let entry = |count: &Count| match self.is_large() {
                true => format!("{}:{}", self.place(count.place), side(count)),
                false => side(count).to_string(),
            };
            row.counts.iter().map(entry).collect::<Vec<_>>().join(",")
        };
        let (mut arrow, binding) = (self.transition(row.event.transition), self.binding(row));
        if !binding.is_empty() {
            arrow += &format!(" <{binding}>");
        }
        if row.event.kind != EventKind::Fired {
            arrow += &format!(" {}", Self::verb(row.event.kind));
        }
        format!("({})-- {arrow} ->({})", marking(|c| c.before), marking(|c| c.after))
    }

    /// The notation, followed by the time if the net has any.
    pub fn line(&self, row: &Row, time: impl Fn(f64) -> String, timed: bool) -> String {
        let at = timed.then(|| format!("  at {}", time(row.event.time)));
        self.notation(row) + &at.unwrap_or_default()
    }
}
