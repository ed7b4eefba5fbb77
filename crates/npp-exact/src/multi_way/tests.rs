//! Every goal against trying all assignments: `auto`, and each exact method alone.

use npp_core::{BigUint, Goal, Limits, Objective, Outcome};
use npp_exact::{AUTO, CIW, CKK, COMPLETE_GREEDY, MERGE_TREE, MULTIFIT, SCHROEPPEL_SHAMIR};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::two_way::tests::{SHAPES, shaped, solve, solve_on_one_thread_and_three};

pub(super) const OBJECTIVES: [Objective; 3] =
    [Objective::Spread, Objective::Makespan, Objective::MaxMin];

/// Each item goes to a part in use or to the next one, which gives every partition once.
pub(super) fn optimum(instance: &Instance) -> BigUint {
    fn extend(instance: &Instance, assignment: &mut Vec<u32>, used: u32) -> Option<BigUint> {
        if assignment.len() == instance.items() {
            return instance.value(assignment);
        }
        let values = (0..(used + 1).min(instance.goal().parts() as u32)).filter_map(|part| {
            assignment.push(part);
            let value = extend(instance, assignment, used.max(part + 1));
            assignment.pop();
            value
        });
        values.reduce(|a, b| if instance.goal().objective().prefers(&a, &b) { a } else { b })
    }
    extend(instance, &mut Vec::new(), 0).unwrap()
}

/// Starts from a poor partition, and has nothing else to help it.
pub(super) fn alone_within<W: Word>(
    instance: &Instance,
    limits: &Limits,
    mut step: impl FnMut(&mut Progress<W>) -> Result<(), Stop> + Send,
) -> Outcome {
    let outcome = Run::conduct(instance, "", 1, limits, |run| {
        let problem = Problem::new(run.instance());
        let start: Vec<_> = (0..instance.items())
            .map(|item| (item * instance.goal().parts() / instance.items()) as u32)
            .collect();
        let progress = &mut Progress::new(run, &problem, &start)?;
        // From outside the pool, each of these short steps would wait for a thread to wake.
        crate::threads::in_pool(|| {
            loop {
                progress.run.spend(100)?;
                step(progress)?;
            }
        })
    });
    outcome.unwrap()
}

/// The value and the bound.
fn alone(
    instance: &Instance,
    budget: u64,
    step: impl FnMut(&mut Progress<u64>) -> Result<(), Stop> + Send,
) -> (BigUint, BigUint) {
    let outcome = alone_within(instance, &Limits::evaluations(budget), step);
    (outcome.value().clone(), outcome.bound().clone())
}

fn by_completion(progress: &mut Progress<u64>) -> Result<(), Stop> {
    completion::settle(progress, progress.just_better(), u64::MAX).map(drop)
}

fn by_patterns(
    methods: &mut Option<(Option<CappedBins>, Option<RangedBins>)>,
    progress: &mut Progress<u64>,
) -> Result<(), Stop> {
    let (capped, ranged) = methods
        .get_or_insert_with(|| (CappedBins::new(progress), RangedBins::new(progress.problem)));
    capped.iter_mut().try_for_each(|capped| capped.advance(progress, 1000))?;
    ranged.iter_mut().try_for_each(|ranged| ranged.advance(progress, 1000))
}

fn goals(most_parts: u32) -> impl Strategy<Value = Goal> {
    let objectives = prop::sample::select(&OBJECTIVES[..]);
    (1..=most_parts, objectives, any::<bool>())
        .prop_map(|(parts, objective, equal)| Goal::new(parts, objective, equal).unwrap())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn auto_proves_the_optimum_and_bounds_it_when_starved(
        goal in goals(6), shape in 0..SHAPES, items in 1..10usize, seed: u64, budget in 1..3000u64,
        bits in prop_oneof![2..12u64, 2..12u64, 55..66u64, prop::sample::select(&[125, 300, 4096][..])],
    ) {
        let instance = shaped(shape, items, bits, seed).with_goal(goal);
        let (optimum, outcome) = (optimum(&instance), solve(AUTO, &instance, &Limits::default()));
        prop_assert_eq!((outcome.value(), outcome.stop()), (&optimum, Stop::Optimal));
        let starved = solve(AUTO, &instance, &Limits::evaluations(budget));
        prop_assert!(!goal.objective().prefers(&optimum, starved.bound()));
    }

    #[test]
    fn each_exact_baseline_proves_the_optimum_and_bounds_it_when_starved(
        goal in goals(5), shape in 0..SHAPES, items in 1..10usize, seed: u64, budget in 1..300u64, memory in 0..20_000u64,
        bits in prop_oneof![2..12u64, 20..66u64, prop::sample::select(&[125, 300, 4096][..])],
    ) {
        let instance = shaped(shape, items, bits, seed).with_goal(goal);
        let (optimum, mut starved) = (optimum(&instance), Limits::evaluations(budget * budget));
        starved.memory = memory;
        for definition in [CKK, COMPLETE_GREEDY, CIW, SCHROEPPEL_SHAMIR, MERGE_TREE] {
            if definition.configure("").unwrap().check(goal).is_ok() {
                let outcome = solve(definition, &instance, &Limits::default());
                prop_assert_eq!((outcome.value(), outcome.stop()), (&optimum, Stop::Optimal), "{}", definition.name());
                prop_assert!(!goal.objective().prefers(&optimum, solve(definition, &instance, &starved).bound()));
            }
        }
    }

    #[test]
    fn the_counting_bounds_hold_for_every_partition(goal in goals(4), shape in 0..SHAPES, items in 4..10usize, seed: u64) {
        let instance = shaped(shape, items, 9, seed);
        let mut weights: Vec<_> = (0..items).map(|item| u64::try_from(instance.number(item)).unwrap()).collect();
        weights.sort_by(|a, b| b.cmp(a));
        let mut prefix = Vec::new();
        bounds::running_sums(weights.into_iter(), &mut prefix);
        let extremes = bounds::extremes(&prefix, goal.parts(), goal.equal_count());
        let best = |objective| optimum(&instance.with_goal(Goal::new(goal.parts() as u32, objective, goal.equal_count()).unwrap()));
        prop_assert!(best(Objective::Makespan) >= extremes.highest.into() && best(Objective::MaxMin) <= extremes.lowest.into());
    }

    #[test]
    fn auto_without_any_one_method_still_proves_the_optimum(
        goal in goals(4), shape in 0..SHAPES, items in 5..10usize, seed: u64,
        method in prop::sample::select(&["ckk", "merge-tree", "resplitting", "completion", "cached", "patterns", "peeling", "regrouping"][..]),
    ) {
        let instance = shaped(shape, items, 12, seed).with_goal(goal);
        let solver = AUTO.configure(&format!("without={method}")).unwrap();
        let outcome = solver.run(&instance, 1, &Limits::default()).unwrap();
        prop_assert_eq!((outcome.value(), outcome.stop()), (&optimum(&instance), Stop::Optimal));
    }

    #[test]
    fn each_exact_method_proves_the_optimum_alone(goal in goals(5), shape in 0..SHAPES, items in 6..11usize, bits in 3..20u64, seed: u64) {
        let instance = shaped(shape, items, bits, seed).with_goal(goal);
        let (optimum, mut cached) = (optimum(&instance), Cached::new());
        let proven = (optimum.clone(), optimum);
        prop_assert_eq!(&alone(&instance, u64::MAX, by_completion), &proven);
        prop_assert_eq!(&alone(&instance, u64::MAX, |progress| cached.weaken(progress, 1 << 20, f64::INFINITY).map(drop)), &proven);
    }
}

/// Small weights and few items a part, where the counting bounds leave a gap.
#[test]
fn patterns_alone_claim_nothing_false_and_close_most_gaps() {
    let mut stream = npp_core::Stream::keyed(&[]);
    for (objective, equal_count) in OBJECTIVES.into_iter().flat_map(|o| [(o, false), (o, true)]) {
        let (mut gaps, mut reached, mut closed) = (0, 0, 0);
        for _ in 0..150 {
            let goal = Goal::new(3 + stream.below(2) as u32, objective, equal_count).unwrap();
            let numbers: Vec<_> =
                (0..7 + stream.below(3)).map(|_| stream.below(60) as u64).collect();
            let (instance, mut patterns) =
                (Instance::new("", numbers).unwrap().with_goal(goal), None);
            let (optimum, (_, by_counting)) = (optimum(&instance), alone(&instance, 1, |_| Ok(())));
            let (value, bound) =
                alone(&instance, 100_000, |progress| by_patterns(&mut patterns, progress));
            assert!(!objective.prefers(&optimum, &bound), "{instance:?}");
            gaps += usize::from(by_counting != optimum);
            closed += usize::from(by_counting != optimum && bound == optimum);
            reached += usize::from(value == optimum);
        }
        assert!(
            gaps >= 40 && 10 * closed > 8 * gaps && reached > 120,
            "{objective:?}: {closed} of {gaps}, {reached}"
        );
    }
}

/// Each part is planted as three items that add up to 60, so that the optimum is known.
#[test]
fn completion_finds_a_planted_optimum_among_too_many_items_to_remember() {
    let mut stream = npp_core::Stream::keyed(&[]);
    for (objective, optimum) in
        [(Objective::Spread, 0u8), (Objective::Makespan, 60), (Objective::MaxMin, 60)]
    {
        for (parts, equal_count) in [(43, false), (43, true), (50, false), (60, true)] {
            let numbers = (0..parts).flat_map(|_| {
                let [a, b] = [(); 2].map(|()| 17 + stream.below(7) as u64);
                [a, b, 60 - a - b]
            });
            let goal = Goal::new(parts, objective, equal_count).unwrap();
            let instance = Instance::new("", numbers).unwrap().with_goal(goal);
            let found = alone(&instance, 30_000_000, |progress| {
                completion::settle(progress, progress.bound(), u64::MAX).map(drop)
            });
            assert_eq!(found, (optimum.into(), optimum.into()), "{goal}");
        }
    }
}

#[test]
fn prices_refute_only_what_branch_and_bound_does_and_nearly_all_of_it() {
    let mut proven = 0;
    for seed in 0..200 {
        let mut stream = npp_core::Stream::keyed(&[&[seed]]);
        let numbers: Vec<_> = (0..22).map(|_| 20 + stream.below(80) as u64).collect();
        let goal = Goal::new(7 + u32::from(seed % 4), Objective::Makespan, false).unwrap();
        let (instance, mut patterns) = (Instance::new("", numbers).unwrap().with_goal(goal), None);
        let (optimum, _) = alone(&instance, u64::MAX, by_completion);
        let (value, bound) =
            alone(&instance, 300_000, |progress| by_patterns(&mut patterns, progress));
        assert!(bound <= optimum && optimum <= value);
        proven += usize::from(bound == value);
    }
    assert!(proven >= 190, "{proven}");
}

#[test]
fn local_search_finds_perfect_partitions_that_no_exact_method_could() {
    for (items, parts, bits) in [(150, 3, 34), (3000, 300, 16), (100, 2, 34)] {
        for equal_count in [false, true] {
            let instance = shaped(0, items, bits, 1)
                .with_goal(Goal::new(parts, Objective::Spread, equal_count).unwrap());
            let outcome = solve(AUTO, &instance, &Limits::evaluations(300_000_000));
            assert_eq!(outcome.stop(), Stop::Optimal, "{items} into {parts}, {equal_count}");
        }
    }
}

/// Too large for brute force, so two methods that share no search must agree.
#[test]
fn cached_weakening_agrees_with_completion_where_prices_matter() {
    for seed in 0..72 {
        let goal =
            Goal::new(3 + seed as u32 % 6, OBJECTIVES[seed as usize / 6 % 3], seed % 36 >= 18)
                .unwrap();
        let instance = shaped(0, 19 + seed as usize % 3, 30, seed).with_goal(goal);
        let outcome = solve(CIW, &instance, &Limits::default());
        assert_eq!(
            (outcome.value().clone(), outcome.bound().clone()),
            alone(&instance, u64::MAX, by_completion),
            "{goal}"
        );
    }
}

/// Parts of one sum are cut at random. The numbers are so wide that no other partition comes near.
#[test]
fn cached_weakening_puts_more_than_64_pieces_together_again() {
    let mut stream = npp_core::Stream::keyed(&[]);
    for (case, (parts, pieces)) in
        [(11, 6), (14, 5), (24, 4), (32, 4), (13, 5), (22, 3)].into_iter().enumerate()
    {
        let sum = 1u64 << 50;
        let numbers = (0..parts).flat_map(|_| {
            let first: Vec<_> = (1..pieces)
                .map(|_| sum / pieces * 4 / 5 + stream.word() % (sum / pieces * 2 / 5))
                .collect();
            [sum - first.iter().sum::<u64>()].into_iter().chain(first)
        });
        let goal = Goal::new(parts, OBJECTIVES[case % 3], case >= 3).unwrap();
        let outcome = solve(
            CIW,
            &Instance::new("", numbers).unwrap().with_goal(goal),
            &Limits::evaluations(500_000_000),
        );
        let optimum = if goal.objective() == Objective::Spread { 0 } else { sum };
        assert_eq!((outcome.value(), outcome.stop()), (&optimum.into(), Stop::Optimal), "{goal}");
    }
}

#[test]
fn under_a_budget_the_threads_change_nothing() {
    for (items, parts, objective, budget) in [
        (44, 3, Objective::Makespan, 30_000_000),
        (44, 11, Objective::Spread, 30_000_000),
        (48, 12, Objective::Makespan, 1_500_000),
        (54, 4, Objective::MaxMin, 3_000_000),
        (90, 6, Objective::Makespan, 20_000_000),
        (140, 14, Objective::Spread, 10_000_000),
    ] {
        let instance =
            shaped(0, items, 48, 1).with_goal(Goal::new(parts, objective, false).unwrap());
        let outcome =
            solve_on_one_thread_and_three(AUTO, &instance, [&Limits::evaluations(budget); 2]);
        assert!(items > 44 || outcome.stop() == Stop::Optimal);
    }
}

#[test]
fn multifit_gives_what_a_plain_binary_search_over_first_fit_does() {
    for seed in 0..300 {
        let parts = 2 + seed as usize % 5;
        let instance = shaped(0, 7 + seed as usize % 20, 10, seed);
        let mut weights: Vec<_> = (0..instance.items())
            .map(|item| u64::try_from(instance.number(item)).unwrap())
            .collect();
        weights.sort_by(|a, b| b.cmp(a));
        let pack = |capacity| {
            let mut bins = vec![0; parts];
            for weight in &weights {
                *bins.iter_mut().find(|sum| **sum + weight <= capacity)? += weight;
            }
            bins.into_iter().max()
        };
        let mean = weights.iter().sum::<u64>().div_ceil(parts as u64);
        let (mut low, mut high) = (mean.max(weights[0]), (2 * mean).max(weights[0]));
        let mut best = pack(high).unwrap();
        while low < high {
            let middle = low.midpoint(high);
            match pack(middle) {
                Some(makespan) => (best, high) = (best.min(makespan), middle),
                None => low = middle + 1,
            }
        }
        let instance =
            instance.with_goal(Goal::new(parts as u32, Objective::Makespan, false).unwrap());
        let is_coprime = *instance.common_divisor() == 1u8.into();
        assert!(
            !is_coprime || *solve(MULTIFIT, &instance, &Limits::default()).value() == best.into()
        );
    }
}

/// Parts of one sum are cut at random, so that the optimum is known and leaves no room.
#[test]
fn auto_puts_cut_parts_together_again() {
    let mut stream = npp_core::Stream::keyed(&[]);
    for (parts, pieces, sum) in [(30, 3, 4000), (100, 3, 1500), (16, 4, 9000), (12, 3, 1 << 30)] {
        let numbers = (0..parts).flat_map(|_| {
            let mut cuts: Vec<_> =
                (1..pieces).map(|_| stream.below(sum) as u64).chain([0, sum as u64]).collect();
            cuts.sort_unstable();
            cuts.windows(2).map(|ends| ends[1] - ends[0]).collect::<Vec<_>>()
        });
        let goal = Goal::new(parts, Objective::Makespan, false).unwrap();
        let instance = Instance::new("", numbers).unwrap().with_goal(goal);
        let outcome = solve(AUTO, &instance, &Limits::evaluations(100_000_000));
        assert_eq!((outcome.value(), outcome.stop()), (&sum.into(), Stop::Optimal), "{goal}");
    }
}

/// A part of the mean sum, 21,067, has two, five or eight of the heavy items.
#[test]
fn auto_places_a_few_heavy_items_among_thousands_of_equal_ones() {
    let numbers = [17; 15].into_iter().chain([3; 20_982]);
    let instance = Instance::new("", numbers)
        .unwrap()
        .with_goal(Goal::new(3, Objective::Makespan, false).unwrap());
    let outcome = solve(AUTO, &instance, &Limits::evaluations(20_000_000));
    assert_eq!((outcome.value(), outcome.stop()), (&21_067u32.into(), Stop::Optimal));
}

#[test]
fn cached_weakening_ends_once_its_cache_is_full() {
    let instance =
        shaped(0, 40, 48, 1).with_goal(Goal::new(6, Objective::Makespan, false).unwrap());
    let stops = Vec::from_iter((13..25).map(|bits| {
        let mut limits = Limits::evaluations(100_000_000);
        limits.memory = 1 << bits;
        let outcome = solve(CIW, &instance, &limits);
        assert!(outcome.evaluations() < 10_000_000, "{bits}: {}", outcome.evaluations());
        outcome.stop()
    }));
    assert!(stops.contains(&Stop::Finished) && stops.contains(&Stop::Optimal), "{stops:?}");
}
