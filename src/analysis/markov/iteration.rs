//! Gauss-Seidel iteration on the flows through the states of an irreducible chain.
//!
//! A small residual alone proves little: where parts of a chain are loosely joined, it is small for
//! any division of the probability among them. So two different guesses are improved side by side,
//! and they must also come to agree.

use super::balance::Row;
use super::extended_float::ExtendedFloat;
use crate::analysis::Failure;
use crate::task::Progress;

const TOLERANCE: f64 = 1e-11;
/// The relaxation factor. It is below 1, so that a periodic chain converges too.
const RELAXATION: f64 = 0.95;
const SWEEPS_PER_TEST: usize = 10;

pub struct Iteration {
    /// The nodes that have edges, each with the sum of its rates.
    nodes: Vec<(usize, ExtendedFloat)>,
    /// For each of those, where its flow comes from and what share of the flow there it is.
    inflows: Vec<Vec<(u32, f64)>>,
    /// For each node, a number proportional to the time for which a unit of flow stays.
    stays: Vec<f64>,
    flows: Vec<[f64; 2]>,
    error: f64,
}

impl Iteration {
    pub fn new(rows: &[Row], masses: &[ExtendedFloat]) -> Self {
        let left = rows.iter().enumerate().filter(|(_, row)| !row.is_empty());
        let nodes: Vec<(_, ExtendedFloat)> =
            left.map(|(node, row)| (node, row.iter().map(|(_, rate)| *rate).sum())).collect();
        let mut local = vec![0; rows.len()];
        nodes.iter().enumerate().for_each(|(i, (node, _))| local[*node] = i);
        let mut inflows = vec![Vec::new(); nodes.len()];
        for (&(node, outflow), from) in nodes.iter().zip(0..) {
            for &(to, rate) in &rows[node] {
                inflows[local[to as usize]].push((from, (rate / outflow).to_f64()));
            }
        }
        let stays = nodes.iter().map(|&(node, outflow)| masses[node] / outflow);
        let total: ExtendedFloat = stays.clone().sum();
        let stays = stays.map(|stay| (stay / total).to_f64()).collect();
        // A slope tells near states from far ones, and the scatter tells neighbours apart.
        let uneven = |i: usize| (i + 1) as f64 * (0.5 + (i as f64 * std::f64::consts::E).fract());
        let flows = (0..nodes.len()).map(|i| [1.0, uneven(i)]).collect();
        Self { nodes, inflows, stays, flows, error: f64::INFINITY }
    }

    /// Iterates while the error halves within `patience` sweeps, and returns whether it converged.
    pub fn converge(&mut self, patience: usize, progress: &Progress) -> Result<bool, Failure> {
        let (mut best, mut waited) = (self.error, 0);
        while waited < patience {
            if self.error < TOLERANCE {
                return Ok(true);
            }
            for _ in 0..SWEEPS_PER_TEST {
                progress.report(self.nodes.len())?;
                self.sweep();
            }
            self.normalise();
            self.error = self.measure();
            waited += SWEEPS_PER_TEST;
            if self.error < best / 2.0 {
                (best, waited) = (self.error, 0);
            }
        }
        Ok(self.error < TOLERANCE)
    }

    /// Sets the weights of its nodes, up to a common factor.
    pub fn write(&self, weights: &mut [ExtendedFloat]) {
        for (&(node, outflow), flow) in self.nodes.iter().zip(&self.flows) {
            weights[node] = ExtendedFloat::from(flow[0]) / outflow;
        }
    }

    #[inline]
    fn inflow(&self, i: usize) -> [f64; 2] {
        self.inflows[i].iter().fold([0.0; 2], |sum, &(from, share)| {
            let flow = self.flows[from as usize];
            [sum[0] + share * flow[0], sum[1] + share * flow[1]]
        })
    }

    fn sweep(&mut self) {
        for i in 0..self.flows.len() {
            let (old, new) = (self.flows[i], self.inflow(i));
            self.flows[i] = [0, 1].map(|k| old[k] + RELAXATION * (new[k] - old[k]));
        }
    }

    fn normalise(&mut self) {
        for k in 0..2 {
            let total: f64 = self.flows.iter().map(|flow| flow[k]).sum();
            self.flows.iter_mut().for_each(|flow| flow[k] /= total);
        }
    }

    /// The residual and the disagreement, as a share of all flow plus as a share of all time.
    fn measure(&self) -> f64 {
        let (mut of_flow, mut of_time, mut time) = (0.0, 0.0, 0.0);
        for (i, (&[first, second], stay)) in self.flows.iter().zip(&self.stays).enumerate() {
            let error = (self.inflow(i)[0] - first).abs() + (second - first).abs();
            of_flow += error;
            of_time += error * stay;
            time += first * stay;
        }
        of_flow + of_time / time
    }
}
