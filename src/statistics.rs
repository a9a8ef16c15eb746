//! Means, variances and Student's t.

use std::f64::consts::FRAC_PI_2;

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The unbiased estimate, from two values or more.
pub fn variance(values: &[f64]) -> f64 {
    let mean = mean(values);
    let squares = values.iter().map(|value| (value - mean).powi(2));
    squares.sum::<f64>() / (values.len() as f64 - 1.0)
}

/// The t for which P(|T| < t) = `confidence`. With t = sqrt(n) tan(a), that chance is proportional
/// to the integral of cos^(n-1) from 0 to a, which has a recurrence in n.
pub fn student(confidence: f64, freedom: usize) -> f64 {
    let integral = |angle: f64| {
        let (sin, cos) = angle.sin_cos();
        let (mut sum, first) = if freedom % 2 == 1 {
            (angle, 2)
        } else {
            (sin, 3)
        };
        for power in (first..freedom).step_by(2) {
            sum = (cos.powi(power as i32 - 1) * sin + (power - 1) as f64 * sum) / power as f64;
        }
        sum
    };
    let (mut low, mut high, wanted) = (0.0, FRAC_PI_2, confidence * integral(FRAC_PI_2));
    for _ in 0..50 {
        let middle = (low + high) / 2.0;
        if integral(middle) < wanted {
            low = middle;
        } else {
            high = middle;
        }
    }
    // Rounded, so that results do not depend on the last bits of a machine's sine.
    ((freedom as f64).sqrt() * low.tan() * 1e6).round() / 1e6
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_match_the_printed_tables() {
        for (freedom, printed) in [
            (1, 12.706),
            (2, 4.303),
            (3, 3.182),
            (4, 2.776),
            (9, 2.262),
            (30, 2.042),
            (9999, 1.960),
        ] {
            assert!(
                (student(0.95, freedom) - printed).abs() < 5e-4,
                "{freedom}: {}",
                student(0.95, freedom)
            );
        }
        assert!((student(0.99, 7) - 3.499).abs() < 5e-4);
    }
}
