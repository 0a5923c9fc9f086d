//! The enabled bindings, sorted into conflict classes, and the user's selection among them.

use std::sync::Arc;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::{Choice, ConflictAnalysis, Explanation, Simulation, TransitionIx};
use crate::lang::Random;
use crate::net::Timing;
use crate::playback::Pick;
use crate::text::TimeFormat;

/// The most bindings that are listed.
pub const LISTED: usize = 5000;
/// The most transitions that are explained at once when the net is dead.
const MAX_DEAD_REASONS: usize = 100;

#[derive(Default, PartialEq)]
pub struct EnabledBindings {
    pub choices: Vec<Choice>,
    /// Whether there are more than are listed.
    pub more: bool,
    pub lines: Vec<Line>,
    pub time: f64,
    pub times: TimeFormat,
    /// When the clock would next stop, if nothing has to happen first.
    pub next_event: Option<f64>,
    /// If the net is dead, why each transition cannot fire.
    pub dead: Option<Vec<Explanation>>,
    /// The choices that can fire without the clock moving.
    pub at_once: Vec<usize>,
    contest: ConflictAnalysis,
}

/// A line of the list. Each `index` is a position among the choices.
#[derive(Clone, Copy, PartialEq)]
pub enum Line {
    /// The heading of a conflict class of this size.
    Conflict(usize),
    /// The heading of the choices that compete with nothing.
    Free,
    Choice {
        index: usize,
        contested: bool,
        chance: Option<f64>,
    },
    /// The slider for the firing interval of the choice above.
    Moment {
        index: usize,
        contested: bool,
    },
    /// The heading of the transitions that cannot make the next step.
    Others,
    Other(TransitionIx),
}

impl EnabledBindings {
    pub fn of(simulation: &mut Simulation) -> Self {
        let model = Arc::clone(simulation.model());
        let mut choices = simulation.choices(LISTED + 1);
        let enabled: FxHashSet<_> = choices.iter().map(|choice| choice.transition).collect();
        let more = choices.len() > LISTED;
        choices.sort_by(|a, b| (a.transition, &a.binding).cmp(&(b.transition, &b.binding)));
        if more {
            // A transition with very many bindings must not crowd out the others.
            let share = (LISTED / enabled.len()).max(1);
            let mut seen = FxHashMap::default();
            choices
                .retain(|c| *seen.entry(c.transition).and_modify(|n| *n += 1).or_insert(0) < share);
        }
        // A fault here is met again, and reported, when that binding fires.
        let contest = simulation.analyse_conflicts(&choices).unwrap_or_default();
        let time = simulation.time();
        let next = simulation.next_time();
        let known = !contest.classes.is_empty();
        let at_once = (0..choices.len()).filter(|&i| known && choices[i].allows(time)).collect();

        let entry = |index: usize, contested, chance| {
            let choice = &choices[index];
            let timing = &model.transitions[choice.transition].timing;
            let open = matches!(timing, Timing::Interval(..)) && choice.earliest < choice.latest;
            let moment = open.then_some(Line::Moment { index, contested });
            std::iter::once(Line::Choice { index, contested, chance }).chain(moment)
        };
        let mut lines = Vec::new();
        let mut free = vec![true; choices.len()];
        for class in contest.classes.iter().filter(|class| class.members.len() > 1) {
            lines.push(Line::Conflict(class.members.len()));
            for &(index, chance) in &class.members {
                free[index] = false;
                lines.extend(entry(index, true, chance));
            }
        }
        if known && choices.len() > 1 && free.contains(&true) {
            lines.push(Line::Free);
        }
        lines.extend((0..choices.len()).filter(|&i| free[i]).flat_map(|i| entry(i, false, None)));
        let mut others = model.transition_indices().filter(|t| !enabled.contains(t)).peekable();
        lines.extend(others.peek().map(|_| Line::Others));
        lines.extend(others.map(Line::Other));

        let dead = next.is_none().then(|| {
            let transitions = model.transition_indices().take(MAX_DEAD_REASONS);
            transitions.filter_map(|t| simulation.explain(t).ok()).collect()
        });
        let next_event = next.filter(|&next| next > time);
        let moments = choices.iter().flat_map(|c| [c.earliest, c.moment, c.latest]);
        let times = TimeFormat::among(moments.chain([time]).chain(next));
        Self { choices, more, lines, time, times, next_event, dead, at_once, contest }
    }
}

/// The bindings that the user has ticked for the next step, and the moments chosen for them.
#[derive(Default)]
pub struct StepSelection {
    pub bindings: Arc<EnabledBindings>,
    pub ticked: Vec<usize>,
    /// For each choice, whether it could fire together with those ticked.
    fits: Vec<bool>,
    moments: FxHashMap<usize, f64>,
}

impl StepSelection {
    /// Clears the selection if the enabled bindings have changed.
    pub fn follow(&mut self, bindings: Arc<EnabledBindings>) {
        if Arc::ptr_eq(&self.bindings, &bindings) || self.bindings == bindings {
            self.bindings = bindings;
        } else {
            *self = Self { bindings, ..Self::default() };
            self.refit();
        }
    }

    fn refit(&mut self) {
        self.fits = vec![false; self.bindings.choices.len()];
        for index in
            self.bindings.contest.fitting(&self.ticked, self.bindings.at_once.iter().copied())
        {
            self.fits[index] = true;
        }
    }

    pub fn fits(&self, index: usize) -> bool {
        self.fits[index]
    }

    pub fn toggle(&mut self, index: usize) {
        match self.ticked.iter().position(|&ticked| ticked == index) {
            Some(position) => _ = self.ticked.remove(position),
            None => self.ticked.push(index),
        }
        self.refit();
    }

    pub fn moment(&self, index: usize) -> f64 {
        self.moments.get(&index).copied().unwrap_or(self.bindings.choices[index].moment)
    }

    /// Sets the permitted moment that is nearest to `moment`.
    pub fn set_moment(&mut self, index: usize, moment: f64) {
        let choice = &self.bindings.choices[index];
        let moment = moment.min(choice.latest).max(choice.earliest);
        let permitted = [moment, moment.next_down()].into_iter().find(|&m| choice.allows(m));
        self.moments.extend(permitted.map(|moment| (index, moment)));
    }

    pub fn one(&self, index: usize) -> Pick {
        let Choice { transition, binding, .. } = self.bindings.choices[index].clone();
        Pick::One { transition, binding, moment: self.moments.get(&index).copied() }
    }

    pub fn together(&self) -> Pick {
        self.pick(&self.ticked)
    }

    /// The ticked bindings, extended in an order drawn from `seed` until no more fit.
    pub fn maximal(&self, seed: u64) -> Pick {
        let mut others = self.bindings.at_once.clone();
        others.shuffle(&mut Random::seed_from_u64(seed));
        self.pick(&self.bindings.contest.extend(self.ticked.clone(), others))
    }

    fn pick(&self, set: &[usize]) -> Pick {
        let choices = set.iter().map(|&index| &self.bindings.choices[index]);
        Pick::Together(choices.map(|c| (c.transition, c.binding.clone())).collect())
    }
}
