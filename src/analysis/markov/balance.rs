//! The balance equations of an irreducible chain: what flows into each state flows out of it.
//!
//! States are eliminated one at a time, as in Grassmann, Taksar and Heyman, "Regenerative analysis
//! and steady state distributions for Markov chains" (1985). Nothing is subtracted, so stiffness
//! costs no accuracy. Vanishing states and those that add few edges go first; if many states are
//! left after that, iteration is tried on them before elimination goes on.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::extended_float::ExtendedFloat;
use super::iteration::Iteration;
use crate::analysis::Failure;
use crate::task::Progress;

/// Up to this many states are eliminated whatever their edges.
const SMALL: usize = 500;
/// The edges that eliminating a vanishing state may add and still count as free.
const VANISHING_CREDIT: i64 = 256;
/// Elimination gives up after keeping so many more edges, or after handling so many.
const MAX_FILL: usize = 25_000_000;
const MAX_WORK: usize = 4_000_000_000;
/// Iteration gives up when its error has not halved in so many sweeps: at first, and as a last
/// resort.
const PATIENCE: [usize; 2] = [100, 2000];

pub struct Node {
    /// The rates to other nodes, by position. Repeats and loops are allowed.
    pub edges: Vec<(u32, f64)>,
    /// Whether it is among the nodes whose weights are normalised to add up to 1.
    pub counts: bool,
    pub is_vanishing: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Method {
    Elimination,
    Iteration,
}

/// The edges of one node, in order of the node at their other end.
pub type Row = Vec<(u32, ExtendedFloat)>;

struct Reduction {
    /// The outgoing edges without loops. An eliminated node has none.
    rows: Vec<Row>,
    /// The predecessors of each node, perhaps with some that have been eliminated.
    sources: Vec<Vec<u32>>,
    in_degree: Vec<u32>,
    credit: Vec<i64>,
    /// The normalised weight that a unit of each node's own stands for, including that of
    /// eliminated nodes.
    masses: Vec<ExtendedFloat>,
    /// Each eliminated node, with its weight as a sum over those that were left.
    eliminated: Vec<(usize, Row)>,
    /// The nodes by the cost of eliminating them. Some entries are outdated.
    cheapest: BinaryHeap<Reverse<(i64, u32)>>,
    fill: usize,
    work: usize,
}

/// Returns the stationary weight of each node.
pub fn solve(nodes: Vec<Node>, progress: &Progress) -> Result<(Vec<f64>, Method), Failure> {
    let counts: Vec<_> = nodes.iter().map(|node| node.counts).collect();
    let mut reduction = Reduction::new(nodes);
    reduction.reduce(0, progress)?;
    let (mut weights, mut method) = (vec![ExtendedFloat::ONE; counts.len()], Method::Elimination);
    if reduction.left() > SMALL {
        let mut iteration = Iteration::new(&reduction.rows, &reduction.masses);
        let (eliminated, left) = (reduction.eliminated.len(), reduction.left());
        if iteration.converge(PATIENCE[0], progress)? || !reduction.reduce(i64::MAX, progress)? {
            if !iteration.converge(PATIENCE[1], progress)? {
                return Err(Failure::Refused(format!(
                    "the equations of {left} states are too many to eliminate, and iteration does not settle; \
                     make very fast transitions immediate, use fewer tokens, or simulate"
                )));
            }
            reduction.eliminated.truncate(eliminated);
            iteration.write(&mut weights);
            method = Method::Iteration;
        }
    } else {
        (reduction.fill, reduction.work) = (0, 0);
        reduction.reduce(i64::MAX, progress)?;
    }
    for (node, shares) in reduction.eliminated.iter().rev() {
        weights[*node] = shares.iter().map(|&(from, share)| weights[from as usize] * share).sum();
    }
    let total: ExtendedFloat =
        weights.iter().zip(counts).filter(|(_, counts)| *counts).map(|(l, _)| *l).sum();
    Ok((weights.into_iter().map(|weight| (weight / total).to_f64()).collect(), method))
}

impl Reduction {
    fn new(nodes: Vec<Node>) -> Self {
        let mut sources = vec![Vec::new(); nodes.len()];
        let each = |pick: fn(&Node) -> bool| nodes.iter().map(pick);
        let masses = each(|node| node.counts).map(|counts| f64::from(counts).into()).collect();
        let credit =
            each(|node| node.is_vanishing).map(|v| i64::from(v) * VANISHING_CREDIT).collect();
        let row = |(node, from): (Node, u32)| {
            let edges = node.edges.into_iter().filter(|(to, _)| *to != from);
            let mut row: Row = edges.map(|(to, rate)| (to, rate.into())).collect();
            row.sort_by_key(|(to, _)| *to);
            row.dedup_by(|next, kept| {
                kept.1 = if next.0 == kept.0 { kept.1 + next.1 } else { kept.1 };
                next.0 == kept.0
            });
            row.iter().for_each(|(to, _)| sources[*to as usize].push(from));
            row
        };
        let rows = nodes.into_iter().zip(0..).map(row).collect();
        let in_degree = sources.iter().map(|sources| sources.len() as u32).collect();
        let (eliminated, cheapest) = Default::default();
        let mut reduction = Self {
            rows,
            sources,
            in_degree,
            credit,
            masses,
            eliminated,
            cheapest,
            fill: 0,
            work: 0,
        };
        reduction.rank_all();
        reduction
    }

    fn left(&self) -> usize {
        self.rows.len() - self.eliminated.len()
    }

    /// The most edges that eliminating it can add.
    fn cost(&self, node: usize) -> i64 {
        let (ins, outs) = (i64::from(self.in_degree[node]), self.rows[node].len() as i64);
        ins * outs - ins - outs - self.credit[node]
    }

    fn rank_all(&mut self) {
        let left = (0..self.rows.len()).filter(|&node| !self.rows[node].is_empty());
        self.cheapest = left.map(|node| Reverse((self.cost(node), node as u32))).collect();
    }

    /// Eliminates nodes that cost no more than `most`, and returns whether only one is left.
    fn reduce(&mut self, most: i64, progress: &Progress) -> Result<bool, Failure> {
        while let Some(&Reverse((cost, node))) = self.cheapest.peek()
            && cost <= most
            && self.fill < MAX_FILL
            && self.work < MAX_WORK
        {
            self.cheapest.pop();
            let node = node as usize;
            if !self.rows[node].is_empty() && self.cost(node) == cost {
                progress.report(self.left())?;
                self.eliminate(node);
            }
            if self.cheapest.len() > 4 * self.rows.len() {
                self.rank_all();
            }
        }
        Ok(self.left() == 1)
    }

    fn eliminate(&mut self, node: usize) {
        let row = std::mem::take(&mut self.rows[node]);
        let outflow: ExtendedFloat = row.iter().map(|(_, rate)| *rate).sum();
        let mut shares = Row::new();
        for from in std::mem::take(&mut self.sources[node]) {
            let source = &mut self.rows[from as usize];
            let Ok(position) = source.binary_search_by_key(&(node as u32), |(to, _)| *to) else {
                continue;
            };
            let share = source.remove(position).1 / outflow;
            self.masses[from as usize] = self.masses[from as usize] + share * self.masses[node];
            self.divert(from, &row, share);
            shares.push((from, share));
        }
        row.iter().for_each(|(to, _)| self.in_degree[*to as usize] -= 1);
        self.fill = self.fill.saturating_sub(row.len());
        for &(neighbour, _) in row.iter().chain(&shares) {
            self.cheapest.push(Reverse((self.cost(neighbour as usize), neighbour)));
        }
        self.eliminated.push((node, shares));
    }

    /// Adds a share of the edges of a node that is being eliminated to those of a predecessor.
    fn divert(&mut self, from: u32, edges: &Row, share: ExtendedFloat) {
        let row = &mut self.rows[from as usize];
        let (known, mut position) = (row.len(), 0);
        for &(to, rate) in edges.iter().filter(|(to, _)| *to != from) {
            if position < known && row[position].0 < to {
                position += row[position..known].partition_point(|(other, _)| *other < to);
            }
            if position < known && row[position].0 == to {
                row[position].1 = row[position].1 + share * rate;
                position += 1;
            } else {
                row.push((to, share * rate));
                self.sources[to as usize].push(from);
                self.in_degree[to as usize] += 1;
            }
        }
        if row.len() > known {
            // Two sorted runs, which a stable sort merges in one pass.
            row.sort_by_key(|(to, _)| *to);
            self.fill += row.len() - known;
            self.work += row.len();
        }
        self.work += edges.len();
    }
}
