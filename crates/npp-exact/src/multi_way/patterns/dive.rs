//! The relaxation for the items that are in no bin yet, and the rounding of its solution.
//!
//! There is a row for each kind and one for the number of bins. Patterns are free, and it looks for the least
//! that stays unmet: each row's unit column has a cost.

use npp_core::{Run, Stop};

use super::knapsack::{Bin, Kind, Knapsack, MOST_PRICES, Pattern};
use crate::multi_way::simplex::{Entry, Simplex};

/// A new pattern must save this much. Less is lost in rounding the prices.
const LEAST_GAIN: f64 = 1e-6;
/// A fractional count of bins may be this far from a whole one.
const ROUNDING: f64 = 1e-3;
/// An item that is left out costs its share of a bin's weight, and this much more, so that zeros count.
const LEAST_COST: f64 = 0.01;

/// The kinds of item, and what is kept from one dive to the next.
pub(super) struct Stock {
    pub(super) weights: Vec<usize>,
    pub(super) counts: Vec<usize>,
    /// The patterns generated, which are tried before new ones.
    pub(super) pool: Vec<Pattern>,
    pub(super) knapsack: Knapsack,
}

impl Stock {
    pub(super) fn left_by(&self, bins: &[Pattern]) -> Vec<usize> {
        let mut left = self.counts.clone();
        bins.iter().flatten().for_each(|&(kind, copies)| left[kind] -= copies);
        left
    }
}

/// A packing under way.
pub(super) struct Dive {
    pub(super) bin: Bin,
    pub(super) bins: Vec<Pattern>,
    /// How many bins are not among those.
    free: usize,
    /// The kinds that are left, and how many of each.
    kinds: Vec<usize>,
    demands: Vec<usize>,
    simplex: Simplex,
}

pub(super) enum Relaxed {
    /// These prices prove that the free bins cannot hold what is left.
    Refuted(Vec<Kind>),
    Fits,
}

/// All the prices together.
pub(super) fn worth(kinds: &[Kind]) -> i64 {
    kinds.iter().map(|kind| i64::from(kind.price) * kind.count as i64).sum()
}

impl Dive {
    /// With `bins` fixed, of `parts` in all.
    pub(super) fn new(
        run: &mut Run,
        stock: &Stock,
        bin: Bin,
        bins: Vec<Pattern>,
        parts: usize,
    ) -> Result<Self, Stop> {
        let (left, free) = (stock.left_by(&bins), parts.saturating_sub(bins.len()));
        let kinds: Vec<_> = (0..left.len()).filter(|&kind| left[kind] > 0).collect();
        run.spend((1 + stock.pool.len() + bins.len() + kinds.len()) as u64)?;
        let demands: Vec<_> = kinds.iter().map(|&kind| left[kind]).collect();
        let shares =
            kinds.iter().map(|&kind| stock.weights[kind] as f64 / (bin.capacity() + 1) as f64);
        let costs = shares.chain([1.0]).map(|share| share + LEAST_COST).collect();
        let simplex = Simplex::new(demands.iter().copied().chain([free]), costs);
        let mut dive = Self { bin, bins, free, kinds, demands, simplex };
        for pattern in &stock.pool {
            let weight = pattern.iter().map(|&(kind, copies)| stock.weights[kind] * copies).sum();
            if dive.bin.sums.contains(&weight)
                && pattern.iter().all(|&(kind, copies)| copies <= left[kind])
            {
                dive.simplex.add(dive.column(pattern), 0.0);
            }
        }
        Ok(dive)
    }

    fn column(&self, pattern: &Pattern) -> Vec<Entry> {
        let row = |kind| self.kinds.partition_point(|&other| other < kind) as u32;
        let entries = pattern.iter().map(|&(kind, copies)| (row(kind), copies as i32));
        entries.chain([(self.kinds.len() as u32, 1)]).collect()
    }

    pub(super) fn has_items(&self) -> bool {
        !self.kinds.is_empty()
    }

    /// `None` if the work runs out first.
    pub(super) fn relax(
        &mut self,
        run: &mut Run,
        stock: &mut Stock,
        until: u64,
    ) -> Result<Option<Relaxed>, Stop> {
        while run.evaluations() < until {
            if !self.simplex.optimise(run, until)? {
                continue;
            }
            if self.simplex.cost() <= ROUNDING * 0.1 {
                return Ok(Some(Relaxed::Fits));
            }
            let kinds = self.priced(stock);
            let filled = stock.knapsack.fill(run, &kinds, &self.bin)?;
            let weight = filled
                .best_weight()
                .filter(|&best| !filled.falls_short(best, self.free, worth(&kinds)));
            let Some(mut pattern) = weight.map(|weight| filled.pattern(weight)) else {
                return Ok(Some(Relaxed::Refuted(kinds)));
            };
            pattern.iter_mut().for_each(|(place, _)| *place = self.kinds[*place]);
            let column = self.column(&pattern);
            if self.simplex.gain(&column, 0.0) <= LEAST_GAIN {
                return Ok(Some(Relaxed::Fits));
            }
            stock.pool.push(pattern);
            self.simplex.add(column, 0.0);
            run.spend(self.kinds.len() as u64)?;
        }
        Ok(None)
    }

    /// The kinds that are left, with the simplex method's prices as integers.
    fn priced(&self, stock: &Stock) -> Vec<Kind> {
        let prices = || self.simplex.prices().iter().zip(&self.demands);
        let size: f64 = prices().map(|(price, &count)| price.abs() * count as f64).sum();
        let priced = |((&price, &count), &kind): ((&f64, &usize), &usize)| Kind {
            weight: stock.weights[kind],
            count,
            // Rounding towards zero keeps them below their limit, and turns a NaN into zero.
            price: (price / size * f64::from(MOST_PRICES - 2)) as i32,
        };
        prices().zip(&self.kinds).map(priced).collect()
    }

    /// Fixes the bins that the relaxation uses whole, or else one: its most used, or any by chance.
    pub(super) fn round(mut self, run: &mut Run, by_chance: bool) -> Vec<Pattern> {
        let is_used = |&(column, uses): &(usize, f64)| column > self.kinds.len() && uses > ROUNDING;
        let mut used: Vec<_> = self.simplex.solution().filter(is_used).collect();
        run.stream().shuffle(&mut used);
        let whole = used
            .iter()
            .flat_map(|&(column, uses)| std::iter::repeat_n(column, (uses + ROUNDING) as usize));
        let mut fixed: Vec<_> = whole.collect();
        if by_chance {
            fixed.truncate(fixed.len().div_ceil(2));
        }
        if fixed.is_empty() {
            used.truncate(if by_chance { used.len().div_ceil(4) } else { used.len() });
            fixed.extend(used.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|&(column, _)| column));
        }
        for column in fixed {
            let column = self.simplex.columns().get(column);
            let items = column[..column.len() - 1]
                .iter()
                .map(|&(place, copies)| (place as usize, copies as usize));
            if items.clone().all(|(place, copies)| copies <= self.demands[place]) {
                items.clone().for_each(|(place, copies)| self.demands[place] -= copies);
                self.bins.push(items.map(|(place, copies)| (self.kinds[place], copies)).collect());
            }
        }
        self.bins
    }
}
