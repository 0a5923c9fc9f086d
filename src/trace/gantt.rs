//! Collects firings and timers as the bars of a Gantt chart, with a lane for each transition.

use std::collections::BTreeMap;

use crate::engine::{ActivityKind, Binding, EventKind, Simulation, TimerChange, TransitionIx};

/// The limit on the unfinished bars of one transition.
const MAX_UNFINISHED: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum BarKind {
    /// A `Hold` firing.
    Firing,
    Interrupted,
    /// A timer that ran out, or is still running.
    Timer,
    Cancelled,
    /// A firing that took no time.
    Instant,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Bar {
    pub kind: BarKind,
    pub binding: Binding,
    pub from: f64,
    pub to: f64,
    /// The number of the move that ended the bar, or `None` if it is still under way.
    pub moves: Option<u64>,
    /// The bar's row within its lane.
    pub level: usize,
}

/// A Gantt chart. Its axis is model time, or steps for a net without time.
#[derive(Clone, Debug, Default)]
pub struct Gantt {
    /// The bars of each transition that has any.
    pub lanes: BTreeMap<TransitionIx, Vec<Bar>>,
}

impl Gantt {
    fn add(
        &mut self,
        t: TransitionIx,
        kind: BarKind,
        binding: &Binding,
        span: [f64; 2],
        moves: Option<u64>,
    ) {
        let [from, to] = span;
        let bar = Bar { kind, binding: binding.clone(), from, to, moves, level: 0 };
        self.lanes.entry(t).or_default().push(bar);
    }

    /// Adds the bars that the last move ended. The simulation must be recording its events.
    pub fn record(&mut self, simulation: &Simulation, moves: u64, timed: bool) {
        let (timers, step) = (simulation.timer_events(), simulation.steps() as f64);
        for event in simulation.events() {
            let spent = timers.iter().find(|timer| {
                timer.transition == event.transition && timer.change == TimerChange::Spent
            });
            let (kind, span) = match (event.kind, spent) {
                (EventKind::Started { .. }, _) => continue,
                _ if !timed => (BarKind::Firing, [step - 1.0, step]),
                // The firing knows the binding, which a pooled timer does not.
                (EventKind::Fired, Some(timer)) => (BarKind::Timer, [timer.started, event.time]),
                (EventKind::Fired, None) => (BarKind::Instant, [event.time; 2]),
                (EventKind::Ended { started }, _) => (BarKind::Firing, [started, event.time]),
                (EventKind::Interrupted { started }, _) => {
                    (BarKind::Interrupted, [started, event.time])
                }
            };
            self.add(event.transition, kind, &event.binding, span, Some(moves));
        }
        for timer in
            timers.iter().filter(|timer| matches!(timer.change, TimerChange::Dropped { .. }))
        {
            let span = [timer.started, timer.time];
            self.add(timer.transition, BarKind::Cancelled, &timer.binding, span, Some(moves));
        }
    }

    /// Adds what is still under way, and stacks the bars that overlap.
    pub fn finish(&mut self, simulation: &Simulation) {
        for t in simulation.model().transition_indices() {
            for activity in simulation.activities(t, MAX_UNFINISHED) {
                let kind = match activity.kind {
                    ActivityKind::Firing { .. } => BarKind::Firing,
                    ActivityKind::Timer { .. } => BarKind::Timer,
                };
                self.add(t, kind, &activity.binding, [activity.started, simulation.time()], None);
            }
        }
        for bars in self.lanes.values_mut() {
            bars.sort_by(|a, b| a.from.total_cmp(&b.from));
            let mut free_from: Vec<f64> = Vec::new();
            for bar in bars {
                bar.level =
                    free_from.iter().position(|&free| free <= bar.from).unwrap_or(free_from.len());
                match free_from.get_mut(bar.level) {
                    Some(free) => *free = bar.to,
                    None => free_from.push(bar.to),
                }
            }
        }
    }
}
