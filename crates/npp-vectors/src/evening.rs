//! Among the splits of one value, seeks the one whose next worst column is best, and so on.
//!
//! It goes in *stages*. Each is a search under [allowances](Instance::with_allowances), which at first are the
//! columns' own bounds. When a stage has ended at some value, one column is allowed that value, and the next stage
//! lowers the rest.
//!
//! **Claim.** If every stage ends with a proof and no choice is left untried, the columns' values, from the worst to
//! the best, come first in dictionary order.
//!
//! **Argument.** Take such a split, and allowances of which each is its column's bound, or its value in that split and
//! no better than that of any column beyond its own. The split is then optimal for the stage: a better one would be no
//! worse in the excused columns and better in all the rest. So one of its columns has the stage's value, and that is
//! among the choices. Each choice excuses one more of its columns, until the stage's split is no worse in any.

use std::time::Instant;

use npp_core::{BigUint, Instance, Limits, Objective, Outcome, Run, Stop, sorting};

use crate::rounds;

/// Without a proof, a stage ends at a tie only if some coarse column is open. So it leaves a share of the budget for each
/// of those, counting this many at most. It always leaves one part in that many.
const MOST_SHARES: u64 = 4;
const RESERVE_DIVISOR: u64 = 8;
/// With fewer evaluations than this, and one for each weight, a stage would hardly begin.
const LEAST_STAGE: u64 = 1 << 13;
/// Other choices than the first get one part in this many of the budget, and so many are kept.
const CHOICES_DIVISOR: u64 = 4;
const MOST_CHOICES: usize = 256;
/// A column is coarse if a part's sum is at most so many of its steps, or is made of at most so many weights.
const FEW_STEPS: usize = 1024;
const FEW_WEIGHTS: usize = 16;

/// Whether one of several columns has so few values that many splits are likely to tie.
pub fn has_coarse_column(instance: &Instance) -> bool {
    instance.dimensions() > 1 && instance.columns().any(|column| is_coarse(&column))
}

fn is_coarse(column: &Instance) -> bool {
    let (items, parts) = (column.items(), column.goal().parts());
    let mut weighty = (0..items).filter(|&item| column.number(item).bits() > 0);
    column.total().bits() > 0
        && (*column.total() <= column.common_divisor() * (FEW_STEPS * parts)
            || weighty.nth((FEW_WEIGHTS * parts).min(items / 2)).is_none())
}

/// A split that is no worse than that of the search that `found` it, and the evaluations that it took.
///
/// The limits must have a budget. A column is left alone once it is within their gap of its own bound.
pub fn even_out(
    instance: &Instance,
    found: &Outcome,
    seed: u64,
    limits: &Limits,
) -> (Vec<u32>, u64) {
    let budget = limits.budget.expect("there is a budget");
    let factors = (0..instance.dimensions()).map(|column| instance.level_factor(column)).collect();
    let mut evening =
        Evening { instance, factors, seed, limits, started: Instant::now(), left: budget };
    let (mut best, mut choices) = (found.assignment().to_vec(), Vec::new());
    if !evening.can_go_on() {
        return (best, 0);
    }
    let mut first = evening.first_stage(found);
    // Unless a column's own bound explains the value, the search so far was the first stage.
    let value = instance.with_allowances(first.allowances.clone()).value(&best);
    let is_searched = value.as_ref() == Some(found.value()) && instance.bound() != *found.value();
    let proof = is_searched.then(|| found.value() == found.bound());
    evening.descend(&mut first, proof, None, &mut choices);
    best = evening.better(best, first.split);

    let kept = evening.left.saturating_sub(budget / CHOICES_DIVISOR);
    evening.left -= kept;
    while let Some(mut stage) = choices.pop().filter(|_| evening.can_go_on()) {
        evening.descend(&mut stage, None, Some(&evening.ranking(&best)), &mut choices);
        best = evening.better(best, stage.split);
    }
    (best, budget - kept - evening.left)
}

#[derive(Clone)]
struct Stage {
    allowances: Vec<BigUint>,
    split: Vec<u32>,
}

struct Evening<'a> {
    instance: &'a Instance,
    /// What turns each column's own value into a level.
    factors: Vec<BigUint>,
    seed: u64,
    limits: &'a Limits,
    started: Instant,
    /// Of the budget.
    left: u64,
}

impl Evening<'_> {
    fn objective(&self) -> Objective {
        self.instance.goal().objective()
    }

    fn weights(&self) -> u64 {
        (self.instance.items() * self.instance.dimensions()) as u64
    }

    fn counted(&self) -> impl Iterator<Item = usize> {
        (0..self.factors.len()).filter(|&column| self.factors[column].bits() > 0)
    }

    fn first_stage(&self, found: &Outcome) -> Stage {
        let (gap, value) = (self.limits.gap_in_units.clone().unwrap_or_default(), found.value());
        let one = BigUint::from(1u8);
        let allowance = |(column, factor): (Instance, &BigUint)| {
            let (bound, factor) = (column.bound(), factor.max(&one));
            match self.objective().is_maximised() {
                true => (&bound - (&gap / factor).min(bound.clone()))
                    .max((value + factor - 1u8) / factor),
                false => (bound + &gap / factor).min(value / factor),
            }
        };
        let allowances = self.instance.columns().zip(&self.factors).map(allowance).collect();
        Stage { allowances, split: found.assignment().to_vec() }
    }

    /// The value that a column would have alone.
    fn value(&self, column: usize, split: &[u32]) -> BigUint {
        let [lowest, highest] = self.instance.extremes(column, split);
        self.objective().of(lowest, highest)
    }

    /// The columns' values as levels, from the worst to the best.
    fn ranking(&self, split: &[u32]) -> Vec<BigUint> {
        let level = |column: usize| self.value(column, split) * &self.factors[column];
        let mut levels: Vec<_> = self.counted().map(level).collect();
        sorting::sort_by(&mut levels, |a, b| {
            if self.objective().is_maximised() { a.cmp(b) } else { b.cmp(a) }
        });
        levels
    }

    fn better(&self, old: Vec<u32>, new: Vec<u32>) -> Vec<u32> {
        let is_better =
            old != new && self.objective().prefers(self.ranking(&new), self.ranking(&old));
        if is_better { new } else { old }
    }

    fn can_go_on(&self) -> bool {
        self.left >= LEAST_STAGE + self.weights()
            && !self.limits.interrupt.is_raised()
            && self.limits.time.is_none_or(|time| self.started.elapsed() < time)
    }

    /// Goes from stage to stage, for as long as it could beat the `rival` ranking. `proof` tells whether the search of
    /// this stage ended with one, and is `None` if there was no search yet.
    fn descend(
        &mut self,
        stage: &mut Stage,
        mut proof: Option<bool>,
        rival: Option<&[BigUint]>,
        choices: &mut Vec<Stage>,
    ) {
        while self.can_go_on() {
            let values = self.counted().map(|column| (column, self.value(column, &stage.split)));
            let open: Vec<_> = values
                .filter(|(column, value)| {
                    self.objective().prefers(&stage.allowances[*column], value)
                })
                .map(|(column, value)| (column, value * &self.factors[column]))
                .collect();
            let worse = |a, b| if self.objective().prefers(a, b) { b } else { a };
            let Some(worst) = open.iter().map(|(_, level)| level).reduce(worse) else { return };
            let Some(is_proven) = proof.take() else {
                let coarse =
                    open.iter().filter(|(column, _)| is_coarse(&self.instance.column(*column)));
                proof = self.search(stage, 1 + coarse.take(MOST_SHARES as usize).count() as u64);
                continue;
            };
            if rival.is_some_and(|rival| self.is_behind(&stage.split, worst, rival)) {
                return;
            }
            let mut tied =
                open.iter().filter(|(_, level)| level == worst).map(|&(column, _)| column);
            let chosen = tied.next().expect("some column is the worst");
            if is_proven {
                let room = MOST_CHOICES.min(self.limits.memory as usize / 64 / stage.split.len());
                let others = self.counted().filter(|&other| other != chosen);
                let others = others.filter_map(|other| self.allowing(stage, other, worst));
                choices.extend(others.take(room.saturating_sub(choices.len())));
            }
            // Without a proof, the search has tried in vain to lower all that are tied.
            for column in tied.filter(|_| !is_proven).chain([chosen]) {
                stage.allowances[column] = worst / &self.factors[column];
            }
        }
    }

    /// The stage in which a column may have this level; `None` if it cannot have it, or already may.
    fn allowing(&self, stage: &Stage, column: usize, level: &BigUint) -> Option<Stage> {
        let (alone, factor) = (self.instance.column(column), &self.factors[column]);
        let is_possible = (level % (factor * alone.common_divisor())).bits() == 0;
        (is_possible && self.objective().prefers(&stage.allowances[column], &(level / factor)))
            .then(|| {
                let mut other = stage.clone();
                other.allowances[column] = level / factor;
                other
            })
    }

    /// Whether the ranking of the split, down to the stage's `worst` level, is worse than the `rival`.
    fn is_behind(&self, split: &[u32], worst: &BigUint, rival: &[BigUint]) -> bool {
        let ranking = self.ranking(split);
        let settled = 1 + ranking.iter().take_while(|&level| level != worst).count();
        self.objective().prefers(&rival[..settled], &ranking[..settled])
    }

    /// Returns whether it ended with a proof; `None` if it gained without one, and so is worth another turn.
    fn search(&mut self, stage: &mut Stage, shares: u64) -> Option<bool> {
        let instance = self.instance.with_allowances(stage.allowances.clone());
        self.left -= self.weights();
        let budget = ((self.left - self.left / RESERVE_DIVISOR) / shares).max(LEAST_STAGE);
        let mut limits = Limits::evaluations(budget);
        limits.time = self.limits.time.map(|time| time.saturating_sub(self.started.elapsed()));
        (limits.memory, limits.interrupt) = (self.limits.memory, self.limits.interrupt.clone());
        let solver = npp_exact::AUTO.configure("").expect("its parameters have defaults");
        let start = Some(stage.split.clone());
        let search = |run: &mut Run| rounds::solve(run, start, solver.algorithm());
        // Each turn has a stream of its own, as it has less left than any before.
        let outcome = Run::conduct(&instance, "auto", self.seed ^ self.left, &limits, search);
        let outcome = outcome.expect("the start is a partition");
        self.left -= outcome.evaluations();
        let has_gained = outcome.assignment() != stage.split;
        stage.split = outcome.assignment().to_vec();
        let is_proven = outcome.stop() == Stop::Optimal;
        (is_proven || !has_gained).then_some(is_proven)
    }
}
