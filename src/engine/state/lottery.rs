//! Weighted random choice among many entries whose weights keep changing.

use crate::lang::{Random, sample};

/// A sum tree. Every sum is recomputed from its two parts, so rounding never accumulates.
#[derive(Clone, Debug, Default)]
pub struct Lottery {
    total: f64,
    /// In a timed net there is mostly one entrant or none, and such a one stays out of the tree.
    lone: Option<u32>,
    /// Node 1 is the root; the second half holds the leaves.
    sums: Vec<f64>,
}

impl Lottery {
    #[inline]
    pub fn total(&self) -> f64 {
        self.total
    }

    pub fn weight(&self, seat: usize) -> f64 {
        match self.lone {
            Some(lone) if lone as usize == seat => self.total,
            _ => self.sums.get(self.sums.len() / 2 + seat).copied().unwrap_or(0.0),
        }
    }

    #[inline(always)]
    pub fn holds(&self, seat: usize) -> bool {
        self.total > 0.0
            && self.lone.map_or_else(|| self.weight(seat) > 0.0, |l| l as usize == seat)
    }

    /// A weight of zero withdraws the seat.
    #[inline(always)]
    pub fn set(&mut self, seat: usize, weight: f64) {
        if self.total == 0.0 || self.lone == Some(seat as u32) {
            (self.total, self.lone) = (weight, (weight > 0.0).then_some(seat as u32));
        } else if self.lone.is_none() || weight > 0.0 {
            self.set_among_others(seat, weight);
        }
    }

    fn set_among_others(&mut self, seat: usize, weight: f64) {
        if let Some(lone) = self.lone.take() {
            self.set_leaf(lone as usize, self.total);
        }
        if self.weight(seat) != weight {
            self.set_leaf(seat, weight);
        }
    }

    #[inline]
    fn set_leaf(&mut self, seat: usize, weight: f64) {
        if seat >= self.sums.len() / 2 {
            self.grow((seat + 1).next_power_of_two());
        }
        let (mut node, mut sum) = (self.sums.len() / 2 + seat, weight);
        self.sums[node] = sum;
        while node > 1 {
            sum += self.sums[node ^ 1];
            node /= 2;
            self.sums[node] = sum;
        }
        self.total = sum;
    }

    /// A seat with a positive weight; there must be one. A lone entrant costs no random number.
    #[inline]
    pub fn draw(&self, random: &mut Random) -> usize {
        self.lone.map_or_else(|| self.descend(1, random), |lone| lone as usize)
    }

    /// Draws again among the aligned block of `2^bits` seats that an entrant belongs to. Seats
    /// outside it have no bearing on the result, nor on the random numbers used.
    #[inline]
    pub fn draw_beside(&self, seat: usize, bits: u32, random: &mut Random) -> usize {
        match self.lone {
            Some(_) => seat,
            None => self.descend(((self.sums.len() / 2 + seat) >> bits).max(1), random),
        }
    }

    fn descend(&self, mut node: usize, random: &mut Random) -> usize {
        let leaves = self.sums.len() / 2;
        while node < leaves && (self.sums[2 * node] == 0.0 || self.sums[2 * node + 1] == 0.0) {
            node = 2 * node + usize::from(self.sums[2 * node] == 0.0);
        }
        let mut ticket = if node < leaves { sample::unit(random) * self.sums[node] } else { 0.0 };
        while node < leaves {
            let left = self.sums[2 * node];
            let goes_right = (ticket >= left) & (self.sums[2 * node + 1] > 0.0);
            ticket -= if goes_right { left } else { 0.0 };
            node = 2 * node + usize::from(goes_right);
        }
        node - leaves
    }

    /// The seats with a positive weight, in order, at a cost that ignores the others.
    pub fn entrants(&self) -> impl Iterator<Item = usize> {
        let leaves = self.sums.len() / 2;
        let mut stack = Vec::from_iter((self.total > 0.0 && self.lone.is_none()).then_some(1));
        let in_tree = std::iter::from_fn(move || {
            while let Some(node) = stack.pop() {
                if node >= leaves {
                    return Some(node - leaves);
                }
                stack.extend([2 * node + 1, 2 * node].into_iter().filter(|&n| self.sums[n] > 0.0));
            }
            None
        });
        self.lone.map(|lone| lone as usize).into_iter().chain(in_tree)
    }

    #[cold]
    fn grow(&mut self, leaves: usize) {
        let old = std::mem::replace(&mut self.sums, vec![0.0; 2 * leaves]);
        let weights = &old[old.len() / 2..];
        self.sums[leaves..leaves + weights.len()].copy_from_slice(weights);
        for node in (1..leaves).rev() {
            self.sums[node] = self.sums[2 * node] + self.sums[2 * node + 1];
        }
    }
}

/// One lottery of transitions for each rank of `Model::ranks`.
#[derive(Clone, Debug)]
pub struct Ranks {
    pub lotteries: Vec<Lottery>,
    /// A bit for each rank that has an entrant.
    occupied: Vec<u64>,
}

impl Ranks {
    pub fn new(count: usize) -> Self {
        Self { lotteries: vec![Lottery::default(); count], occupied: vec![0; count.div_ceil(64)] }
    }

    #[inline(always)]
    pub fn set(&mut self, rank: usize, seat: usize, weight: f64) {
        let lottery = &mut self.lotteries[rank];
        lottery.set(seat, weight);
        let word = &mut self.occupied[rank / 64];
        *word = *word & !(1 << (rank % 64)) | u64::from(lottery.total > 0.0) << (rank % 64);
    }

    /// The rank whose turn it is.
    #[inline]
    pub fn first(&self) -> Option<usize> {
        let word = self.occupied.iter().position(|&word| word != 0)?;
        Some(64 * word + self.occupied[word].trailing_zeros() as usize)
    }
}
