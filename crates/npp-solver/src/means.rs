//! Parts whose means are as equal as possible.
//!
//! Each part's count is its share of the items, rounded down, and the items that are left go to the parts with the
//! largest remainders. Equal remainders leave a choice. Between parts of one share that have no pins it changes nothing,
//! and every other choice is a problem of its own. The best of those is the answer, and the least of their bounds holds
//! for all.

use std::collections::BTreeMap;
use std::time::Duration;

use npp_core::{
    BigUint, Definition, Fraction, Goal, Instance, Means, Objective, Quality, Stop, sorting,
};

use crate::algorithms::{self, default_budget};
use crate::counts::Lack;
use crate::pins::name_of;
use crate::reduction::Reduction;
use crate::search::{Found, Search, gap_of};
use crate::ties::{EVENING_BUDGET, FIRST_SEED};
use crate::{Error, Options};

/// With more choices than this, the rest are not searched, and there is no bound.
const MOST_CHOICES: usize = 256;
/// Of those with the best value, so many are kept.
const MOST_TIED: usize = 20;

pub(crate) fn solve(
    items: &Instance,
    search: &mut Search,
    algorithms: &[Definition],
) -> Result<Found, Error> {
    let options = search.options;
    let choices = choices_of_counts(items, options)?;
    let (shifted, means) = Means::of(items, &options.negatives).map_err(Error::of_options)?;
    let free = Goal::new(items.goal().parts() as u32, Objective::Spread, false);
    let shifted = shifted.with_goal(free.expect("they are a goal's parts"));
    let merging = Reduction::merging(&shifted, options)?;
    let mut tally =
        Tally { bound: (choices.len() > MOST_CHOICES).then(Tally::no_bound), ..Tally::default() };
    for (turn, counts) in choices.iter().take(MOST_CHOICES).enumerate() {
        if tally.is_over(search) {
            tally.lower_bound_to(Tally::no_bound());
            break;
        }
        let items = shifted.with_means(&means, counts, choices.len() > 1);
        let reduction = match merging.with_counts(counts, options) {
            Ok(reduction) => reduction,
            Err(lack) => {
                tally.note_lack(lack);
                continue;
            }
        };
        let gap = gap_of(&items, options);
        let reduction =
            reduction.for_solver(search.solver, gap.as_ref().unwrap_or(&BigUint::ZERO))?;
        algorithms::check(search.solver, reduction.searched(), algorithms)?;
        let solver = search.solver;
        search.limit_by_default(|| default_budget(solver, reduction.searched()));
        // Where there are many items the choice hardly matters, so the first gets half.
        let turns = (choices.len() - turn).min(if tally.best.is_empty() { 2 } else { usize::MAX });
        let mut limits = search.limits_for(&reduction, gap);
        limits.time = limits.time.map(|time| time / turns as u32);
        limits.budget =
            limits.budget.map(|all| (all.saturating_sub(tally.evaluations) / turns as u64).max(1));
        tally.add(search.run(&items, &reduction, limits)?, reduction);
    }
    match tally.lack.as_ref().filter(|_| tally.best.is_empty()) {
        Some(lack) => Err(lack.of_means(items.pins().is_some(), &choices[0])),
        None => Ok(tally.finish(search)),
    }
}

/// What the choices have come to.
#[derive(Default)]
struct Tally {
    /// Those with the best value.
    best: Vec<(Fraction, Found, Reduction)>,
    bound: Option<Fraction>,
    evaluations: u64,
    elapsed: Duration,
    /// Why the last one without a proof ended.
    open: Option<(Stop, bool)>,
    lack: Option<Lack>,
}

impl Tally {
    fn no_bound() -> Fraction {
        Fraction::new(BigUint::ZERO, 1u8.into())
    }

    fn lower_bound_to(&mut self, bound: Fraction) {
        self.bound = self.bound.take().into_iter().chain([bound]).min();
    }

    fn is_over(&self, search: &Search) -> bool {
        self.best.first().is_some_and(|(value, ..)| {
            value.numerator().bits() == 0
                || search.limits.interrupt.is_raised()
                || search.time_left() == Some(Duration::ZERO)
                || search.limits.budget.is_some_and(|budget| self.evaluations >= budget)
        })
    }

    fn note_lack(&mut self, lack: Lack) {
        if matches!(lack, Lack::NotFound) {
            self.lower_bound_to(Self::no_bound());
            self.lack = None;
        }
        self.lack.get_or_insert(lack);
    }

    fn add(&mut self, found: Found, reduction: Reduction) {
        let (unit, outcome) = (found.items.value_unit(), &found.outcome);
        self.lower_bound_to(unit.times(outcome.bound()));
        self.evaluations += outcome.evaluations();
        self.elapsed += outcome.elapsed();
        if outcome.stop() != Stop::Optimal {
            self.open = Some((outcome.stop(), found.has_settled));
        }
        let value = unit.times(outcome.value());
        self.best.retain(|(best, ..)| *best <= value);
        if self.best.len() < MOST_TIED && self.best.iter().all(|(best, ..)| *best == value) {
            self.best.push((value, found, reduction));
        }
    }

    /// Each of the best chooses among its own ties, and then their columns are compared.
    fn finish(mut self, search: &Search) -> Found {
        let bound = self.bound.expect("the best has one");
        let (stop, has_settled) = self.open.unwrap_or((Stop::Finished, false));
        let (searched, mut ranked) = (self.evaluations, Vec::new());
        for (_, Found { items, outcome, .. }, reduction) in self.best {
            let levels = [outcome.value().clone(), bound.in_units_of(&items.value_unit())];
            let assignment = outcome.assignment().to_vec();
            let outcome = outcome
                .with_accounts(self.evaluations, self.elapsed, stop)
                .restated(assignment, levels);
            let found = search.choose_among_ties(Found { items, outcome, has_settled }, &reduction);
            (self.evaluations, self.elapsed) =
                (found.outcome.evaluations(), found.outcome.elapsed());
            ranked.push((ranking(&found), found));
            if self.evaluations - searched > EVENING_BUDGET {
                break;
            }
        }
        let first = ranked
            .iter()
            .map(|(ranking, _)| ranking)
            .min()
            .expect("some choice has a split")
            .clone();
        ranked.retain(|(ranking, _)| *ranking == first);
        let turn = search.options.seed.wrapping_sub(FIRST_SEED) % ranked.len() as u64;
        let (_, found) = ranked.swap_remove(turn as usize);
        let stop = found.outcome.stop();
        Found {
            outcome: found.outcome.with_accounts(self.evaluations, self.elapsed, stop),
            ..found
        }
    }
}

/// The columns' values, from the worst to the best.
fn ranking(Found { items, outcome, .. }: &Found) -> Vec<Fraction> {
    let value = |column| Quality::of_column(items, column, outcome.assignment()).value;
    let mut values: Vec<_> = (0..items.dimensions()).map(value).collect();
    sorting::sort_by(&mut values, |a, b| b.cmp(a));
    values
}

/// Each part's count, in each choice that differs from the others: at most one more than [`MOST_CHOICES`].
fn choices_of_counts(items: &Instance, options: &Options) -> Result<Vec<Vec<usize>>, Error> {
    if options.equal_count && items.shares().is_some() {
        return Err(Error::of_options(
            "under `means`, `shares` sets the counts, so it does not go with `equal_count`",
        ));
    }
    let (parts, total, one) = (items.goal().parts(), items.total_share(), BigUint::from(1u8));
    let share = |part: usize| items.shares().map_or(&one, |shares| &shares[part]);
    let whole =
        |part| usize::try_from(share(part) * items.items() / &total).expect("it is a count");
    let mut counts: Vec<_> = (0..parts).map(whole).collect();
    let remainders: Vec<_> = (0..parts).map(|part| share(part) * items.items() % &total).collect();
    let mut left = items.items() - counts.iter().sum::<usize>();
    let mut largest: Vec<_> = remainders.iter().collect();
    sorting::sort_by(&mut largest, |a, b| b.cmp(a));
    let last_taken = left.checked_sub(1).map_or(&total, |last| largest[last]);

    let mut pinned = vec![0; parts];
    items.pins().unwrap_or_default().iter().flatten().for_each(|&part| pinned[part as usize] += 1);
    let mut kinds = BTreeMap::<_, Vec<_>>::new();
    for part in 0..parts {
        if remainders[part] > *last_taken {
            (counts[part], left) = (counts[part] + 1, left - 1);
        } else if remainders[part] == *last_taken {
            // Those that must have one more come first, as only the first choices may be tried.
            let has_room = pinned[part].max(1) <= counts[part];
            kinds
                .entry((has_room, (pinned[part] > 0).then_some(part), share(part)))
                .or_default()
                .push(part);
        }
    }
    let kinds: Vec<_> = kinds.into_values().collect();
    let mut choices = ways_to_raise(&counts, &kinds, left);
    if let Some(part) = choices[0].iter().position(|&count| count == 0) {
        let (items, part) = (items.items(), name_of(part, &options.part_names));
        return Err(Error::Options(format!(
            "`means` needs an item in each part, and with only {items}, none would be in part {part}; give fewer `parts`, or `shares` that differ less"
        )));
    }
    choices.retain(|counts| !counts.contains(&0));
    Ok(choices)
}

/// The `counts` with so many `more` parts raised by one, in each way that takes other numbers from the `kinds`.
fn ways_to_raise(counts: &[usize], kinds: &[Vec<usize>], mut more: usize) -> Vec<Vec<usize>> {
    let (mut taken, mut from, mut ways) = (vec![0; kinds.len()], 0, Vec::new());
    loop {
        for kind in from..kinds.len() {
            taken[kind] = kinds[kind].len().min(more);
            more -= taken[kind];
        }
        let mut raised = counts.to_vec();
        let parts = kinds.iter().zip(&taken).flat_map(|(parts, &taken)| &parts[..taken]);
        parts.for_each(|&part| raised[part] += 1);
        ways.push(raised);
        // The last kind that can pass one on to those after it does so, and they are filled again from the front.
        let mut room = 0;
        let giver = (0..kinds.len()).rfind(|&kind| {
            let can_give = taken[kind] > 0 && room > 0;
            room += kinds[kind].len() - taken[kind];
            can_give
        });
        let Some(giver) = giver.filter(|_| ways.len() <= MOST_CHOICES) else { return ways };
        taken[giver] -= 1;
        (from, more) = (giver + 1, 1 + taken[giver + 1..].iter().sum::<usize>());
    }
}
