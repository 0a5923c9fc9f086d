//! Persistent lists, which also represent multisets.

use std::{
    cmp::Ordering,
    fmt,
    hash::{Hash, Hasher},
    iter,
    sync::Arc,
};

use super::Value;

/// A run-length encoded linked list, so that a billion equal tokens take one cell.
#[derive(Clone, Default)]
pub struct List(Option<Arc<Run>>);

struct Run {
    value: Value,
    /// The number of copies, which is never 0.
    count: u64,
    rest: List,
}

impl List {
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The number of elements, saturating at `u64::MAX`.
    pub fn len(&self) -> u64 {
        self.runs().fold(0, |sum, (_, count)| sum.saturating_add(count))
    }

    /// This list with `count` copies of `value` in front.
    pub fn prepend(self, value: Value, count: u64) -> Self {
        if count == 0 { self } else { Self(Some(Arc::new(Run { value, count, rest: self }))) }
    }

    pub fn prepend_runs(self, runs: Vec<(Value, u64)>) -> Self {
        runs.into_iter().rfold(self, |list, (value, count)| list.prepend(value, count))
    }

    /// Returns the head and the tail, or `None` for the empty list.
    pub fn split(&self) -> Option<(&Value, Self)> {
        let run = self.0.as_deref()?;
        Some((&run.value, run.rest.clone().prepend(run.value.clone(), run.count - 1)))
    }

    /// Values with their numbers of copies. Neighbouring runs may hold equal values.
    pub fn runs(&self) -> impl Iterator<Item = (&Value, u64)> {
        iter::successors(self.0.as_deref(), |run| run.rest.0.as_deref())
            .map(|run| (&run.value, run.count))
    }

    pub fn iter(&self) -> impl Iterator<Item = &Value> {
        self.runs().flat_map(|(value, count)| (0..count).map(move |_| value))
    }
}

impl Drop for List {
    /// Drops the cells in a loop, because the default drop would recurse once for each cell.
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some(mut run) = next.and_then(Arc::into_inner) {
            next = run.rest.0.take();
        }
    }
}

impl Ord for List {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr) {
            return Ordering::Equal;
        }
        let (mut left, mut right) = (self.runs(), other.runs());
        let (mut a, mut b) = (left.next(), right.next());
        while let (Some((x, m)), Some((y, n))) = (a, b) {
            let order = x.cmp(y);
            if order.is_ne() {
                return order;
            }
            a = if m > n { Some((x, m - n)) } else { left.next() };
            b = if n > m { Some((y, n - m)) } else { right.next() };
        }
        a.is_some().cmp(&b.is_some())
    }
}

impl PartialOrd for List {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for List {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for List {}

impl Hash for List {
    /// Merges equal neighbours, so that the hash does not depend on where the runs are split.
    fn hash<H: Hasher>(&self, state: &mut H) {
        let mut runs = self.runs().peekable();
        while let Some((value, mut count)) = runs.next() {
            while let Some((_, more)) = runs.next_if(|(next, _)| *next == value) {
                count = count.wrapping_add(more);
            }
            (count, value).hash(state);
        }
        state.write_u8(0);
    }
}

impl fmt::Debug for List {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_list().entries(self.runs()).finish()
    }
}
