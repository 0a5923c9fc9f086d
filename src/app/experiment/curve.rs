//! The user's formula, evaluated as a curve to compare a sweep with.

use egui::{Context, Ui};

use crate::app::widgets::{CodeField, waker};
use crate::experiment::{Constant, NoNet, evaluate_formula};
use crate::lang::{Declarations, Error};
use crate::net::{Diagnostic, Site};
use crate::task::Task;

const POINTS: usize = 121;

type Points = Vec<[f64; 2]>;

#[derive(Default)]
pub struct Curve {
    requested: Option<CurveSpec>,
    /// The evaluation runs in the background, since declarations can take arbitrarily long.
    task: Option<Task<Result<Points, Error>>>,
    pub points: Points,
    pub fault: Option<Diagnostic>,
}

#[derive(Clone, PartialEq)]
struct CurveSpec {
    formula: String,
    declarations: String,
    constant: Constant,
    ends: [f64; 2],
}

impl Curve {
    pub fn field(&self, ui: &mut Ui, formula: &mut String, constant: &str) {
        let example = format!("A formula, such as {constant} / (1 - {constant})");
        let field = CodeField::new("Formula to compare with", formula);
        field.placeholder(&example).faults(&self.fault).show(ui);
    }

    pub fn request(
        &mut self,
        ctx: &Context,
        formula: &str,
        declarations: &str,
        constant: &Constant,
        ends: [f64; 2],
    ) {
        let (formula, declarations) = (formula.to_owned(), declarations.to_owned());
        let spec = CurveSpec { formula, declarations, constant: constant.clone(), ends };
        if self.requested.as_ref() != Some(&spec) {
            self.requested = Some(spec.clone());
            self.task = Some(Task::spawn(waker(ctx), move |progress| {
                spec.sample(|| progress.is_cancelled())
            }));
        }
    }

    pub fn poll(&mut self) {
        let Some(outcome) = Task::poll_slot(&mut self.task) else { return };
        let fault = |message| Diagnostic::error(Site::Net, message);
        (self.points, self.fault) = match outcome {
            Ok(Ok(points)) => (points, None),
            Ok(Err(Error { span, message, help })) => {
                (Vec::new(), Some(Diagnostic { span: Some(span), help, ..fault(message) }))
            }
            Err(panic) => (Vec::new(), Some(fault(format!("Tokenplay failed on this: {panic}")))),
        };
    }

    #[cfg(test)]
    pub fn is_pending(&self) -> bool {
        self.task.is_some()
    }
}

impl CurveSpec {
    /// Samples the formula. A failure leaves a gap, and is an error only if every sample fails.
    fn sample(&self, is_cancelled: impl Fn() -> bool) -> Result<Points, Error> {
        if self.formula.trim().is_empty() {
            return Ok(Vec::new());
        }
        let values = self.constant.spread(self.ends[0], self.ends[1], POINTS).into_iter();
        let heights: Vec<_> =
            values.take_while(|_| !is_cancelled()).map(|x| (x, self.evaluate_at(x))).collect();
        match heights.first() {
            Some((_, Err(error))) if heights.iter().all(|(_, y)| y.is_err()) => Err(error.clone()),
            _ => Ok(heights.into_iter().map(|(x, y)| [x, y.unwrap_or(f64::NAN)]).collect()),
        }
    }

    fn evaluate_at(&self, value: f64) -> Result<f64, Error> {
        let setting = [(self.constant.name.clone(), self.constant.to_literal(value))];
        // Functions that read the net fail here, and are of no use to the formula anyway.
        let (declarations, _) = Declarations::compile(&self.declarations, &setting, &NoNet);
        evaluate_formula(&self.formula, &declarations)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample(formula: &str) -> Result<Points, Error> {
        let declarations = "val load = 0.5; val idle = 1.0 - load;".to_owned();
        let constant = crate::experiment::constants(&declarations).remove(0);
        CurveSpec { formula: formula.into(), declarations, constant, ends: [0.0, 1.0] }
            .sample(|| false)
    }

    #[test]
    fn derived_constants_follow_and_a_pole_leaves_a_gap() {
        let points = sample("load / idle").unwrap();
        assert_eq!((points[60], points[90]), ([0.5, 1.0], [0.75, 3.0]));
        assert!(!points[120][1].is_finite());
    }

    #[test]
    fn a_mistake_has_its_position_and_the_state_is_refused() {
        assert_eq!(sample("1 + lod").unwrap_err().span, 4..7);
        for formula in ["time()", "tokens(P)", "uniform(0.0, 1.0)"] {
            assert!(sample(formula).unwrap_err().message.contains("only numbers"), "{formula}");
        }
    }
}
