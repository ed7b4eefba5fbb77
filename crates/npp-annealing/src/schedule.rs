//! The temperatures, as the user has set them or as the instance suggests.
//!
//! With k parts at a temperature T, a part strays from the mean by about T·k^(3/4), since the imbalance is a 4-norm.
//! At first that should be near the weights' standard deviation, so that most swaps can be made. A part has about n²/k
//! swaps, and the smallest of them moves about k/n² times the weights' interquartile range. Below that, nothing moves.
//!
//! With d columns a swap must be small in all of them, so the smallest moves (k/n²)^(1/d) times the range. The first
//! temperature is also divided by d^(1/4) and the last by d, which are measured choices.

use npp_core::{Parameter, Search, Settings, SpecError, sorting};

pub(crate) const PARAMETERS: [Parameter; 4] = [
    Parameter::new("hot", "0.3", "First temperature, as a multiple of the mean number, or auto")
        .in_more_parts("auto"),
    Parameter::new("cooling", "0.1", "Last temperature, as a share of the first, or auto")
        .in_more_parts("auto"),
    Parameter::new("melt", "1.5", "With hot=auto: a factor on the first temperature")
        .only_with("hot", "auto"),
    Parameter::new("chill", "1", "With cooling=auto: a factor on the last temperature")
        .only_with("cooling", "auto"),
];

pub(crate) struct Schedule {
    hot: Option<f64>,
    cooling: Option<f64>,
    melt: f64,
    chill: f64,
}

impl Schedule {
    pub(crate) fn from_settings(settings: &Settings) -> Result<Self, SpecError> {
        Ok(Self {
            hot: settings.number_or_auto("hot", 0.0..=1e6)?,
            cooling: settings.number_or_auto("cooling", 0.0..=1.0)?,
            melt: settings.number("melt", 0.0..=1e6)?,
            chill: settings.number("chill", 0.0..=1e6)?,
        })
    }

    /// The first temperature, and the last as a share of it.
    pub(crate) fn hot_and_cooling(&self, search: &mut impl Search) -> (f64, f64) {
        let parts = search.run().instance().goal().parts() as f64;
        if let (Some(hot), Some(cooling)) = (self.hot, self.cooling) {
            return (hot * search.mean_weight(), cooling);
        }
        let columns = (0..search.columns()).map(|column| Scatter::of(&search.weights(column)));
        let (mut columns, items) = (columns.collect::<Vec<_>>(), search.items() as f64);
        sorting::sort_by(&mut columns, |first, second| second.range.total_cmp(&first.range));
        let deviation = columns.iter().fold(0.0, |widest, column| column.deviation.max(widest));
        let (growth, counted) = growth_of_swaps(&columns, parts / (items * items));
        let scale = libm::pow(parts, -0.75);
        let melted = self.melt * deviation * scale / counted.sqrt().sqrt();
        let hot = self.hot.map_or(melted, |hot| hot * search.mean_weight());
        let swap = self.chill * columns[0].range * parts / (items * items) * growth;
        // A first temperature of zero gives no number, for which `min` gives 1.
        (hot, self.cooling.unwrap_or((swap * scale / counted / hot).min(1.0)))
    }
}

/// How much the weights of a column differ.
struct Scatter {
    deviation: f64,
    /// The interquartile range, or the standard deviation if that is zero.
    range: f64,
}

impl Scatter {
    fn of(weights: &[i64]) -> Self {
        let items = weights.len() as f64;
        let mean = weights.iter().sum::<i64>() as f64 / items;
        let square = |&weight: &i64| (weight as f64 - mean) * (weight as f64 - mean);
        let deviation = (weights.iter().map(square).sum::<f64>() / items).sqrt();
        Self { deviation, range: interquartile_range(weights).unwrap_or(deviation) }
    }
}

/// How many times larger a part's smallest swap is than with the first column alone, and how many columns count.
///
/// The columns come widest first. A `share` of all swaps is that small. A column whose range is below that size
/// rules out no swap, and does not count.
fn growth_of_swaps(columns: &[Scatter], share: f64) -> (f64, f64) {
    let (mut growth, mut counted) = (1.0, 1.0);
    for column in &columns[1..] {
        let swap = columns[0].range * share * growth;
        if column.range > swap {
            counted += 1.0;
            growth *= libm::pow(column.range / swap, 1.0 / counted);
        }
    }
    (growth, counted)
}

/// `None` if it is zero.
fn interquartile_range(weights: &[i64]) -> Option<f64> {
    let mut weights = weights.to_vec();
    let [low, high] = [weights.len() / 4, 3 * weights.len() / 4]
        .map(|place| *weights.select_nth_unstable(place).1);
    (high > low).then_some((high - low) as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_counts_only_if_it_is_wider_than_the_smallest_swap() {
        let columns = [1000.0, 1000.0, 50.0].map(|range| Scatter { deviation: range, range });
        // A hundredth of the swaps are within 10 in one column, or within 100 in two.
        assert_eq!(growth_of_swaps(&columns[..1], 0.01), (1.0, 1.0));
        assert_eq!(growth_of_swaps(&columns, 0.01), (10.0, 2.0));
        assert_eq!(growth_of_swaps(&columns, 0.0001).1, 3.0);
    }
}
