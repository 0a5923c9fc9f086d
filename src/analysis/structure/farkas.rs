//! The Farkas algorithm, which finds the non-negative combinations of rows that sum to zero and
//! have minimal support (Martínez and Silva, "A Simple and Fast Algorithm to Obtain All Invariants
//! of a Generalised Petri Net", 1982).

use super::{Minimal, Truncation, WorkBudget};
use crate::analysis::Failure;

/// A sparse vector, sorted by index and without zeros.
pub type Sparse = Vec<(usize, i128)>;

/// Positive weights with no common divisor, sorted by index.
pub type Weights = Vec<(usize, u64)>;

const MAX_EXTRA_ROWS: usize = 20_000;

struct Row {
    weights: Sparse,
    /// The weighted sum of the original rows.
    sum: Sparse,
    /// The support hashed into one word, which decides most subset tests.
    support_mask: u64,
}

/// Finds the minimal combinations. Row indices are below `height`, and column indices below
/// `width`.
pub(super) fn solve(
    rows: impl Iterator<Item = (usize, Sparse)>,
    (height, width): (usize, usize),
    mut work: WorkBudget,
) -> Result<Minimal<Weights>, Failure> {
    let unit = |(i, sum)| Row { weights: vec![(i, 1)], sum, support_mask: 1 << (i % 64) };
    let mut rows: Vec<_> = rows.map(unit).collect();
    let (mut truncation, max_rows) = (None, MAX_EXTRA_ROWS + rows.len());
    while truncation.is_none()
        && let Some(column) = cheapest_column(&rows, width, &mut work)
    {
        match combinations(&rows, column, height, max_rows, &mut work)? {
            Ok(new) => {
                rows.retain(|row| row.at(column) == 0);
                rows.extend(new);
                truncation = (rows.len() > max_rows).then_some(Truncation::WorkLimit);
            }
            Err(reason) => truncation = Some(reason),
        }
    }
    let mut found = Vec::new();
    for row in rows.iter().filter(|row| row.sum.is_empty()) {
        match row.weights.iter().map(|&(i, w)| Some((i, u64::try_from(w).ok()?))).collect() {
            Some(weights) => found.push(weights),
            None => truncation = Some(Truncation::Overflow),
        }
    }
    found.sort();
    Ok(Minimal { found, truncation })
}

/// The column whose elimination can add the fewest rows.
fn cheapest_column(rows: &[Row], width: usize, work: &mut WorkBudget) -> Option<usize> {
    let mut signs = vec![[0_i64; 2]; width];
    for row in rows {
        work.spent += row.sum.len();
        row.sum.iter().for_each(|&(column, n)| signs[column][usize::from(n > 0)] += 1);
    }
    let open = signs.iter().enumerate().filter(|(_, signs)| **signs != [0, 0]);
    open.min_by_key(|(_, [minus, plus])| minus * plus - minus - plus).map(|(column, _)| column)
}

/// Returns the combinations of two rows that cancel `column`. A combination is minimal exactly if
/// no third row's support lies within the union of theirs.
fn combinations(
    rows: &[Row],
    column: usize,
    height: usize,
    max_rows: usize,
    work: &mut WorkBudget,
) -> Result<Result<Vec<Row>, Truncation>, Failure> {
    let signed = |sign| rows.iter().filter(move |row| row.at(column).signum() == sign);
    let negative: Vec<_> = signed(-1).collect();
    let mut in_support = vec![false; height];
    let mut new = Vec::new();
    if work.is_exhausted()? {
        return Ok(Err(Truncation::WorkLimit));
    }
    for (a, &b) in signed(1).flat_map(|a| negative.iter().map(move |b| (a, b))) {
        if work.is_exhausted()? || new.len() > max_rows {
            return Ok(Err(Truncation::WorkLimit));
        }
        let support = || a.weights.iter().chain(&b.weights).map(|&(i, _)| i);
        support().for_each(|i| in_support[i] = true);
        let outside = !(a.support_mask | b.support_mask);
        let mut within = rows.iter().filter(|row| {
            work.spent += 1;
            row.support_mask & outside == 0 && row.weights.iter().all(|&(i, _)| in_support[i])
        });
        if within.nth(2).is_none() {
            let Some(row) = a.cancel(b, column) else { return Ok(Err(Truncation::Overflow)) };
            new.push(row);
        }
        work.spent += a.weights.len() + b.weights.len();
        support().for_each(|i| in_support[i] = false);
    }
    Ok(Ok(new))
}

impl Row {
    fn at(&self, column: usize) -> i128 {
        self.sum.binary_search_by_key(&column, |(c, _)| *c).map_or(0, |i| self.sum[i].1)
    }

    /// Combines this row, which is positive in `column`, with one that is negative there. Returns
    /// `None` on overflow.
    fn cancel(&self, other: &Self, column: usize) -> Option<Self> {
        let (x, y) = (other.at(column).checked_neg()?, self.at(column));
        let (x, y) = (x / gcd(x, y), y / gcd(x, y));
        let mut weights = linear_combination(x, &self.weights, y, &other.weights)?;
        let mut sum = linear_combination(x, &self.sum, y, &other.sum)?;
        let divisor = weights.iter().fold(0, |divisor, &(_, weight)| gcd(divisor, weight));
        weights.iter_mut().chain(&mut sum).for_each(|(_, n)| *n /= divisor);
        Some(Self { weights, sum, support_mask: self.support_mask | other.support_mask })
    }
}

/// Returns x·a + y·b, or `None` on overflow.
fn linear_combination(x: i128, a: &Sparse, y: i128, b: &Sparse) -> Option<Sparse> {
    let scaled = a.iter().map(|&(i, n)| (i, n, x)).chain(b.iter().map(|&(i, n)| (i, n, y)));
    let mut terms: Sparse =
        scaled.map(|(i, n, factor)| Some((i, n.checked_mul(factor)?))).collect::<Option<_>>()?;
    terms.sort_by_key(|(i, _)| *i);
    let add = |run: &[(usize, i128)]| {
        Some((run[0].0, run.iter().try_fold(0_i128, |sum, (_, n)| sum.checked_add(*n))?))
    };
    let sums = terms.chunk_by(|a, b| a.0 == b.0).map(add);
    sums.filter(|term| !matches!(term, Some((_, 0)))).collect()
}

fn gcd(mut a: i128, mut b: i128) -> i128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
