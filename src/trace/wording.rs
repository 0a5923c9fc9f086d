//! Writes a trace's rows as table cells, and in Jacques and Wainer's notation.

use super::row::{Count, MAX_VECTOR_PLACES, Row};
use crate::engine::{Describer, EventKind, Transfer};
use crate::text::{TimeFormat, shorten_reals};

/// The headings of a trace's table.
pub const COLUMNS: [&str; 7] = ["Step", "Time", "Transition", "Binding", "Event", "Taken", "Put"];

fn verb(kind: EventKind) -> &'static str {
    match kind {
        EventKind::Fired => "fires",
        EventKind::Started { .. } => "starts",
        EventKind::Ended { .. } => "ends",
        EventKind::Interrupted { .. } => "interrupted",
    }
}

impl Describer<'_> {
    /// Returns a row's cell for each of [`COLUMNS`].
    pub fn cells(&self, row: &Row, time: impl Fn(f64) -> String) -> [String; 7] {
        self.cells_with(row, time, str::to_owned)
    }

    /// Returns the same as [`Self::cells`], with values and times shortened for display.
    pub fn brief_cells(&self, row: &Row, times: &TimeFormat) -> [String; 7] {
        self.cells_with(row, |time| times.write(time), shorten_reals)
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
            values(&self.tokens_at(moved.place, &moved.value, moved.count))
                + &stamp.unwrap_or_default()
        };
        let list = |moved: &[Transfer]| moved.iter().map(one).collect::<Vec<_>>().join("; ");
        [
            row.step.to_string(),
            time(event.time),
            self.transition(event.transition),
            values(&self.full_binding(row)),
            verb(event.kind).into(),
            list(&event.taken),
            list(&event.put),
        ]
    }

    fn full_binding(&self, row: &Row) -> String {
        self.model.transitions[row.event.transition].show(&row.event.binding)
    }

    fn is_large(&self) -> bool {
        self.model.places.len() > MAX_VECTOR_PLACES
    }

    /// Returns the line that explains the markings of [`Self::notation`].
    pub fn legend(&self) -> String {
        if self.is_large() {
            return "Places: each line names those that its event touches".into();
        }
        let names: Vec<_> = self.model.place_indices().map(|p| self.place(p)).collect();
        format!("Places: ({})", names.join(", "))
    }

    /// Returns a text such as `(5,3,0)-- t1 ->(2,1,4)`. Coloured tokens are counted, and the
    /// binding tells which of them moved.
    pub fn notation(&self, row: &Row) -> String {
        let marking = |side: fn(&Count) -> u64| {
            let entry = |count: &Count| {
                if self.is_large() {
                    format!("{}:{}", self.place(count.place), side(count))
                } else {
                    side(count).to_string()
                }
            };
            row.counts.iter().map(entry).collect::<Vec<_>>().join(",")
        };
        let mut arrow = self.transition(row.event.transition);
        let binding = self.full_binding(row);
        if !binding.is_empty() {
            arrow += &format!(" <{binding}>");
        }
        if row.event.kind != EventKind::Fired {
            arrow += &format!(" {}", verb(row.event.kind));
        }
        format!("({})-- {arrow} ->({})", marking(|c| c.before), marking(|c| c.after))
    }

    /// Returns the notation, followed by the time if the net has any.
    pub fn line(&self, row: &Row, time: impl Fn(f64) -> String, timed: bool) -> String {
        let notation = self.notation(row);
        if timed { format!("{notation}  at {}", time(row.event.time)) } else { notation }
    }
}
