//! Replays a window of a run with its events recorded, since a run itself stores none.

use std::ops::Range;

use super::replay::Cursor;
use super::run::Run;
use crate::engine::Simulation;
use crate::text::TimeFormat;
use crate::trace::{Gantt, History, Row, Tracer};

pub struct TraceWindow {
    /// The moves that the window covers.
    pub moves: Range<u64>,
    /// The number of moves in the whole run.
    pub length: u64,
    /// The window's start and end in model time, or in steps for a net without time.
    pub span: [f64; 2],
    pub rows: Vec<Row>,
    pub gantt: Gantt,
    /// A format that distinguishes the times of the rows and the bars.
    pub times: TimeFormat,
}

impl Run {
    /// Replays as much of `moves` as the run has.
    pub fn trace_window(&mut self, moves: Range<u64>) -> TraceWindow {
        let length = self.length();
        let start = moves.start.min(self.length());
        let mut cursor = self.cursor_at(start);
        let timed = cursor.simulation.model().is_timed();
        let at = |run: &Simulation| if timed { run.time() } else { run.steps() as f64 };
        let from = at(&cursor.simulation);
        let mut tracer = Tracer::new(&mut cursor.simulation);
        let mut rows = Vec::new();
        let mut gantt = Gantt::default();
        self.retrace(&mut cursor, moves.end, |simulation, moves| {
            rows.extend(tracer.rows(simulation, moves));
            gantt.record(simulation, moves, timed);
        });
        gantt.finish(&cursor.simulation);
        let bars = gantt.lanes.values().flatten().flat_map(|bar| [bar.from, bar.to]);
        TraceWindow {
            times: TimeFormat::among(rows.iter().flat_map(Row::times).chain(bars)),
            moves: start..cursor.moves,
            length,
            span: [from, at(&cursor.simulation)],
            rows,
            gantt,
        }
    }

    pub fn token_history(&mut self, moves: Range<u64>) -> History {
        let mut cursor = self.cursor_at(moves.start.min(self.length()));
        let mut history = History::new(&mut cursor.simulation, cursor.moves);
        self.retrace(&mut cursor, moves.end, |simulation, moves| history.record(simulation, moves));
        history
    }

    fn retrace(&self, cursor: &mut Cursor, end: u64, mut see: impl FnMut(&Simulation, u64)) {
        let end = end.min(self.length());
        while cursor.moves < end && matches!(cursor.follow(self.script()), Ok(Some(_))) {
            see(&cursor.simulation, cursor.moves);
        }
    }
}
