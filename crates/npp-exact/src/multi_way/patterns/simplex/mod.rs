//! The cheapest mix of columns, in fractions, that meets each row's demand exactly.
//!
//! Its floats only steer. What is proven from its prices is proven again in integers.
//!
//! **Source.** The revised simplex method, primal and dual, with Harris's devex weights (1973).

mod columns;
mod factors;
#[cfg(test)]
mod tests;

use npp_core::{Run, Stop, sorting};

pub(super) use self::columns::{Columns, Entry, dot};
use self::factors::Factors;

/// A column must save this much to enter. Less would let rounding errors keep the method going.
pub(super) const LEAST_GAIN: f64 = 2e-9;
const LEAST_PIVOT: f64 = 1e-7;
/// Ratios that differ by about this much count as tied, and the larger pivot wins.
const TIE: f64 = 1e-10;
/// A use may be this far below zero.
const LEAST_SHORTFALL: f64 = 1e-9;
/// Each demand is raised by one to two times this, as equal demands would let the method circle among
/// equally good bases. Less would drown in rounding; more would add up to a part of a bin.
const PERTURBATION: f64 = 1e-7;
/// Its multiples scatter evenly over the unit interval, without drawing from the run's stream.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
/// The dual method gives up after this many pivots a row, and the primal one starts afresh.
const MOST_REPAIRS: usize = 20;
const PIVOTS_A_ROW: usize = 4;
/// The basis is factorised afresh after this many pivots, and twice the root of its rows. That about
/// evens the time of factorising with that of the pivots' dense factors.
const FEWEST_PIVOTS: usize = 24;
/// Devex weights only grow, and mean little once they are this large.
const MOST_WEIGHT: f64 = 1e6;
/// Multiplications with sparse numbers that count as one evaluation.
pub(super) const STEPS_AN_EVALUATION: usize = 24;

/// Column i has a one in row i and nothing else, so there is always a solution.
pub(super) struct Simplex {
    demands: Vec<f64>,
    columns: Columns,
    costs: Vec<f64>,
    /// Each column's cost less its price; zero in the basis.
    reduced: Vec<f64>,
    weights: Vec<f64>,
    /// The column in each place of the basis, and how often it is used.
    basis: Vec<usize>,
    uses: Vec<f64>,
    prices: Vec<f64>,
    factors: Factors,
    /// The entering column and the leaving row, each times the inverse.
    direction: Vec<f64>,
    inverse_row: Vec<f64>,
    /// That row times each column.
    pivot_row: Vec<f64>,
}

impl Simplex {
    /// Starts from the unit columns, at these costs.
    pub(super) fn new(demands: impl Iterator<Item = usize>, costs: Vec<f64>) -> Self {
        let raised = |(row, demand): (usize, usize)| {
            demand as f64 + PERTURBATION * (1.0 + (row as f64 * GOLDEN_RATIO).fract())
        };
        let (demands, rows): (Vec<_>, _) = (demands.enumerate().map(raised).collect(), costs.len());
        let mut columns = Columns::new();
        (0..rows as u32).for_each(|row| columns.push([(row, 1)]));
        Self {
            uses: demands.clone(),
            demands,
            columns,
            prices: costs.clone(),
            costs,
            reduced: vec![0.0; rows],
            weights: vec![1.0; rows],
            basis: (0..rows).collect(),
            factors: Factors::of_unit_columns(rows),
            direction: vec![0.0; rows],
            inverse_row: vec![0.0; rows],
            pivot_row: Vec::new(),
        }
    }

    fn rows(&self) -> usize {
        self.demands.len()
    }

    pub(super) fn prices(&self) -> &[f64] {
        &self.prices
    }

    pub(super) fn columns(&self) -> &Columns {
        &self.columns
    }

    /// The columns of the basis, and how often each is used.
    pub(super) fn solution(&self) -> impl Iterator<Item = (usize, f64)> {
        self.basis.iter().copied().zip(self.uses.iter().copied())
    }

    /// Of the demands as they were given.
    pub(super) fn cost(&self) -> f64 {
        self.prices.iter().zip(&self.demands).map(|(price, demand)| price * demand.floor()).sum()
    }

    /// What a use of the column would save.
    pub(super) fn gain(&self, column: &[Entry], cost: f64) -> f64 {
        dot(&self.prices, column) - cost
    }

    /// Frees most of its memory. It can still be read, but no longer solved.
    pub(super) fn shed(&mut self) {
        self.factors = Factors::default();
    }

    /// Returns the column's number.
    pub(super) fn add(&mut self, column: impl IntoIterator<Item = Entry>, cost: f64) -> usize {
        self.columns.push(column);
        self.reduced.push(-self.gain(self.columns.get(self.costs.len()), cost));
        self.costs.push(cost);
        self.weights.push(1.0);
        self.costs.len() - 1
    }

    /// Drops all but the `kept` best columns outside the basis, of those from `first` on.
    pub(super) fn prune(&mut self, first: usize, kept: usize) {
        let mut stays: Vec<_> = (0..self.costs.len()).map(|column| column < first).collect();
        self.basis.iter().for_each(|&column| stays[column] = true);
        let mut others: Vec<_> = (0..stays.len()).filter(|&column| !stays[column]).collect();
        sorting::sort_by(&mut others, |&a, &b| {
            self.reduced[a].total_cmp(&self.reduced[b]).then(b.cmp(&a))
        });
        others.iter().take(kept).for_each(|&column| stays[column] = true);
        let old = std::mem::replace(&mut self.columns, Columns::new());
        let mut numbers = vec![0; stays.len()];
        for (column, entries) in old.iter().enumerate().filter(|&(column, _)| stays[column]) {
            numbers[column] = self.columns.len();
            self.columns.push(entries.iter().copied());
        }
        for list in [&mut self.costs, &mut self.reduced, &mut self.weights] {
            let mut stays = stays.iter();
            list.retain(|_| stays.next() == Some(&true));
        }
        self.basis.iter_mut().for_each(|column| *column = numbers[*column]);
    }

    /// Makes a solution out of the basis and the prices of a similar problem, by the dual method.
    ///
    /// It treats the costs as if they suited those prices. Unit columns fill the gaps in the basis, and
    /// are driven out again.
    pub(super) fn start_from(
        &mut self,
        run: &mut Run,
        basis: Vec<usize>,
        prices: &[f64],
    ) -> Result<(), Stop> {
        self.basis = basis;
        self.factorise(run)?;
        for (column, entries) in self.columns.iter().enumerate() {
            let scatter = TIE * (column as f64 * GOLDEN_RATIO).fract();
            self.reduced[column] = (self.costs[column] - dot(prices, entries)).max(0.0) + scatter;
        }
        self.basis.iter().for_each(|&column| self.reduced[column] = 0.0);
        let mut is_filler: Vec<_> = prices.iter().zip(&self.costs).map(|(a, b)| a < b).collect();
        let mut pivots = 0;
        while let Some(place) = self.most_infeasible(&is_filler) {
            pivots += 1;
            if pivots > MOST_REPAIRS * self.rows() {
                self.basis.clear();
                self.factorise(run)?;
                break;
            }
            is_filler.get_mut(self.basis[place]).into_iter().for_each(|is| *is = false);
            self.dual_pivot(run, place)?;
        }
        self.reprice();
        Ok(())
    }

    fn most_infeasible(&self, is_filler: &[bool]) -> Option<usize> {
        let (mut worst, mut most) = (None, 0.0);
        for (place, (column, uses)) in self.solution().enumerate() {
            let is_wrong = uses < -LEAST_SHORTFALL || is_filler.get(column) == Some(&true);
            if is_wrong && uses * uses >= most * self.weights[column] {
                (worst, most) = (Some(place), uses * uses / self.weights[column]);
            }
        }
        worst
    }

    /// Brings the use at `place` to zero, unless no column can.
    fn dual_pivot(&mut self, run: &mut Run, place: usize) -> Result<(), Stop> {
        self.find_pivot_row(place);
        let (sign, leaving) = (self.uses[place].signum(), self.basis[place]);
        let (mut entering, mut least) = (None, f64::MAX);
        for (column, (&number, &reduced)) in self.pivot_row.iter().zip(&self.reduced).enumerate() {
            if reduced + TIE < least * (sign * number) && sign * number > LEAST_PIVOT {
                (entering, least) = (Some(column), (reduced + TIE) / (sign * number));
            }
        }
        let Some(entering) = entering else { return Ok(()) };
        let step = self.reduced[entering] / self.pivot_row[entering];
        for (reduced, number) in self.reduced.iter_mut().zip(&self.pivot_row) {
            *reduced = (*reduced - step * number).max(0.0);
        }
        // A filler that leaves from above zero must not come back.
        self.reduced[leaving] = if sign > 0.0 { self.costs[leaving] } else { -step };
        self.find_direction(entering);
        let weight = self.weights[leaving] / (self.direction[place] * self.direction[place]);
        for (&column, number) in self.basis.iter().zip(&self.direction) {
            self.weights[column] = self.weights[column].max(weight * number * number);
        }
        self.weights[entering] = weight.max(1.0);
        self.exchange(run, place, entering).map(drop)
    }

    /// The primal method. Returns whether it reached the optimum, before `until` and within a few pivots a
    /// row: past those, new columns do more.
    pub(super) fn optimise(&mut self, run: &mut Run, until: u64) -> Result<bool, Stop> {
        self.weights.fill(1.0);
        for _ in 0..PIVOTS_A_ROW * self.rows() {
            let (mut entering, mut most) = (None, 0.0);
            for (column, (&reduced, weight)) in self.reduced.iter().zip(&self.weights).enumerate() {
                let gain = (-reduced - LEAST_GAIN).max(0.0);
                if gain * gain > most * weight {
                    (entering, most) = (Some(column), gain * gain / weight);
                }
            }
            let Some(entering) = entering else { return Ok(true) };
            self.primal_pivot(run, entering)?;
            if run.evaluations() >= until {
                break;
            }
        }
        Ok(false)
    }

    fn primal_pivot(&mut self, run: &mut Run, entering: usize) -> Result<(), Stop> {
        self.find_direction(entering);
        let (mut leaving, mut least) = (None, f64::MAX);
        for (place, (&number, uses)) in self.direction.iter().zip(&mut self.uses).enumerate() {
            *uses = uses.max(0.0);
            if *uses + TIE < least * number && number > LEAST_PIVOT {
                (leaving, least) = (Some(place), (*uses + TIE) / number);
            }
        }
        // No cost is negative, so only rounding can make a column seem to gain without end.
        let Some(place) = leaving else {
            self.reduced[entering] = 0.0;
            return Ok(());
        };
        self.find_pivot_row(place);
        let pivot = self.direction[place];
        let (step, weight) =
            (self.reduced[entering] / pivot, self.weights[entering] / (pivot * pivot));
        self.pivot_row[self.basis[place]] = 1.0;
        let columns = self.reduced.iter_mut().zip(&mut self.weights).zip(&self.pivot_row);
        for ((reduced, own_weight), number) in columns {
            *reduced -= step * number;
            let raised = weight * number * number;
            *own_weight = if raised > *own_weight { raised } else { *own_weight };
        }
        self.weights[self.basis[place]] = weight.max(1.0);
        if weight > MOST_WEIGHT {
            self.weights.fill(1.0);
        }
        self.prices.iter_mut().zip(&self.inverse_row).for_each(|(price, by)| *price += step * by);
        if self.exchange(run, place, entering)? {
            self.reprice();
        }
        Ok(())
    }

    fn find_direction(&mut self, column: usize) {
        self.direction.fill(0.0);
        for &(row, number) in self.columns.get(column) {
            self.direction[row as usize] = number.into();
        }
        self.factors.solve(&mut self.direction);
    }

    /// It is zero for every column of the basis, the leaving one too.
    fn find_pivot_row(&mut self, place: usize) {
        self.inverse_row.fill(0.0);
        self.inverse_row[place] = 1.0;
        self.factors.solve_transposed(&mut self.inverse_row);
        self.pivot_row.clear();
        self.pivot_row.extend(self.columns.iter().map(|column| dot(&self.inverse_row, column)));
        self.basis.iter().for_each(|&column| self.pivot_row[column] = 0.0);
    }

    /// Returns whether the basis was factorised afresh.
    fn exchange(&mut self, run: &mut Run, place: usize, entering: usize) -> Result<bool, Stop> {
        let step = self.uses[place] / self.direction[place];
        self.uses.iter_mut().zip(&self.direction).for_each(|(uses, by)| *uses -= step * by);
        (self.basis[place], self.uses[place], self.reduced[entering]) = (entering, step, 0.0);
        self.factors.replace(place, &self.direction);
        let steps = 2 * self.factors.size() + 2 * self.columns.size() + 4 * self.rows();
        run.spend(1 + (steps / STEPS_AN_EVALUATION) as u64)?;
        let is_stale = self.factors.age() >= FEWEST_PIVOTS + self.rows().isqrt() * 2;
        if is_stale {
            self.factorise(run)?;
        }
        Ok(is_stale)
    }

    fn factorise(&mut self, run: &mut Run) -> Result<(), Stop> {
        let columns = self.basis.iter().map(|&column| self.columns.get(column));
        let (places, steps) = self.factors.renew(self.demands.len(), columns);
        let column = |(row, place): (usize, Option<usize>)| place.map_or(row, |at| self.basis[at]);
        self.basis = places.into_iter().enumerate().map(column).collect();
        self.uses.clone_from(&self.demands);
        self.factors.solve(&mut self.uses);
        run.spend((2 * self.rows() + 2 * steps / STEPS_AN_EVALUATION) as u64)
    }

    fn reprice(&mut self) {
        self.prices = self.basis.iter().map(|&column| self.costs[column]).collect();
        self.factors.solve_transposed(&mut self.prices);
        for (column, entries) in self.columns.iter().enumerate() {
            self.reduced[column] = self.costs[column] - dot(&self.prices, entries);
        }
        self.basis.iter().for_each(|&column| self.reduced[column] = 0.0);
    }
}
