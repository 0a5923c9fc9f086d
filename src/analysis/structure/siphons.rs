//! Minimal siphons and traps, and Commoner's condition (Commoner, "Deadlocks in Petri Nets", 1972).
//! A trap is a siphon of the reversed net, so one backtracking search finds both.

use super::pt_net::Transition;
use super::results::StructuralResult;
use super::{Class, Minimal, PtNet, Truncation, WorkBudget};
use crate::analysis::Failure;

const MAX_SETS: usize = 5000;

#[derive(Debug)]
pub struct Siphons {
    pub siphons: Minimal<Siphon>,
    pub traps: Minimal<Vec<usize>>,
    pub commoner: Commoner,
}

#[derive(Debug)]
pub struct Siphon {
    pub places: Vec<usize>,
    /// The largest trap within the siphon, which may be empty.
    pub trap: Vec<usize>,
    /// The transitions that need one of its tokens.
    consumers: Vec<usize>,
}

/// Whether every siphon contains a marked trap, and what follows with time ignored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Commoner {
    pub holds: Option<bool>,
    /// Whether every binding is live.
    pub live: Option<bool>,
    pub deadlock_free: Option<bool>,
}

/// A closure condition on sets of places: each transition with a trigger in the set must also have
/// a support in it. For a siphon, the triggers are a transition's outputs and the supports its
/// inputs. For a trap they are swapped.
struct ClosureRule {
    triggers: Vec<Vec<usize>>,
    supports: Vec<Vec<usize>>,
    triggered_by: Vec<Vec<usize>>,
    supported_by: Vec<Vec<usize>>,
    /// Scratch space, all false or zero between calls.
    inside: Vec<bool>,
    supports_inside: Vec<u32>,
}

impl ClosureRule {
    fn new(net: &PtNet, ends: impl Fn(&Transition) -> (Vec<usize>, Vec<usize>)) -> Self {
        let (triggers, supports): (Vec<_>, Vec<_>) = net.transitions.iter().map(ends).unzip();
        let by_place = |lists: &[Vec<usize>]| {
            let mut by_place = vec![Vec::new(); net.places.len()];
            for (t, places) in lists.iter().enumerate() {
                places.iter().for_each(|&p| by_place[p].push(t));
            }
            by_place
        };
        Self {
            triggered_by: by_place(&triggers),
            supported_by: by_place(&supports),
            inside: vec![false; net.places.len()],
            supports_inside: vec![0; triggers.len()],
            triggers,
            supports,
        }
    }

    /// Returns the largest closed subset of `set`.
    fn largest_closed(&mut self, set: &[usize], work: &mut WorkBudget) -> Vec<usize> {
        for &p in set {
            work.spent += 1 + self.supported_by[p].len() + self.triggered_by[p].len();
            self.inside[p] = true;
            self.supported_by[p].iter().for_each(|&t| self.supports_inside[t] += 1);
        }
        let is_open =
            |p: &usize| self.triggered_by[*p].iter().any(|&t| self.supports_inside[t] == 0);
        let mut leaving: Vec<_> = set.iter().copied().filter(is_open).collect();
        while let Some(p) = leaving.pop() {
            if std::mem::take(&mut self.inside[p]) {
                for &t in &self.supported_by[p] {
                    self.supports_inside[t] -= 1;
                    if self.supports_inside[t] == 0 {
                        leaving.extend(&self.triggers[t]);
                    }
                }
            }
        }
        let left: Vec<_> =
            set.iter().copied().filter(|&p| std::mem::take(&mut self.inside[p])).collect();
        left.iter().flat_map(|&p| &self.supported_by[p]).for_each(|&t| self.supports_inside[t] = 0);
        left
    }

    /// Adds each place that is the only support left for some transition. Returns the options of
    /// the unsupported transition that has the fewest, or `None` if the set is now closed.
    fn propagate(
        &mut self,
        chosen: &mut Vec<usize>,
        allowed: &[bool],
        work: &mut WorkBudget,
    ) -> Option<Vec<usize>> {
        chosen.iter().for_each(|&p| self.inside[p] = true);
        let (mut next, mut open) = (0, Vec::new());
        while let Some(&p) = chosen.get(next) {
            next += 1;
            for &t in &self.triggered_by[p] {
                work.spent += 1 + self.supports[t].len();
                let mut options = self.supports[t].iter().filter(|&&q| allowed[q]);
                match (options.next(), options.next()) {
                    (Some(&only), None) if self.inside[only] => {}
                    (Some(&only), None) => {
                        self.inside[only] = true;
                        chosen.push(only);
                    }
                    _ => open.push(t),
                }
            }
        }
        let options = |t: usize| self.supports[t].iter().copied().filter(|&q| allowed[q]);
        open.retain(|&t| !options(t).any(|q| self.inside[q]));
        chosen.iter().for_each(|&p| self.inside[p] = false);
        open.into_iter().min_by_key(|&t| options(t).count()).map(|t| options(t).collect())
    }

    /// Finds the minimal closed sets. Each branch excludes the choices of the earlier ones, so no
    /// set is visited twice.
    fn minimal(&mut self, work: &mut WorkBudget) -> Result<Minimal<Vec<usize>>, Failure> {
        struct Branch {
            chosen: Vec<usize>,
            options: Vec<usize>,
            tried: usize,
        }
        let all: Vec<_> = (0..self.inside.len()).collect();
        let (options, mut allowed) = (self.largest_closed(&all, work), vec![false; all.len()]);
        options.iter().for_each(|&p| allowed[p] = true);
        let mut stack = vec![Branch { chosen: Vec::new(), options, tried: 0 }];
        let mut sets = Minimal { found: Vec::new(), truncation: None };
        'search: while let Some(top) = stack.last_mut() {
            if let Some(&previous) = top.options[..top.tried].last() {
                allowed[previous] = false;
            }
            let Some(&p) = top.options.get(top.tried) else {
                top.options.iter().for_each(|&p| allowed[p] = true);
                stack.pop();
                continue;
            };
            if work.is_exhausted()? || sets.found.len() >= MAX_SETS {
                sets.truncation = Some(Truncation::WorkLimit);
                break;
            }
            top.tried += 1;
            let mut chosen = [&top.chosen[..], &[p]].concat();
            match self.propagate(&mut chosen, &allowed, work) {
                Some(options) if options.is_empty() => {}
                Some(options) => {
                    if self.largest_closed(&chosen, work).is_empty() {
                        stack.push(Branch { chosen, options, tried: 0 });
                    }
                }
                None => {
                    for i in 0..chosen.len() {
                        if work.is_exhausted()? {
                            sets.truncation = Some(Truncation::WorkLimit);
                            break 'search;
                        }
                        let rest = [&chosen[..i], &chosen[i + 1..]].concat();
                        if !self.largest_closed(&rest, work).is_empty() {
                            continue 'search;
                        }
                    }
                    chosen.sort_unstable();
                    sets.found.push(chosen);
                }
            }
        }
        sets.found.sort();
        Ok(sets)
    }
}

impl Siphons {
    pub(super) fn new<'a>(net: &PtNet, work: impl Fn() -> WorkBudget<'a>) -> Result<Self, Failure> {
        let pre = |t: &Transition| Vec::from_iter(t.pre.keys().copied());
        let post = |t: &Transition| Vec::from_iter(t.post.keys().copied());
        let mut siphon_rule = ClosureRule::new(net, |t| (post(t), pre(t)));
        let mut trap_rule =
            ClosureRule::new(net, |t| ([pre(t), t.resets.clone()].concat(), post(t)));
        let traps = trap_rule.minimal(&mut work())?;
        let Minimal { found, truncation: cut } = siphon_rule.minimal(&mut work())?;
        let siphon = |places: Vec<usize>| {
            let mut consumers: Vec<_> =
                places.iter().flat_map(|&p| &siphon_rule.supported_by[p]).copied().collect();
            consumers.sort_unstable();
            consumers.dedup();
            Siphon { trap: trap_rule.largest_closed(&places, &mut work()), places, consumers }
        };
        let siphons = Minimal { found: found.into_iter().map(siphon).collect(), truncation: cut };
        Ok(Self { commoner: Commoner::new(net, &siphons), siphons, traps })
    }

    pub(super) fn verdict(&self, net: &PtNet) -> StructuralResult {
        let Commoner { holds, live, deadlock_free } = self.commoner;
        let counterexample = self.siphons.found.iter().find(|siphon| siphon.is_at_risk(net));
        let places = counterexample.map_or(&[][..], |siphon| &siphon.places);
        let premise = match holds {
            Some(true) => "Every siphon contains a marked trap.".into(),
            Some(false) => format!("The siphon of {} has no marked trap.", net.place_names(places)),
            None => "Every siphon found contains a marked trap, but there may be more.".into(),
        };
        let conclusion = match (holds, live, deadlock_free) {
            (_, Some(true), _) => "The net is extended free choice, so it is live.",
            (_, Some(false), _) if net.extensions.colours => {
                "Here it follows that not every binding is live."
            }
            (_, Some(false), _) => "Here it follows that the net is not live.",
            (_, _, Some(true)) => "So the net cannot deadlock. Whether it is live does not follow.",
            (Some(true), ..) => {
                "That rules out deadlock only if there are transitions, all weights are 1, and no inhibitor arc, capacity or failing binding can block them."
            }
            (Some(false), ..) => {
                "It may run empty, but that disproves liveness only in an extended free-choice net without capacities or priorities."
            }
            (None, ..) => "Nothing follows.",
        };
        StructuralResult::new("Commoner's condition", format!("{premise} {conclusion}"))
            .answer(holds)
            .at(net, places, &[])
    }
}

impl Commoner {
    fn new(net: &PtNet, siphons: &Minimal<Siphon>) -> Self {
        let at_risk = || siphons.found.iter().filter(|siphon| siphon.is_at_risk(net));
        let holds = match at_risk().next() {
            Some(_) => Some(false),
            None => siphons.truncation.is_none().then_some(true),
        };
        let decides_liveness = net.extensions.is_plain()
            && net.without_bindings.is_empty()
            && !net.transitions.is_empty()
            && Class::ExtendedFreeChoice.violation(net).is_none();
        let starts_empty = at_risk().any(|siphon| !net.is_marked(&siphon.places));
        // With unit weights, each transition has an empty input in a dead marking, and those form a
        // siphon.
        let has_unit_inputs = net.transitions.iter().flat_map(|t| t.pre.values()).all(|&n| n == 1);
        let excludes_deadlock =
            has_unit_inputs && !net.extensions.can_block() && !net.transitions.is_empty();
        Self {
            holds,
            live: if starts_empty {
                Some(false)
            } else if decides_liveness {
                holds
            } else {
                None
            },
            deadlock_free: holds.filter(|&holds| holds && excludes_deadlock),
        }
    }
}

impl Siphon {
    /// Whether the siphon may run empty and disable something. A place that no transition needs is
    /// a siphon too, but disables nothing.
    fn is_at_risk(&self, net: &PtNet) -> bool {
        !self.consumers.is_empty() && !net.is_marked(&self.trap)
    }

    pub(super) fn result(&self, net: &PtNet) -> StructuralResult {
        let consumers = net.transition_names(&self.consumers);
        let meaning = match (net.is_marked(&self.places), net.is_marked(&self.trap)) {
            _ if self.consumers.is_empty() => "No transition needs or fills this place.".into(),
            (false, _) => format!("Empty, and it stays empty: {consumers} can never fire."),
            (true, false) => {
                format!(
                    "Marked, but has no marked trap. If it runs empty, {consumers} can never fire again."
                )
            }
            _ if self.trap == self.places => {
                "Marked, and a trap too, so it never runs empty.".into()
            }
            _ => format!(
                "Never runs empty: it has the marked trap of {}.",
                net.place_names(&self.trap)
            ),
        };
        StructuralResult::new(net.format_set(&self.places), meaning).at(net, &self.places, &[])
    }
}

pub(super) fn trap_result(net: &PtNet, places: &[usize]) -> StructuralResult {
    let meaning = if net.is_marked(places) {
        "Marked, so it always keeps a token."
    } else {
        "Empty at first. Once a token enters, it always keeps one."
    };
    StructuralResult::new(net.format_set(places), meaning).at(net, places, &[])
}

impl PtNet {
    /// Whether any of the places is initially marked.
    pub fn is_marked(&self, places: &[usize]) -> bool {
        places.iter().any(|&p| self.places[p].initial > 0)
    }

    fn format_set(&self, places: &[usize]) -> String {
        let names: Vec<_> = places.iter().map(|&p| self.places[p].name.as_str()).collect();
        format!("{{{}}}", names.join(", "))
    }
}
