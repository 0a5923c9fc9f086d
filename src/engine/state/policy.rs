//! Who fires among the bindings whose turn it is.

use std::cmp::Ordering;

use super::needs::Test;
use super::{Lottery, State};
use crate::engine::index::Slot;
use crate::engine::model::{Arbiter, Model};
use crate::engine::{RunError, TransitionIx};

/// A binding to fire, and the timer it spends if that is not simply the oldest due.
pub type Turn = (TransitionIx, Slot, Option<u64>);

impl State {
    /// `None` if nothing fires before the clock moves.
    #[inline]
    pub(in crate::engine) fn next_turn(&mut self, model: &Model) -> Result<Option<Turn>, RunError> {
        if !self.commitments.is_empty()
            && let Some(turn) = self.next_commitment(model)?
        {
            return Ok(Some(turn));
        }
        let Some(rank) = self.ranks.first() else {
            self.kept_waiting.clear();
            return Ok(None);
        };
        match &model.arbiter {
            Arbiter::Supervisor { .. } => self.supervise(model),
            Arbiter::OldestFirst if !self.has_pool_due(model, rank) => {
                self.oldest(model, rank).map(Some)
            }
            _ => Ok(Some(self.draw(model, rank))),
        }
    }

    /// At random, by weight.
    #[inline]
    pub(super) fn draw(&mut self, model: &Model, rank: usize) -> Turn {
        let (lottery, seats) = (&self.ranks.lotteries[rank], &model.ranks[rank]);
        let t = match &mut self.referees[..] {
            [only] => seats[lottery.draw(only)],
            referees => {
                let first = &model.transitions[seats[lottery.draw(&mut self.usher)]];
                seats[lottery.draw_beside(
                    first.seat,
                    first.block_bits,
                    &mut referees[first.part.get()],
                )]
            }
        };
        let state = &mut self.transitions[t];
        (t, Slot::new(state.lottery.draw(&mut state.random)), None)
    }

    /// The transition that fires next at this instant, where that can be told cheaply.
    pub(in crate::engine) fn foresee(&self, model: &Model) -> Option<TransitionIx> {
        if let Some((t, ..)) = self.commitments.front() {
            return Some(*t);
        }
        let rank = self.ranks.first()?;
        let lottery = &self.ranks.lotteries[rank];
        let drawn = match model.arbiter {
            Arbiter::Random => true,
            // It may choose to wait.
            Arbiter::Supervisor { .. } => self.has_pool_due(model, rank),
            _ => lottery.entrants().nth(1).is_none(),
        };
        let seats = &model.ranks[rank];
        let first = &model.transitions[seats[lottery.draw(&mut self.usher.clone())]];
        let referee = &mut self.referees[first.part].clone();
        drawn.then(|| seats[lottery.draw_beside(first.seat, first.block_bits, referee)])
    }

    /// The bindings of a rank that can fire now, with their weights.
    pub(super) fn contenders(
        &self,
        model: &Model,
        rank: usize,
    ) -> impl Iterator<Item = (TransitionIx, Slot, f64)> {
        self.ranks.lotteries[rank].entrants().flat_map(move |seat| {
            let t = model.ranks[rank][seat];
            let lottery = &self.transitions[t].lottery;
            lottery.entrants().map(move |slot| (t, Slot::new(slot), lottery.weight(slot)))
        })
    }

    /// An exponential timer runs out alone, and its rates decide the binding: there is no conflict.
    pub(in crate::engine) fn has_pool_due(&self, model: &Model, rank: usize) -> bool {
        self.ranks.lotteries[rank]
            .entrants()
            .any(|seat| model.transitions[model.ranks[rank][seat]].is_pooled())
    }

    /// The first committed binding that is still enabled.
    pub(super) fn next_commitment(&mut self, model: &Model) -> Result<Option<Turn>, RunError> {
        while let Some((t, binding, timer)) = self.commitments.pop_front() {
            let Some(slot) = self.transitions[t].slot_of(&binding) else { continue };
            let state = &self.transitions[t];
            let has_turn = match timer {
                Some(serial) => state.candidates[slot].timers.contains_key(&serial),
                None => state.lottery.weight(slot.get()) > 0.0,
            };
            if has_turn && self.examine(model, t, slot, state.gate_degree)?.0 > 0 {
                return Ok(Some((t, slot, timer)));
            }
        }
        Ok(None)
    }

    /// The binding whose oldest token has been ready longest; then the next oldest decides, and so
    /// on, and at last the weights.
    fn oldest(&mut self, model: &Model, rank: usize) -> Result<Turn, RunError> {
        let (mut best, mut tied) = (Vec::new(), Vec::new());
        for (t, slot, weight) in self.contenders(model, rank).collect::<Vec<_>>() {
            let (_, shifting) = self.examine(model, t, slot, 1)?;
            let state = &self.transitions[t];
            let needs = state.gate.iter().chain(&state.candidates[slot].needs).chain(&shifting);
            let taken = needs.filter(|need| matches!(need.test, Test::Tokens { take: 1.., .. }));
            let mut times: Vec<_> =
                taken.filter_map(|need| self.facts.marking.ready_since(need.cell)).collect();
            times.sort_by(f64::total_cmp);
            times.push(f64::INFINITY);
            match times.partial_cmp(&best).filter(|_| !tied.is_empty()) {
                Some(Ordering::Greater) => continue,
                Some(Ordering::Equal) => {}
                _ => (best, tied) = (times, Vec::new()),
            }
            tied.push((t, slot, weight));
        }
        let mut lottery = Lottery::default();
        tied.iter().enumerate().for_each(|(seat, (.., weight))| lottery.set(seat, *weight));
        let (t, slot, _) = tied[lottery.draw(&mut self.referees[0])];
        Ok((t, slot, None))
    }
}
