//! Looks up a report's statistics by the names that a script uses.

use rustc_hash::FxHashMap;

use super::error::DirectiveError;
use super::output::{Arrivals, Firings, Output};
use crate::engine::{Kind, Statistic};
use crate::experiment::{Report, Row};
use crate::formats::tpn::syntax::{Firing, FiringStatistic, Slot, SlotStatistic, Weight};
use crate::formats::tpn::{Import, ImportedOccurrence};

pub struct Statistics {
    /// The time limit of the run, or `None` for the initial marking alone.
    until: Option<f64>,
    rows: FxHashMap<(String, Option<String>), Row>,
}

impl Statistics {
    pub fn new(report: Report, until: Option<f64>) -> Self {
        let rows = report.rows.into_iter();
        let rows = rows.filter(|row| matches!(row.kind, Kind::Place | Kind::Transition));
        Self { until, rows: rows.map(|row| ((row.name.clone(), row.part.clone()), row)).collect() }
    }

    pub fn time(&self) -> Result<f64, DirectiveError> {
        self.until.ok_or(DirectiveError::NotSimulated)
    }

    fn get(
        &self,
        name: &str,
        part: Option<&str>,
        statistic: Statistic,
    ) -> Result<f64, DirectiveError> {
        let row = |part: Option<&str>| self.rows.get(&(name.into(), part.map(String::from)));
        match row(part) {
            Some(row) => Ok(row.get(statistic).ok().flatten().map_or(0.0, |found| found.mean)),
            None if row(Some(Row::REST)).is_none() => Ok(0.0),
            None => Err(DirectiveError::TooManyRows(name.into())),
        }
    }

    fn of_rendering(
        &self,
        own: &ImportedOccurrence,
        statistic: Statistic,
    ) -> Result<f64, DirectiveError> {
        self.get(&own.transition, own.binding.as_deref(), statistic)
    }

    pub fn of_slot(
        &self,
        import: &Import,
        slot: &Slot,
        what: SlotStatistic,
    ) -> Result<f64, DirectiveError> {
        let statistic = match what {
            SlotStatistic::Marking => Statistic::Final,
            SlotStatistic::Count => self.time().map(|_| Statistic::Arrivals)?,
            SlotStatistic::TotalTime => self.time().map(|_| Statistic::WaitingTime)?,
        };
        let Some((name, _)) = import.places.get(&slot.place) else {
            return Err(DirectiveError::NoPlace(slot.place.to_string()));
        };
        let part = match (&slot.colour, import.colours.get(&slot.colour)) {
            (None, _) => None,
            (Some(_), Some(value)) => Some(&**value),
            (Some(colour), None) => {
                return Err(DirectiveError::NoColour(colour.to_string()));
            }
        };
        self.get(name, part, statistic)
    }

    pub fn of_firing(
        &self,
        import: &Import,
        of: &Firing,
        what: FiringStatistic,
    ) -> Result<f64, DirectiveError> {
        let is_meant = |(own, _): &(&Firing, _)| {
            own.transition == of.transition && (of.occurrence.is_none() || *own == of)
        };
        let meant: Vec<_> = import.occurrences.range(of..).take_while(is_meant).collect();
        if meant.is_empty() {
            return Err(DirectiveError::NoFiring(of.to_string()));
        }
        let total = |statistic| {
            self.time()?;
            if of.occurrence.is_some() {
                return self.of_rendering(meant[0].1, statistic);
            }
            let mut names: Vec<_> = meant.iter().map(|(_, own)| &own.transition).collect();
            names.sort();
            names.dedup();
            names.into_iter().map(|name| self.get(name, None, statistic)).sum()
        };
        let common = |value: &dyn Fn(&ImportedOccurrence) -> Result<f64, DirectiveError>| {
            let values = meant.iter().map(|(_, own)| value(own)).collect::<Result<Vec<_>, _>>()?;
            if values.iter().all(|&value| value == values[0]) {
                Ok(values[0])
            } else {
                Err(DirectiveError::OccurrencesDiffer(of.to_string()))
            }
        };
        match what {
            FiringStatistic::Count => total(Statistic::Firings),
            FiringStatistic::TotalTime => total(Statistic::BusyTime),
            FiringStatistic::FiringTime => common(&|own| Ok(own.time)),
            FiringStatistic::Weight => common(&|own| match &own.weight {
                Weight::Fixed(weight) => Ok(weight.value()),
                Weight::Marking(slot) => self.of_slot(import, slot, SlotStatistic::Marking),
            }),
        }
    }

    /// Lists every occurrence that fired, and every colour that reached a place.
    pub fn simres(&self, import: &Import) -> Result<Output, DirectiveError> {
        let (time, mut transitions, mut places) = (self.time()?, Vec::new(), Vec::new());
        for (firing, own) in &import.occurrences {
            let firings = self.of_rendering(own, Statistic::Firings)? as u64;
            let busy_time = self.of_rendering(own, Statistic::BusyTime)?;
            let busy_time = (own.time > 0.0).then_some(busy_time);
            if firings > 0 {
                transitions.push(Firings { name: firing.to_string(), firings, busy_time });
            }
        }
        for (id, (name, is_coloured)) in &import.places {
            let colours = if *is_coloured {
                import.colours.iter().map(|(c, value)| (c, Some(&**value))).collect()
            } else {
                vec![(&None, None)]
            };
            for (colour, part) in colours {
                let arrivals = self.get(name, part, Statistic::Arrivals)? as u64;
                if arrivals > 0 {
                    places.push(Arrivals {
                        name: Slot { place: id.clone(), colour: colour.clone() }.to_string(),
                        arrivals,
                        remaining: self.get(name, part, Statistic::Final)? as u64,
                        waiting_time: self.get(name, part, Statistic::WaitingTime)?,
                    });
                }
            }
        }
        Ok(Output::Simres { time, transitions, places })
    }
}
