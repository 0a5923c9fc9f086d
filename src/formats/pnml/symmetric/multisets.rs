//! Translates terms that stand for multisets. They are multiplied out into sums of ``k`value``
//! where that is short, because the engine binds variables by matching such terms against tokens.

use roxmltree::Node;

use super::declarations::{Shape, Signature, SortId};
use super::{Parsed, inner, integer, malformed, operands};
use crate::formats::xml::Element;

/// A tuple of sums with more combinations than this is left to `mult`.
const MAX_EXPANDED_TERMS: usize = 16;

pub struct Multiset {
    pub sort: SortId,
    terms: Vec<(i64, Term)>,
}

enum Term {
    One(String),
    /// One of each value of the colour set with this name.
    All(String),
    Many(String),
}

impl Multiset {
    fn of(sort: SortId, term: Term) -> Self {
        Self { sort, terms: vec![(1, term)] }
    }

    /// Writes the multiset as an expression.
    pub fn text(&self) -> String {
        let show = |(count, term): &(i64, Term)| {
            let many = match term {
                Term::One(value) => return format!("{count}`{value}"),
                Term::All(set) => format!("{set}.all()"),
                Term::Many(text) => text.clone(),
            };
            if *count == 1 { many } else { format!("{count} ** {many}") }
        };
        let terms: Vec<_> = self.terms.iter().map(show).collect();
        if terms.is_empty() { "empty".into() } else { terms.join(" ++ ") }
    }

    /// Writes the multiset as an inscription for a coloured place.
    pub fn inscription(&self) -> String {
        match &self.terms[..] {
            [(1, Term::One(value))] => value.clone(),
            _ => self.text(),
        }
    }

    /// Writes the multiset's size, as an inscription for a plain place.
    pub fn weight(&self) -> String {
        let total = self.terms.iter().try_fold(0_i64, |total, (count, term)| match term {
            Term::One(_) => total.checked_add(*count),
            _ => None,
        });
        total.map_or_else(|| format!("size({})", self.text()), |total| total.to_string())
    }
}

impl Signature {
    /// A value counts as a multiset of one, as tools write it.
    pub fn multiset(&mut self, term: Node, wanted: Option<SortId>) -> Parsed<Multiset> {
        let multiset = match term.tag() {
            "all" => match self.sort(inner(term)?)? {
                SortId::DOT => Multiset::of(SortId::DOT, Term::One("()".into())),
                sort => Multiset::of(sort, Term::All(self.name(sort).into())),
            },
            "empty" => Multiset { sort: self.sort(inner(term)?)?, terms: Vec::new() },
            "add" => self.sum(term, &operands(term), wanted)?,
            "numberof" | "scalarproduct" => self.multiple(term, wanted)?,
            "subtract" => {
                let items = operands(term);
                let (first, rest) = items.split_at(items.len().min(1));
                let first = self.sum(term, first, wanted)?;
                let rest = self.sum(term, rest, Some(first.sort))?;
                self.subtracts = true;
                let difference = format!("without({}, {})", first.text(), rest.text());
                Multiset::of(first.sort, Term::Many(difference))
            }
            "tuple" => self.combinations(term, wanted)?,
            _ => self.single(term, wanted)?,
        };
        let sort = wanted.unwrap_or(multiset.sort);
        self.expect(term, multiset.sort, sort)?;
        Ok(Multiset { sort, ..multiset })
    }

    /// Among values of the sort that it divides, an element of a partition stands for its members.
    fn single(&mut self, term: Node, wanted: Option<SortId>) -> Parsed<Multiset> {
        let value = self.value(term)?;
        if value.sort == SortId::NUMBER {
            return Err(malformed(term, "is a number, where tokens are needed"));
        }
        if let Some(partition) = self.partitions.get(&value.sort)
            && wanted == Some(partition.base)
            && let Some(members) = partition.members.get(&value.text)
        {
            let terms = members.iter().map(|member| (1, Term::One(member.clone()))).collect();
            return Ok(Multiset { sort: partition.base, terms });
        }
        Ok(Multiset::of(value.sort, Term::One(value.operand())))
    }

    fn sum(&mut self, whole: Node, items: &[Node], wanted: Option<SortId>) -> Parsed<Multiset> {
        let Some((first, rest)) = items.split_first() else {
            return Err(malformed(whole, "has too few subterms"));
        };
        let mut sum = self.multiset(*first, wanted)?;
        for item in rest {
            sum.terms.extend(self.multiset(*item, Some(sum.sort))?.terms);
        }
        Ok(sum)
    }

    /// Tools also leave the number out, or follow it with several terms.
    fn multiple(&mut self, term: Node, wanted: Option<SortId>) -> Parsed<Multiset> {
        let items = operands(term);
        let [factor, rest @ ..] = &items[..] else { return self.sum(term, &items, wanted) };
        if rest.is_empty() {
            return self.multiset(*factor, wanted);
        }
        let mut multiset = self.sum(term, rest, wanted)?;
        if factor.tag() != "numberconstant" {
            let factor = self.value_in(*factor, SortId::NUMBER)?;
            return Ok(Multiset::of(
                multiset.sort,
                Term::Many(format!("({factor} ** ({}))", multiset.text())),
            ));
        }
        let times = integer(*factor, "value")?;
        if times < 0 {
            return Err(malformed(*factor, "is a negative number of tokens"));
        }
        for (count, _) in &mut multiset.terms {
            *count = count.checked_mul(times).ok_or_else(|| malformed(term, "is too large"))?;
        }
        Ok(multiset)
    }

    fn combinations(&mut self, term: Node, wanted: Option<SortId>) -> Parsed<Multiset> {
        let items = operands(term);
        if let [only] = items[..] {
            return self.multiset(only, wanted);
        }
        let sorts = match wanted.map(|sort| self.shape(sort)) {
            Some(Shape::Product(sorts)) if sorts.len() == items.len() => Some(sorts.clone()),
            _ => None,
        };
        let factors = (items.iter().enumerate())
            .map(|(index, item)| self.multiset(*item, sorts.as_ref().map(|sorts| sorts[index])));
        let factors = factors.collect::<Parsed<Vec<_>>>()?;
        let sort = match wanted {
            Some(sort) if sorts.is_some() => sort,
            _ => self.product(&factors.iter().map(|factor| factor.sort).collect::<Vec<_>>(), None),
        };
        if let Some(terms) = expand_product(&factors) {
            return Ok(Multiset { sort, terms });
        }
        let name = self.name(sort);
        let is_whole = |multiset: &Multiset| match &multiset.terms[..] {
            [(1, Term::All(set))] => set == self.name(multiset.sort),
            _ => false,
        };
        if factors.iter().all(is_whole) {
            return Ok(Multiset::of(sort, Term::All(name.into())));
        }
        let factors: Vec<_> = factors.iter().map(Multiset::text).collect();
        Ok(Multiset::of(sort, Term::Many(format!("{name}.mult({})", factors.join(", ")))))
    }
}

fn expand_product(factors: &[Multiset]) -> Option<Vec<(i64, Term)>> {
    let mut rows = vec![(1_i64, Vec::new())];
    for factor in factors {
        if rows.len() * factor.terms.len() > MAX_EXPANDED_TERMS {
            return None;
        }
        let mut longer = Vec::new();
        for (copies, row) in &rows {
            for (count, term) in &factor.terms {
                let Term::One(value) = term else { return None };
                longer.push((copies.checked_mul(*count)?, [&row[..], &[&**value]].concat()));
            }
        }
        rows = longer;
    }
    let tuple = |row: Vec<&str>| Term::One(format!("({})", row.join(", ")));
    Some(rows.into_iter().map(|(count, row)| (count, tuple(row))).collect())
}
