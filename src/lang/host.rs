//! The traits through which the language sees the net and its state.

use super::{Error, Fault, Value, Variable};

/// The net's elements as an inscription may name them. Names may be dotted: `left.Busy`.
pub trait Elements {
    /// Returns a place's index and the name of its colour set.
    fn place(&self, name: &str) -> Option<(usize, Option<&str>)>;
    fn transition(&self, name: &str) -> Option<usize>;
    /// The names of all places, for "did you mean" suggestions.
    fn place_names(&self) -> Vec<&str>;
    fn transition_names(&self) -> Vec<&str>;
    /// Whether `word(X)` is a statistic, which it can be only in a measure.
    fn is_statistic(&self, _word: &str) -> bool {
        false
    }
    /// Resolves a statistic to an index for [`World::statistic`]. For a statistic of one colour or
    /// binding, it also returns the variables that identify it. The caller sets an error's span.
    fn statistic(
        &self,
        word: &str,
        _element: &str,
        _has_key: bool,
    ) -> Result<(usize, Vec<Variable>), Error> {
        Err(Error::new(&(0..0), format!("`{word}` has a meaning only in a measure")))
    }
    /// Resolves the name of a measure to an index for [`World::statistic`].
    fn measure(&self, _name: &str) -> Option<Result<usize, Error>> {
        None
    }
    /// The variables of a transition's bindings, where `chosen(T)` may be used.
    fn variables(&self, _transition: usize) -> Option<Vec<&Variable>> {
        None
    }
}

/// The state of the net, as an evaluation sees it.
pub trait World {
    fn time(&self) -> f64;
    fn tokens(&self, place: usize) -> u64;
    fn marking(&self, place: usize) -> Vec<Value>;
    fn last(&self, transition: usize) -> f64;
    /// Returns the statistic that [`Elements`] resolved to this index, optionally for one colour or
    /// binding.
    fn statistic(&self, _index: usize, _key: Option<&Value>) -> Result<f64, Fault> {
        Err(Fault::new("there are no figures while the net runs"))
    }
    /// The transition's bindings in the set that the supervisor is scoring, each as one value.
    fn chosen(&self, _transition: usize) -> Vec<Value> {
        Vec::new()
    }
}

pub type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// Everything that an evaluation reads: the variables, the state and the random stream.
pub struct Env<'a> {
    /// The values of `Scope::variables`, at least as far as the expression uses them.
    pub vars: &'a [Value],
    pub world: &'a dyn World,
    pub random: &'a mut Random,
}

/// The state at time 0, before any place has tokens.
pub struct EmptyWorld;

impl World for EmptyWorld {
    fn time(&self) -> f64 {
        0.0
    }

    fn tokens(&self, _: usize) -> u64 {
        0
    }

    fn marking(&self, _: usize) -> Vec<Value> {
        Vec::new()
    }

    fn last(&self, _: usize) -> f64 {
        0.0
    }
}
