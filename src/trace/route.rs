//! Follows one token through a run. A net does not say which output of a firing continues which
//! input, so [`MATCHING_RULES`] decides that.

use super::history::{Firing, History, TokenBatch, TokenRange};
use crate::engine::{PlaceIx, TransitionIx};
use crate::lang::Value;
use crate::net::{ArcId, Queue};

/// A firing pairs its inputs with its outputs by each of these rules in turn, and in the order of
/// its arcs. An input left over is consumed, and an output left over is new.
const MATCHING_RULES: [fn(&TokenBatch, &TokenBatch) -> bool; 4] = [
    |a, b| a.place == b.place && a.value == b.value,
    |a, b| a.value != Value::Unit && a.value == b.value,
    |a, b| contains(&a.value, &b.value) || contains(&b.value, &a.value),
    |a, b| (a.value == Value::Unit) == (b.value == Value::Unit),
];

fn contains(whole: &Value, part: &Value) -> bool {
    match whole {
        Value::Product(product) => product.fields.contains(part),
        Value::Tagged(_, tagged) => tagged.1 == *part,
        _ => false,
    }
}

/// Identifies a token by where it was after a number of moves.
#[derive(Clone, Debug, PartialEq)]
pub struct TokenQuery {
    pub moves: u64,
    pub place: PlaceIx,
    pub value: Value,
    pub which: TokenPick,
}

/// Picks one of several equal tokens.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TokenPick {
    /// The token that has this many due to leave before it.
    Behind(u64),
    /// A token that the last move brought.
    Newest,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Route {
    pub legs: Vec<Leg>,
    /// Whether the token existed before the window, so that earlier legs are missing.
    pub began_earlier: bool,
    pub end: RouteEnd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RouteEnd {
    Consumed,
    /// The token is still on its last leg when the window ends.
    Remains,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Leg {
    pub location: TokenLocation,
    /// The arc that led here.
    pub arc: Option<ArcId>,
    /// The number of the move that began the leg.
    pub moves: u64,
    pub from: f64,
    pub to: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TokenLocation {
    Place(PlaceIx, Value),
    Transition { transition: TransitionIx, interrupted: bool },
}

#[derive(Clone, Copy)]
struct Token {
    batch: usize,
    offset: u64,
}

impl TokenRange {
    fn holds(&self, token: Token) -> bool {
        self.batch == token.batch && (self.offset..self.offset + self.count).contains(&token.offset)
    }

    fn split_off(&mut self, count: u64) -> Self {
        let front = Self { count, ..*self };
        self.offset += count;
        self.count -= count;
        front
    }
}

/// Finds the pair whose first range holds `token`, and returns the matching token of the second.
fn partner(
    mut pairs: impl Iterator<Item = (TokenRange, TokenRange)>,
    token: Token,
) -> Option<Token> {
    let (near, far) = pairs.find(|(near, _)| near.holds(token))?;
    Some(Token { batch: far.batch, offset: far.offset + (token.offset - near.offset) })
}

impl History {
    /// Returns the token's whole route in the window, or `None` if there was no such token.
    pub fn route(&self, sought: &TokenQuery) -> Option<Route> {
        let mut token = self.find(sought)?;
        while let Some(earlier) = self.predecessor(token) {
            token = earlier;
        }
        let producer = self.batches[token.batch].producer.map(|(firing, _)| &self.firings[firing]);
        let began_earlier = producer.map_or(self.skipped > 0, |firing| firing.step.is_none());
        let mut legs: Vec<_> = producer.map(|firing| self.leg(firing, None)).into_iter().collect();
        let fate = loop {
            let batch = &self.batches[token.batch];
            let consumer =
                batch.consumers.iter().map(|&firing| &self.firings[firing]).find_map(|firing| {
                    Some((firing, firing.taken.iter().find(|range| range.holds(token))?.arc))
                });
            legs.push(Leg {
                location: TokenLocation::Place(batch.place, batch.value.clone()),
                arc: batch.producer.map(|(_, arc)| arc),
                moves: batch.moves,
                from: batch.arrived,
                to: consumer.map_or(self.now, |(firing, _)| firing.started),
            });
            let Some((firing, arc)) = consumer else { break RouteEnd::Remains };
            legs.push(self.leg(firing, Some(arc)));
            match partner(self.pairs(firing).into_iter(), token) {
                Some(next) => token = next,
                None if firing.ended.is_none() => break RouteEnd::Remains,
                None => break RouteEnd::Consumed,
            }
        };
        Some(Route { legs, began_earlier, end: fate })
    }

    /// Returns the input of the producing firing that became `token`, if there is one.
    fn predecessor(&self, token: Token) -> Option<Token> {
        let (firing, _) = self.batches[token.batch].producer?;
        let pairs = self.pairs(&self.firings[firing]).into_iter();
        partner(pairs.map(|(input, output)| (output, input)), token)
    }

    fn leg(&self, firing: &Firing, arc: Option<ArcId>) -> Leg {
        let Firing { transition, interrupted, moves, started: from, .. } = *firing;
        let stay = TokenLocation::Transition { transition, interrupted };
        Leg { location: stay, arc, moves, from, to: firing.ended.unwrap_or(self.now) }
    }

    fn find(&self, sought: &TokenQuery) -> Option<Token> {
        let fits = |&batch: &usize| {
            let batch = &self.batches[batch];
            (batch.place, &batch.value) == (sought.place, &sought.value)
                && batch.moves <= sought.moves
        };
        let mut batches: Vec<_> = (0..self.batches.len()).filter(fits).collect();
        let TokenPick::Behind(mut ahead) = sought.which else {
            return batches.last().map(|&batch| Token { batch, offset: 0 });
        };
        match self.model.places[sought.place].queue {
            Queue::Any => batches
                .sort_by(|&a, &b| self.batches[a].ready_at.total_cmp(&self.batches[b].ready_at)),
            Queue::Fifo => {}
            Queue::Lifo => batches.reverse(),
        }
        batches.into_iter().find_map(|batch| {
            let consumers =
                self.batches[batch].consumers.iter().map(|&firing| &self.firings[firing]);
            let ranges =
                consumers.filter(|firing| firing.moves <= sought.moves).flat_map(|f| &f.taken);
            let ends = ranges.filter(|range| range.batch == batch).map(|s| s.offset + s.count);
            let consumed = ends.max().unwrap_or(0);
            match ahead.checked_sub(self.batches[batch].count - consumed) {
                Some(further) => ahead = further,
                None => return Some(Token { batch, offset: consumed + ahead }),
            }
            None
        })
    }

    /// Pairs the inputs with the outputs that they become, in ranges of equal size.
    fn pairs(&self, firing: &Firing) -> Vec<(TokenRange, TokenRange)> {
        let (mut inputs, mut outputs) = (firing.taken.clone(), firing.put.clone());
        inputs.retain(|range| !self.is_reset(firing.transition, range.arc));
        let mut pairs = Vec::new();
        for matches_rule in MATCHING_RULES {
            for input in &mut inputs {
                for output in &mut outputs {
                    let count = input.count.min(output.count);
                    if count > 0
                        && matches_rule(&self.batches[input.batch], &self.batches[output.batch])
                    {
                        pairs.push((input.split_off(count), output.split_off(count)));
                    }
                }
            }
        }
        pairs
    }
}
