//! Means and their confidence intervals.

pub use crate::engine::Moments;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub mean: f64,
    /// The half-width of Student's 95 % interval, which needs two replications.
    pub ci95: Option<f64>,
}

impl Moments {
    /// The mean with its confidence interval, or `None` for an empty sample.
    pub fn estimate(self) -> Option<Estimate> {
        let count = self.count();
        let ci95 = self.sd().map(|sd| student_t(count - 1) * sd / (count as f64).sqrt());
        (count > 0).then_some(Estimate { mean: self.mean(), ci95 })
    }
}

/// The 97.5 % quantile of Student's t, to five decimals.
fn student_t(freedom: u64) -> f64 {
    const FEW: [f64; 12] = [
        12.706205, 4.302653, 3.182446, 2.776445, 2.570582, 2.446912, 2.364624, 2.306004, 2.262157,
        2.228139, 2.200985, 2.178813,
    ];
    if freedom <= FEW.len() as u64 {
        return FEW[freedom as usize - 1];
    }
    // The Cornish-Fisher expansion about the normal quantile (Abramowitz and Stegun, "Handbook of
    // Mathematical Functions", 1964, 26.7.5).
    let z = 1.959963984540054;
    let s = z * z;
    let terms = [
        (s + 1.0) / 4.0,
        ((5.0 * s + 16.0) * s + 3.0) / 96.0,
        (((3.0 * s + 19.0) * s + 17.0) * s - 15.0) / 384.0,
        ((((79.0 * s + 776.0) * s + 1482.0) * s - 1920.0) * s - 945.0) / 92160.0,
    ];
    z * (1.0 + terms.iter().rev().fold(0.0, |sum, term| (sum + term) / freedom as f64))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn student_points_leave_five_per_cent_outside() {
        for freedom in (1..=40).chain([100, 1000]) {
            // With t = sqrt(n) tan(a), the density of a is proportional to cos(a)^(n - 1).
            let area = |to: f64| {
                let height = |i| (to * (f64::from(i) + 0.5) / 4000.0).cos().powi(freedom - 1);
                to * (0..4000).map(height).sum::<f64>()
            };
            let angle = (student_t(freedom as u64) / f64::from(freedom).sqrt()).atan();
            let inside = area(angle) / area(std::f64::consts::FRAC_PI_2);
            assert!((inside - 0.95).abs() < 1e-6, "{freedom}: {inside}");
        }
    }

    #[test]
    fn an_interval_is_t_standard_errors_wide() {
        let mut moments = Moments::default();
        [2.0, 4.0, 4.0, 4.0, 6.0].into_iter().for_each(|x| moments.merge(Moments::of(x)));
        let Estimate { mean, ci95 } = moments.estimate().unwrap();
        assert!((mean - 4.0).abs() < 1e-12);
        assert!((ci95.unwrap() - 2.776445 * 0.4_f64.sqrt()).abs() < 1e-9);
    }
}
