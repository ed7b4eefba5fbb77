//! A group's optimum against brute force, and what each heuristic gains alone.

use npp_core::{BigUint, Goal, Instance, Limits, Run};
use npp_exact::AUTO;

use super::cheapest::Tilt;
use super::exact::Exact;
use super::*;
use crate::multi_way::counting;
use crate::multi_way::problem::Problem;
use crate::multi_way::tests::{OBJECTIVES, alone_within, optimum};
use crate::two_way::tests::{SHAPES, shaped, solve};
use crate::word::Word;

fn goals(parts: u32) -> impl Iterator<Item = Goal> + Clone {
    OBJECTIVES.into_iter().flat_map(move |objective| {
        [false, true].map(|equal| Goal::new(parts, objective, equal).unwrap())
    })
}

#[test]
fn a_group_gets_its_optimum_and_nothing_if_it_has_that_already() {
    for (seed, goal) in (0..).zip((0..40).flat_map(|round| goals(3 + round % 2))) {
        let instance = shaped(0, 18, 30, seed).with_goal(goal);
        let outcome = Run::conduct(&instance, "", 1, &Limits::default(), |run| {
            let whole = Problem::<u64>::new(&instance);
            let places =
                Vec::from_iter((0..whole.weights.len() as u32).skip(seed as usize % 2).step_by(2));
            let group = whole.group(&places, goal.parts());
            let apart = Instance::new("", group.weights.clone()).unwrap().with_goal(goal);
            let best = Exact::new().improve(run, &group, 2 * group.total, 1 << 20)?.unwrap();
            assert_eq!(apart.value(&best), Some(optimum(&apart)), "{apart:?}");
            let cost = group.cost(group.extremes_of(&group.sums(&best)));
            assert_eq!(Exact::new().improve(run, &group, cost, 1 << 20)?, None);
            assert_eq!((run.best_value(), run.bound()), (None, &instance.bound()));
            run.report((0..18).map(|item| item % goal.parts() as u32).collect())
        });
        assert!(outcome.is_ok());
    }
}

#[test]
fn the_cheapest_subsets_are_in_their_window_and_have_few_items() {
    let instance = shaped(0, 100, 40, 1).with_goal(Goal::new(8, OBJECTIVES[0], false).unwrap());
    let outcome = Run::conduct(&instance, "", 1, &Limits::default(), |run| {
        let problem = Problem::<u64>::new(&instance);
        let (mean, weights) = (problem.total / 8, &problem.weights);
        let window = mean - (1 << 14)..=mean + (1 << 14);
        let found = Tilt::fit(run, weights, mean, 34.0)?.subsets(run, weights, window.clone())?;
        let sum = |places: &Vec<u32>| places.iter().map(|&place| weights[place as usize]).sum();
        assert!(found.len() > 10 && found.iter().all(|places| window.contains(&sum(places))));
        // The mean part has 12.5.
        assert!(found.iter().any(|places| places.len() <= 9));
        run.report(vec![0; 100])
    });
    assert!(outcome.is_ok());
}

/// log2 of the value's distance from that of equal sums.
fn bits(instance: &Instance, value: &BigUint) -> u64 {
    (value.max(&instance.bound()) - value.min(&instance.bound())).bits()
}

#[test]
fn each_heuristic_alone_beats_local_search_by_far() {
    for goal in goals(9) {
        let (instance, limits) =
            (shaped(0, 72, 48, 2).with_goal(goal), Limits::evaluations(12_000_000));
        let (mut local, mut work) = (crate::multi_way::local::Local::new(), 1 << 12);
        let by_pairs = alone_within::<u64>(&instance, &limits, |progress| {
            local.even_out(progress, 1 << 16)?;
            local.resolve_conflicts(progress, 1 << 16)
        });
        let mut regrouping = None;
        let regrouped = alone_within::<u64>(&instance, &limits, |progress| {
            work *= 2;
            regrouping
                .get_or_insert_with(|| Regrouping::new(progress.problem).unwrap())
                .advance(progress, work)
        });
        let by_pairs = bits(&instance, by_pairs.value());
        assert!(bits(&instance, regrouped.value()) + 2 <= by_pairs, "{goal}");
        if !goal.equal_count() {
            let (mut peeling, mut work) = (None, 1 << 12);
            let peeled = alone_within::<u64>(&instance, &limits, |progress| {
                work *= 2;
                peeling
                    .get_or_insert_with(|| Peeling::new(progress.problem).unwrap())
                    .advance(progress, work)
            });
            assert!(bits(&instance, peeled.value()) + 4 <= by_pairs, "{goal}");
        }
    }
}

#[test]
fn nearly_equal_weights_are_not_peeled() {
    let goal = Goal::new(8, OBJECTIVES[0], false).unwrap();
    let applies = |shape| {
        Peeling::new(&Problem::<u64>::new(&shaped(shape, 90, 40, 1).with_goal(goal))).is_some()
    };
    assert_eq!([0, 2].map(applies), [true, false]);
}

/// A report panics unless it meets the goal, and so does a bound that a partition beats.
#[test]
fn auto_stays_within_its_goal_and_budget_on_many_large_numbers_of_any_shape() {
    let sizes = [(66, 3), (70, 20), (130, 5), (200, 25), (90, 4)];
    for (seed, goal) in (0..42).zip(goals(3).cycle()) {
        let ((items, parts), bits) =
            (sizes[seed as usize % 5], [30, 48, 100, 48][seed as usize % 4]);
        let goal = Goal::new(parts, goal.objective(), goal.equal_count()).unwrap();
        let (instance, mut limits) = (
            shaped(seed as u8 % SHAPES, items, bits, seed).with_goal(goal),
            Limits::evaluations(600_000),
        );
        limits.memory = if seed % 9 == 0 { 20_000 } else { limits.memory };
        let outcome = solve(AUTO, &instance, &limits);
        assert!(
            outcome.evaluations() <= 600_000
                && !goal.objective().prefers(outcome.value(), outcome.bound())
        );
        assert_eq!(instance.value(outcome.assignment()).as_ref(), Some(outcome.value()));
    }
}

#[test]
fn the_estimates_are_within_a_few_bits_of_what_is_counted_and_proven() {
    for (seed, goal) in (0..).zip(goals(4).chain(goals(5))) {
        let instance = shaped(0, 36, 40, seed).with_goal(goal);
        let problem = Problem::<u64>::new(&instance);
        let proven = bits(&instance, solve(AUTO, &instance, &Limits::default()).value());
        assert!((counting::likely_optimum(&problem) - proven as f64).abs() < 2.5, "{goal}");

        let (half, limit) = (
            Vec::from_iter(problem.weights.iter().copied().step_by(2)),
            problem.total / (5 + seed),
        );
        let sums = half.iter().fold(vec![0], |sums, weight| {
            sums.iter().flat_map(|sum| [*sum, sum + weight]).collect()
        });
        let light = sums.iter().filter(|&&sum| sum <= limit).count() as f64;
        let shares = Vec::from_iter(half.iter().map(|weight| weight.share_of(limit)));
        assert!((counting::light_subsets(&shares) - light.log2()).abs() < 0.7);
    }
}
