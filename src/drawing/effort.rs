//! Bounding the searches for clear ground, and knowing when one need not be made again.
//!
//! A search depends only on its own element, the cells that it looks at and the credit left. While
//! none of them changes it would end as before, so an edit repeats only the searches near it.

use super::grid::Disturbance;
use super::plane::Rect;

/// What one search depended on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Search {
    region: Rect,
    spent: u32,
    /// Whether that was all the credit there was.
    pub cut_short: bool,
}

/// The credit that a page's searches share.
pub struct Effort {
    credit: u32,
    /// The credit at the start of the present search, and where it has looked.
    began_with: u32,
    region: Option<Rect>,
}

impl Effort {
    pub fn new(credit: u32) -> Self {
        Self { credit, began_with: credit, region: None }
    }

    /// Starts a search, with so much more credit.
    pub fn begin(&mut self, allowance: u32) {
        *self = Self::new(self.credit.saturating_add(allowance));
    }

    pub fn look_at(&mut self, rect: Rect) {
        self.region = Some(self.region.map_or(rect, |region| region.union(rect)));
    }

    /// Says whether there was any credit.
    pub fn spend(&mut self, amount: u32) -> bool {
        let before = self.credit;
        self.credit = before.saturating_sub(amount);
        before > 0
    }

    pub fn is_exhausted(&self) -> bool {
        self.credit == 0
    }

    pub fn search(&self) -> Search {
        let (region, spent) = (self.region.unwrap_or_default(), self.began_with - self.credit);
        Search { region, spent, cut_short: self.is_exhausted() }
    }

    /// Whether the search just begun would end as `earlier` did. If so, it is paid for.
    pub fn repeats(&mut self, earlier: Search, disturbance: &Disturbance) -> bool {
        let affordable = match earlier.cut_short {
            true => self.credit == earlier.spent,
            false => self.credit > earlier.spent,
        };
        let same = affordable && !disturbance.touches(earlier.region);
        if same {
            self.spend(earlier.spent);
        }
        same
    }
}
