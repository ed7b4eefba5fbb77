//! The methods under strain: short of memory, cut into tiny turns, and on wide words.
//!
//! Where it is not sure that the strain is met, a test also counts how often it made a difference.

use npp_core::{BigUint, Goal, Limits, Objective, Outcome, Stream};
use npp_exact::AUTO;
use ruint::Uint;

use super::tests::{OBJECTIVES, alone_within, optimum};
use super::*;
use crate::two_way::tests::{SHAPES, shaped, solve};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Alone {
    Completion,
    Cached,
    Bins,
    Local,
    CompleteGreedy,
    Ckk,
}

impl Alone {
    /// In turns of `work` evaluations.
    fn run<W: Word>(self, instance: &Instance, limits: &Limits, work: u64) -> Outcome {
        let (mut local, mut cached, mut bins) = (Local::new(), Cached::new(), None);
        alone_within::<W>(instance, limits, |progress| match self {
            Self::Completion => {
                completion::settle(progress, progress.just_better(), u64::MAX).map(drop)
            }
            Self::Cached => {
                // The longest turn so far is the most that a task may take, so a first, empty one is long.
                cached.weaken(progress, 1 << 20, 0.0)?;
                cached.weaken(progress, work, f64::INFINITY).map(drop)
            }
            Self::Bins => {
                let (capped, ranged) = bins.get_or_insert_with(|| {
                    (CappedBins::new(progress), RangedBins::new(progress.problem))
                });
                capped.iter_mut().try_for_each(|capped| capped.advance(progress, work))?;
                ranged.iter_mut().try_for_each(|ranged| ranged.advance(progress, work))
            }
            Self::Local => {
                local.even_out(progress, work)?;
                local.resolve_conflicts(progress, work)
            }
            Self::CompleteGreedy => complete_greedy::search(progress),
            Self::Ckk => ckk::search(progress),
        })
    }
}

fn limits(budget: u64, memory: u64) -> Limits {
    let mut limits = Limits::evaluations(budget);
    limits.memory = memory;
    limits
}

fn any_goal(stream: &mut Stream, most_parts: usize) -> Goal {
    let parts = 3 + stream.below(most_parts - 2) as u32;
    Goal::new(parts, OBJECTIVES[stream.below(3)], stream.below(3) == 0).unwrap()
}

/// Panics if the bound is false, and returns whether the optimum is proven.
#[track_caller]
fn is_proven(instance: &Instance, outcome: &Outcome, optimum: &BigUint) -> bool {
    let objective = instance.goal().objective();
    assert!(!objective.prefers(optimum, outcome.bound()), "{instance:?}");
    assert!(!objective.prefers(outcome.value(), optimum), "{instance:?}");
    outcome.stop() == Stop::Optimal
}

/// Parts of one sum, each cut into as many pieces. Returns the optimum too.
fn planted(stream: &mut Stream, goal: Goal, pieces: usize, sum: usize) -> (Instance, BigUint) {
    let mut numbers = Vec::new();
    for _ in 0..goal.parts() {
        let mut cuts: Vec<_> = (1..pieces).map(|_| stream.below(sum)).chain([0, sum]).collect();
        cuts.sort_unstable();
        numbers.extend(cuts.windows(2).map(|ends| (ends[1] - ends[0]) as u64));
    }
    stream.shuffle(&mut numbers);
    (Instance::new("", numbers).unwrap().with_goal(goal), goal.objective().of(sum, sum).into())
}

#[test]
fn auto_proves_the_optimum_of_brute_force_in_any_memory() {
    let stream = &mut Stream::keyed(&[]);
    for seed in 0..600 {
        let (items, bits) = (7 + stream.below(3), [6, 14, 40, 70, 300][stream.below(5)]);
        let instance =
            shaped(seed as u8 % SHAPES, items, bits, seed).with_goal(any_goal(stream, 5));
        let outcome = solve(AUTO, &instance, &limits(u64::MAX, (1 << stream.below(24)) - 1));
        assert!(is_proven(&instance, &outcome, &optimum(&instance)));
    }
}

/// Completion would settle these alone, and needs no memory, so half of the runs are without it.
#[test]
fn auto_never_bounds_a_planted_optimum_away_in_any_memory() {
    let (stream, mut found, mut slowed) = (&mut Stream::keyed(&[]), 0, 0);
    for settings in ["", "without=completion"].repeat(30) {
        let solver = AUTO.configure(settings).unwrap();
        let (goal, sum) = (any_goal(stream, 12), 1 << [11, 20, 30][stream.below(3)]);
        let pieces = 3 + stream.below(3);
        let (instance, optimum) = planted(stream, goal, pieces, sum);
        let outcomes = [0, 1 << 12, 1 << 17, 1 << 22, 1 << 31]
            .map(|memory| solver.run(&instance, 1, &limits(1_000_000, memory)).unwrap());
        found += outcomes.iter().filter(|outcome| is_proven(&instance, outcome, &optimum)).count();
        slowed += usize::from(outcomes[0].evaluations() > outcomes[4].evaluations());
    }
    assert!(found > 150 && slowed > 5, "{found}, {slowed}");
}

/// Too large for brute force, so the optimum is that of a search which uses no memory and never stops.
#[test]
fn a_cache_or_a_table_that_overflows_proves_less_and_nothing_false() {
    let stream = &mut Stream::keyed(&[]);
    for (method, least_memory) in [(Alone::Cached, 1 << 13), (Alone::Bins, 18 << 17)] {
        let (mut proven, mut lost) = (0, 0);
        for seed in 0..28 {
            let goal = match method {
                Alone::Bins => Goal::new(3 + seed as u32 % 3, Objective::Makespan, false).unwrap(),
                _ => any_goal(stream, 6),
            };
            let instance = shaped([0, 3][seed as usize % 2], 18, 30, seed).with_goal(goal);
            let exact = Alone::Completion.run::<u64>(&instance, &limits(u64::MAX, 0), 0);
            let [short, .., ample] = [1, 2, 4, 16, 1 << 10].map(|times| {
                let outcome =
                    method.run::<u64>(&instance, &limits(400_000, times * least_memory), 1 << 14);
                proven += usize::from(is_proven(&instance, &outcome, exact.value()));
                outcome
            });
            lost += usize::from(goal.objective().prefers(short.bound(), ample.bound()));
        }
        assert!(proven > 20 && lost > 3, "{method:?}: {proven}, {lost}");
    }
}

#[test]
fn work_that_is_resumed_after_tiny_turns_proves_what_brute_force_finds() {
    let stream = &mut Stream::keyed(&[]);
    for (method, bits) in [(Alone::Cached, 30), (Alone::Bins, 6)] {
        for seed in 0..300 {
            let instance =
                shaped(0, 8 + stream.below(3), bits, seed).with_goal(any_goal(stream, 4));
            let outcome =
                method.run::<u64>(&instance, &Limits::evaluations(2_000_000), 30 + seed % 60);
            assert!(
                is_proven(&instance, &outcome, &optimum(&instance)),
                "{method:?}: {instance:?}"
            );
        }
    }
}

/// A larger budget goes on from where a smaller one stopped, whichever method was at work then.
#[test]
fn auto_has_a_true_bound_wherever_its_budget_ends() {
    let (stream, mut open) = (&mut Stream::keyed(&[]), 0);
    for seed in 0..24 {
        let bits = [8, 24, 48][seed as usize % 3];
        let instance = shaped(0, 20, bits, seed).with_goal(any_goal(stream, 8));
        let exact = Alone::Completion.run::<u64>(&instance, &limits(u64::MAX, 0), 0);
        for budget in (10..40).map(|step| 1.4f64.powi(step) as u64) {
            let outcome = solve(AUTO, &instance, &Limits::evaluations(budget));
            open += usize::from(!is_proven(&instance, &outcome, exact.value()));
        }
    }
    assert!(open > 200, "{open}");
}

fn check_each_method_alone<W: Word>(bits: u64) {
    let (stream, mut by_bins, mut by_local) = (&mut Stream::keyed(&[]), 0, 0);
    for seed in 0..60 {
        let goal = any_goal(stream, 4);
        let instance = shaped(seed as u8 % SHAPES, 8, bits, seed).with_goal(goal);
        let (best, limits) = (optimum(&instance), Limits::evaluations(50_000_000));
        for method in [Alone::Completion, Alone::Cached, Alone::CompleteGreedy, Alone::Ckk] {
            if method != Alone::Ckk || !goal.equal_count() {
                let outcome = method.run::<W>(&instance, &limits, 1 << 14);
                assert!(is_proven(&instance, &outcome, &best), "{method:?}: {instance:?}");
            }
        }
        let outcome = Alone::Local.run::<W>(&instance, &Limits::evaluations(20_000), 500);
        is_proven(&instance, &outcome, &best);
        by_local += usize::from(*outcome.value() == best);

        // Bins take small weights only. Those meet wide words beside a huge item that has a part to itself.
        let huge = BigUint::from(1u8) << (bits - 1);
        let numbers = shaped(0, 8, 6, seed).numbers().to_vec().into_iter().chain([huge]).collect();
        let goal = Goal::new(goal.parts() as u32 + 1, goal.objective(), false).unwrap();
        let instance = Instance::from_numbers("", numbers).unwrap().with_goal(goal);
        let outcome = Alone::Bins.run::<W>(&instance, &Limits::evaluations(300_000), 1000);
        let is_searched = outcome.evaluations() > 0;
        by_bins += usize::from(is_proven(&instance, &outcome, &optimum(&instance)) && is_searched);
    }
    assert!(by_bins > 25 && by_local > 40, "{bits} bits: {by_bins}, {by_local}");
}

#[test]
fn each_method_alone_agrees_with_brute_force_on_wide_words() {
    check_each_method_alone::<Uint<128, 2>>(110);
    check_each_method_alone::<Uint<512, 8>>(490);
    check_each_method_alone::<crate::wide::Wide>(4096);
}
