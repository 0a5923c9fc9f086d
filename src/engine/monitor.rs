//! Monitors: the expressions that they evaluate at a firing, and the values that they gather.

use super::{CappedMap, Tally};
use crate::lang::{Env, Expr, Fault, Value};

/// A monitor's expressions, compiled for one of its transitions.
#[derive(Debug)]
pub(super) struct MonitorCode {
    pub value: Expr,
    pub condition: Option<Expr>,
    pub group: Option<Expr>,
}

#[derive(Clone, Debug, Default)]
pub struct Observations {
    pub all: Tally,
    /// The values by group. It is empty unless the monitor has a group.
    pub groups: CappedMap<Value, Tally>,
}

impl MonitorCode {
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        [&self.value].into_iter().chain(&self.condition).chain(&self.group)
    }

    /// Records one firing and returns its value. If the condition is false, nothing else is
    /// evaluated, so it can guard a division.
    #[inline]
    pub fn observe(&self, env: &mut Env, into: &mut Observations) -> Result<Option<f64>, Fault> {
        if let Some(condition) = &self.condition
            && !condition.holds(env)?
        {
            return Ok(None);
        }
        let value = self.value.number(env)?;
        if !value.is_finite() {
            return Err(Fault::new(format!("the value is {value}")));
        }
        if let Some(group) = &self.group {
            into.groups.entry(group.eval(env)?).add(value);
        }
        into.all.add(value);
        Ok(Some(value))
    }
}
