//! Summaries of samples. Each gives NaN for no samples, which meets no target.

/// The middle value, or the mean of the two middle ones.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    if values.is_empty() {
        return f64::NAN;
    }
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

/// The mean that suits ratios: twice as slow and twice as fast cancel out.
pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

/// The largest value.
pub fn maximum(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::NAN, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn median_of_odd_and_even_counts() {
        assert_eq!(median([7.0]), 7.0);
        assert_eq!(median([90.0, 1.0, 3.0]), 3.0);
        assert_eq!(median([4.0, 90.0, 1.0, 2.0]), 3.0);
    }

    #[test]
    fn geometric_mean_of_ratios() {
        assert!((geometric_mean(&[0.5, 2.0]) - 1.0).abs() < 1e-12);
        assert!((geometric_mean(&[1.0, 3.0, 9.0]) - 3.0).abs() < 1e-12);
    }

    #[test]
    fn no_samples_give_no_figure() {
        assert!(median([]).is_nan() && geometric_mean(&[]).is_nan() && maximum(&[]).is_nan());
    }
}
