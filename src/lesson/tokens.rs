//! The tokens of a place as a multiset, whatever their order and timestamps.

use std::collections::BTreeMap;

use rand::SeedableRng;

use super::Error;
use crate::engine::{Model, PlaceIx, Simulation};
use crate::lang::{ColourSet, Elements, EmptyWorld, Env, Random, Scope, Value};
use crate::net::PlaceTokens;
use crate::text::counted;

/// A multiset of token values. No count is zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Bag(BTreeMap<Value, u64>);

impl FromIterator<(Value, u64)> for Bag {
    fn from_iter<I: IntoIterator<Item = (Value, u64)>>(tokens: I) -> Self {
        let mut bag = BTreeMap::new();
        for (value, count) in tokens.into_iter().filter(|(_, count)| *count > 0) {
            let total: &mut u64 = bag.entry(value).or_default();
            *total = total.saturating_add(count);
        }
        Self(bag)
    }
}

impl Bag {
    pub fn of(run: &Simulation, p: PlaceIx) -> Self {
        run.contents(p, usize::MAX).into_iter().map(|group| (group.value, group.count)).collect()
    }

    /// Parses tokens that are written like an initial marking.
    pub fn read(model: &Model, p: PlaceIx, text: &str) -> Result<Self, Error> {
        if text.trim().is_empty() {
            return Ok(Self::default());
        }
        let tokens = Scope::new(&model.declarations, model)
            .tokens(text, model.places[p].colour.as_ref())
            .map_err(|error| Error::inscription(text, error))?;
        if !tokens.uses().is_constant() {
            return Err(Error::NotConstant { text: text.trim().into() });
        }
        let mut batches = Vec::new();
        let random = &mut Random::seed_from_u64(0);
        (tokens.eval(&mut Env { vars: &[], world: &EmptyWorld, random }, &mut batches))
            .map_err(|fault| Error::Evaluation { text: text.trim().into(), fault })?;
        Ok(batches.into_iter().map(|batch| (batch.value, batch.count)).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Writes the tokens in the form that [`Self::read`] parses.
    pub fn text(&self, model: &Model, p: PlaceIx) -> String {
        let term = |(value, count): (&Value, &u64)| match colour(model, p).map(|c| c.show(value)) {
            Some(value) if value.starts_with('-') => format!("{count}`({value})"),
            Some(value) => format!("{count}`{value}"),
            None => count.to_string(),
        };
        self.0.iter().map(term).collect::<Vec<_>>().join(" ++ ")
    }

    /// Writes the tokens for use in a sentence.
    pub fn words(&self, model: &Model, p: PlaceIx) -> String {
        match colour(model, p) {
            _ if self.is_empty() => "no tokens".into(),
            Some(_) => self.text(model, p),
            None => counted(self.text(model, p), "token"),
        }
    }
}

/// Returns the marking of a run, empty places included.
pub fn holdings(run: &Simulation) -> Vec<PlaceTokens> {
    let model = run.model();
    let holding = |p: PlaceIx| PlaceTokens {
        place: model.places[p].name.clone(),
        tokens: Bag::of(run, p).text(model, p),
    };
    model.place_indices().map(holding).collect()
}

/// Returns a place's colour set, or `None` if its tokens are all alike.
pub fn colour(model: &Model, p: PlaceIx) -> Option<&ColourSet> {
    model.places[p].colour.as_ref().filter(|colour| !colour.is_unit())
}

pub fn place(model: &Model, name: &str) -> Result<PlaceIx, Error> {
    model
        .place_named(name)
        .ok_or_else(|| Error::no_such_element("place", name, model.place_names()))
}

/// Parses a marking. Fails for a place that is unknown or given twice.
pub fn marking(model: &Model, holdings: &[PlaceTokens]) -> Result<BTreeMap<PlaceIx, Bag>, Error> {
    let mut marking = BTreeMap::new();
    for PlaceTokens { place: name, tokens } in holdings {
        let p = place(model, name)?;
        let bag = Bag::read(model, p, tokens).map_err(|cause| Error::UnreadableTokens {
            place: name.clone(),
            cause: Box::new(cause),
        })?;
        if marking.insert(p, bag).is_some() {
            return Err(Error::RepeatedPlace(name.clone()));
        }
    }
    Ok(marking)
}
