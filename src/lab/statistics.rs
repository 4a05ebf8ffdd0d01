/// The mean, the lower quartile and the upper quartile, interpolating between ranks. NaN if empty.
pub fn mean_and_quartiles(values: &[f64]) -> [f64; 3] {
    if values.is_empty() {
        return [f64::NAN; 3];
    }
    let mut sorted = values.to_vec();
    crate::audio::order::sort_by(&mut sorted, |&value| value);
    let quantile = |share: f64| {
        let rank = share * (sorted.len() - 1) as f64;
        let (below, above) = (sorted[rank as usize], sorted[rank.ceil() as usize]);
        below + rank.fract() * (above - below)
    };
    [values.iter().sum::<f64>() / values.len() as f64, quantile(0.25), quantile(0.75)]
}

/// The `[q, c]` of the least-squares fit of `c qᵏ` to positive `values`, on a log scale.
pub(super) fn geometric_fit(values: &[f64]) -> [f64; 2] {
    let count = values.len() as f64;
    let middle = (count - 1.0) / 2.0;
    let (mut sum, mut moment) = (0.0, 0.0);
    for (k, value) in values.iter().enumerate() {
        sum += value.ln();
        moment += (k as f64 - middle) * value.ln();
    }
    let slope = moment * 12.0 / (count * (count * count - 1.0));
    [slope.exp(), (sum / count - slope * middle).exp()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quartiles_interpolate_between_ranks() {
        assert_eq!(mean_and_quartiles(&[9.0, 1.0, 4.0, 2.0]), [4.0, 1.75, 5.25]);
        assert_eq!(mean_and_quartiles(&[3.0]), [3.0; 3]);
    }

    #[test]
    fn the_fit_recovers_a_geometric_sequence() {
        let values: Vec<_> = (0..50).map(|k| 7.0 * 0.9_f64.powi(k)).collect();
        let [factor, first] = geometric_fit(&values);
        assert!((factor - 0.9).abs() < 1e-12 && (first - 7.0).abs() < 1e-10);
    }
}
