//! Preconditions: enabling conditions reduced to a test on one cell.

use smallvec::SmallVec;

use super::marking::Marking;
use super::{Failure, WorldState};
use crate::engine::index::{ArcIx, CellId};
use crate::engine::model::{Clause, Inscription, Model, TransitionModel};
use crate::lang::{Batch, Env, Random, Stamp, Value};
use crate::net::{ArcKind, Queue};

pub type Preconditions = SmallVec<[Precondition; 3]>;

#[derive(Clone, Copy, Debug)]
pub struct Precondition {
    pub cell: CellId,
    /// The first arc that requires it.
    pub arc: ArcIx,
    pub test: Test,
    /// Whether the binding got a value from this token, and so is retired when it leaves.
    pub support: bool,
    /// Its position among the cell's watchers.
    pub watch: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Test {
    /// There are enough ready tokens to take, and enough to read. A token may serve both.
    Tokens {
        take: u64,
        read: u64,
    },
    /// At least `count` tokens of the cell are among the first `within` of the queue.
    Foremost {
        count: u64,
        within: u64,
    },
    Fewer(u64),
    /// Firing leaves at most `capacity`. `take` is `None` if the place is reset.
    Room {
        capacity: u64,
        take: Option<u64>,
        put: u64,
    },
}

impl Precondition {
    pub fn new(cell: CellId, arc: ArcIx, test: Test) -> Self {
        Self { cell, arc, test, support: false, watch: 0 }
    }

    /// How many times over the marking meets this precondition.
    #[inline]
    pub fn degree(&self, marking: &Marking) -> u64 {
        let cell = &marking.cells[self.cell];
        let Test::Foremost { count, within } = self.test else {
            return self
                .test
                .degree(cell.ready, cell.total, || marking.places[cell.place].promised);
        };
        let (mut left, mut found) = (within, 0);
        for &(other, tokens) in &marking.places[cell.place].front {
            found += if other == self.cell { tokens.min(left) } else { 0 };
            left -= tokens.min(left);
        }
        u64::from(found >= count)
    }

    #[inline(always)]
    pub fn is_met(&self, marking: &Marking) -> bool {
        match self.test {
            Test::Tokens { take, read } => marking.cells[self.cell].ready >= take.max(read),
            _ => self.is_met_otherwise(marking),
        }
    }

    #[inline(never)]
    fn is_met_otherwise(&self, marking: &Marking) -> bool {
        self.degree(marking) > 0
    }

    /// The number of ways to pick the tokens, for mass action.
    pub fn combinations(&self, marking: &Marking) -> f64 {
        let Test::Tokens { take, read } = self.test else { return 1.0 };
        let (cell, k) = (&marking.cells[self.cell], take.max(read));
        // A queue offers its head in one way only.
        ways(
            if marking.places[cell.place].queue.is_empty() {
                cell.ready
            } else {
                cell.ready.min(k)
            },
            k,
        )
    }
}

impl Test {
    /// How many times over the test is met, judged by a cell's counts and the room promised in its
    /// place.
    #[inline]
    pub fn degree(self, ready: u64, total: u64, promised: impl FnOnce() -> u64) -> u64 {
        let met = match self {
            Test::Tokens { take, read } => {
                return match take.max(read) {
                    1 => ready,
                    count => ready.checked_div(count).unwrap_or(u64::MAX),
                };
            }
            Test::Foremost { count, .. } => ready >= count,
            Test::Fewer(limit) => total < limit,
            Test::Room { capacity, take, put } => {
                let kept = take.map_or(0, |take| total.saturating_sub(take));
                kept.saturating_add(put).saturating_add(promised()) <= capacity
            }
        };
        if met { u64::MAX } else { 0 }
    }
}

/// The binomial coefficient.
#[inline]
pub fn ways(n: u64, k: u64) -> f64 {
    if k == 1 {
        return n as f64;
    }
    let mut ways = if k > n { 0.0 } else { 1.0 };
    for i in 0..k.min(n.saturating_sub(k)) {
        ways = ways * (n - i) as f64 / (i + 1) as f64;
        if ways == f64::INFINITY {
            break;
        }
    }
    ways
}

#[inline]
pub fn degree(preconditions: &[Precondition], marking: &Marking) -> u64 {
    preconditions.iter().map(|pre| pre.degree(marking)).min().unwrap_or(u64::MAX)
}

pub fn combinations(preconditions: &[Precondition], marking: &Marking) -> f64 {
    preconditions.iter().map(|pre| pre.combinations(marking)).product()
}

/// Evaluates the arcs of one transition under one binding.
pub struct Evaluation<'a> {
    pub model: &'a Model,
    pub transition: &'a TransitionModel,
    pub vars: &'a [Value],
    pub world: &'a mut WorldState,
    pub random: &'a mut Random,
    pub batches: &'a mut Vec<Batch>,
}

impl Evaluation<'_> {
    pub fn env(&mut self) -> Env<'_> {
        Env { vars: self.vars, world: self.world, random: self.random }
    }

    /// Evaluates an arc and leaves its tokens in `batches`.
    pub fn evaluate_arc(&mut self, arc: ArcIx) -> Result<(), Failure> {
        self.batches.clear();
        match &self.transition.arcs[arc].inscription {
            Inscription::Weight(0) => {}
            Inscription::Weight(count) => {
                self.batches.push(Batch { value: Value::Unit, count: *count, stamp: Stamp::Now })
            }
            Inscription::Count(tokens) | Inscription::Values(tokens) => {
                let mut env = Env { vars: self.vars, world: self.world, random: self.random };
                tokens
                    .eval(&mut env, self.batches)
                    .map_err(|fault| (self.transition.arc_site(arc), fault))?;
            }
        }
        Ok(())
    }

    pub fn preconditions(&mut self, clauses: &[Clause]) -> Result<Preconditions, Failure> {
        let mut preconditions = Preconditions::new();
        for clause in clauses {
            match clause {
                Clause::Supply(p, arcs) => {
                    let first = preconditions.len();
                    for &arc in arcs {
                        self.supply(arc, &mut preconditions)?;
                    }
                    merge(&mut preconditions, first);
                    let place = &self.model.places[*p];
                    if place.queue != Queue::Any && place.reach > 1 {
                        require_head(&mut preconditions, first);
                    }
                }
                Clause::Absence(arc) => self.absence(*arc, &mut preconditions)?,
                Clause::Room(p, arcs) => {
                    let capacity = self.model.places[*p].capacity.unwrap_or(u64::MAX);
                    let (mut take, mut put, mut filler) = (Some(0_u64), 0_u64, arcs[0]);
                    for &arc in arcs {
                        let size = self.size(arc)?;
                        match self.transition.arcs[arc].kind {
                            ArcKind::Output => (put, filler) = (put.saturating_add(size), arc),
                            ArcKind::Reset => take = None,
                            _ => take = take.map(|take| take.saturating_add(size)),
                        }
                    }
                    preconditions.push(Precondition::new(
                        CellId::whole(*p),
                        filler,
                        Test::Room { capacity, take, put },
                    ));
                }
            }
        }
        Ok(preconditions)
    }

    fn size(&mut self, arc: ArcIx) -> Result<u64, Failure> {
        if let Some(size) = self.transition.arcs[arc].inscription.fixed_size() {
            return Ok(size);
        }
        self.evaluate_arc(arc)?;
        Ok(self.batches.iter().map(|batch| batch.count).fold(0, u64::saturating_add))
    }

    /// Calls `found` with each cell that the arc's inscription names, and the number of tokens.
    fn cells(&mut self, arc: ArcIx, mut found: impl FnMut(CellId, u64)) -> Result<(), Failure> {
        let model = &self.transition.arcs[arc];
        if let Inscription::Values(_) = model.inscription {
            self.evaluate_arc(arc)?;
            for batch in self.batches.iter() {
                found(self.world.marking.cell(model.place, &batch.value), batch.count);
            }
        } else {
            found(CellId::whole(model.place), self.size(arc)?);
        }
        Ok(())
    }

    fn supply(&mut self, arc: ArcIx, preconditions: &mut Preconditions) -> Result<(), Failure> {
        let reads = self.transition.arcs[arc].kind == ArcKind::Read;
        self.cells(arc, |cell, count| {
            let (take, read) = if reads { (0, count) } else { (count, 0) };
            preconditions.push(Precondition::new(cell, arc, Test::Tokens { take, read }));
        })
    }

    fn absence(&mut self, arc: ArcIx, preconditions: &mut Preconditions) -> Result<(), Failure> {
        let first = preconditions.len();
        self.cells(arc, |cell, count| {
            preconditions.push(Precondition::new(cell, arc, Test::Fewer(count)))
        })?;
        merge(preconditions, first);
        if self.transition.arcs[arc].kind == ArcKind::Interrupt {
            preconditions[first..].iter_mut().for_each(|pre| pre.test = Test::Fewer(1));
        }
        Ok(())
    }
}

/// Adds up the preconditions from `first` on that concern the same cell, keeping their order.
fn merge(preconditions: &mut Preconditions, first: usize) {
    if preconditions.len() - first < 2 {
        return;
    }
    // Inscriptions such as `C.all()` make a scan per precondition too slow.
    let mut order: SmallVec<[usize; 8]> = (first..preconditions.len()).collect();
    order.sort_by_key(|&i| preconditions[i].cell);
    let mut merged: SmallVec<[usize; 8]> = SmallVec::new();
    let mut keeper = order[0];
    for &i in &order[1..] {
        if preconditions[i].cell != preconditions[keeper].cell {
            keeper = i;
            continue;
        }
        preconditions[keeper].test = match (preconditions[keeper].test, preconditions[i].test) {
            (Test::Tokens { take, read }, Test::Tokens { take: more, read: also }) => {
                Test::Tokens { take: take.saturating_add(more), read: read.saturating_add(also) }
            }
            (Test::Fewer(limit), Test::Fewer(more)) => Test::Fewer(limit.saturating_add(more)),
            (other, _) => other,
        };
        merged.push(i);
    }
    merged.sort_unstable();
    let mut position = 0;
    preconditions.retain(|_| {
        position += 1;
        merged.binary_search(&(position - 1)).is_err()
    });
}

/// The tokens needed of a queue must be exactly its first ones.
fn require_head(preconditions: &mut Preconditions, first: usize) {
    let count = |pre: &Precondition| match pre.test {
        Test::Tokens { take, read } => take.max(read),
        _ => 0,
    };
    let within = preconditions[first..].iter().map(count).fold(0, u64::saturating_add);
    for i in first..preconditions.len() {
        preconditions.push(Precondition {
            test: Test::Foremost { count: count(&preconditions[i]), within },
            ..preconditions[i]
        });
    }
}
