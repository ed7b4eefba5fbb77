//! Every method against enumeration, on numbers of many shapes.

use npp_core::{Algorithm, BigUint, Definition, Instance, Limits, Outcome, Run, Stop, Stream};
use npp_exact::{AUTO, CKK, MERGE_TREE, RANDOM_KK, SCHROEPPEL_SHAMIR};
use num_bigint::BigInt;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::bound;
use super::groups::{Groups, value};
use crate::tree::{self, Effort, Keys};

pub(crate) const SHAPES: u8 = 7;

/// Uniform, repeated, clustered, in two clusters, mixed, of two scales, or with a common divisor.
pub(crate) fn shaped(shape: u8, items: usize, bits: u64, seed: u64) -> Instance {
    let mut stream = Stream::keyed(&[&seed.to_le_bytes()]);
    let mut draw = |bits: u64| {
        let bytes: Vec<_> =
            (0..bits.div_ceil(64)).flat_map(|_| stream.word().to_le_bytes()).collect();
        BigUint::from_bytes_le(&bytes) >> (bits.next_multiple_of(64) - bits)
    };
    let centres =
        [draw(bits - 1), draw(bits - 1), BigUint::ZERO, (BigUint::from(1u8) << bits) - 1u8];
    let numbers = (0..items).map(|item| {
        let choice = usize::try_from(draw(16)).unwrap();
        match shape {
            0 => draw(bits),
            1 => centres[choice % 4].clone(),
            2 => &centres[0] + draw(bits / 2),
            3 => &centres[choice % 2] + draw(bits / 2),
            4 => draw(choice as u64 % bits + 1),
            5 => draw(if item % 3 == 0 { bits } else { bits / 2 }),
            _ if item == 0 => draw(2),
            _ => draw(bits / 2) << (bits / 2),
        }
    });
    Instance::from_numbers("", numbers.collect()).unwrap()
}

/// All the signed sums of each half, and the closest across them.
fn optimum(instance: &Instance) -> BigUint {
    let sums = |items: std::ops::Range<usize>| {
        items.fold(vec![BigInt::ZERO], |sums, item| {
            let number = BigInt::from(instance.number(item));
            sums.iter().flat_map(|sum| [sum + &number, sum - &number]).collect()
        })
    };
    let (middle, mut all) = (instance.items() / 2, Vec::new());
    all.extend(sums(0..middle).into_iter().map(|sum| (sum, 0)));
    all.extend(sums(middle..instance.items()).into_iter().map(|sum| (sum, 1)));
    all.sort();
    let across = all.windows(2).filter(|pair| pair[0].1 != pair[1].1);
    across.map(|pair| (&pair[1].0 - &pair[0].0).into_parts().1).min().unwrap()
}

pub(crate) fn solve(definition: Definition, instance: &Instance, limits: &Limits) -> Outcome {
    definition.configure("").unwrap().run(instance, 1, limits).unwrap()
}

/// Solves on one thread and on three, each under its limits, and returns the outcome on which they must agree.
#[track_caller]
pub(crate) fn solve_on_one_thread_and_three(
    definition: Definition,
    instance: &Instance,
    limits: [&Limits; 2],
) -> Outcome {
    let on = |threads, limits| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| solve(definition, instance, limits))
    };
    let outcomes = std::thread::scope(|scope| {
        let one = scope.spawn(|| on(1, limits[0]));
        [on(3, limits[1]), one.join().unwrap()]
    });
    let [three, one] = outcomes
        .each_ref()
        .map(|each| (each.assignment(), each.bound(), each.evaluations(), each.stop()));
    assert_eq!(one, three, "{} on {} items", definition.name(), instance.items());
    let [outcome, _] = outcomes;
    outcome
}

/// The tree alone, so that neither `kk` nor a bound can stand in for it.
const BARE_TREE: Definition = Definition::new("bare", "", &[], |_| Ok(Box::new(BareTree)));

struct BareTree;

impl Algorithm for BareTree {
    fn solve(&self, run: &mut Run) -> Result<(), Stop> {
        let (instance, mut last) = (run.instance().clone(), Vec::new());
        let effort = Effort::lists_of(u64::MAX).with_any_matching();
        let round = tree::round(run, instance.numbers(), effort, Keys::Exact, &mut |_, minus| {
            last = minus;
            Ok(std::ops::ControlFlow::Continue(()))
        })?;
        assert_eq!(round.unwrap().exhausted, Some(Keys::Exact));
        let sorted = Groups::of(run, usize::MAX);
        if instance.total().bits() > 0 {
            assert!(bound::from_heads(sorted.numbers()) <= value(instance.numbers(), &last));
        }
        run.report(last.into_iter().map(u32::from).collect())
    }
}

fn widths() -> impl Strategy<Value = u64> {
    prop_oneof![
        2..30u64,
        57..67u64,
        122..131u64,
        prop::sample::select(&[190, 256, 600, 1100, 4096][..])
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 800, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn each_method_proves_the_optimum(shape in 0..SHAPES, items in 1..19usize, bits in widths(), seed: u64) {
        let instance = shaped(shape, items, bits, seed);
        let optimum = optimum(&instance);
        let bare = solve(BARE_TREE, &instance, &Limits::default());
        prop_assert_eq!(bare.value(), &optimum);
        for definition in [CKK, SCHROEPPEL_SHAMIR, MERGE_TREE, AUTO] {
            let outcome = solve(definition, &instance, &Limits::default());
            prop_assert_eq!((outcome.value(), outcome.stop()), (&optimum, Stop::Optimal), "{}", definition.name());
        }
    }

    #[test]
    fn a_starved_search_claims_nothing_false_and_is_no_worse_than_kk(
        shape in 0..SHAPES, items in 1..23usize, bits in widths(), seed: u64,
        budget in 1..20_000u64, memory in 0..8000u64,
    ) {
        let instance = shaped(shape, items, bits, seed);
        let (optimum, mut limits) = (optimum(&instance), Limits::evaluations(budget));
        limits.memory = memory;
        let kk = solve(npp_differencing::KK, &instance, &limits);
        for definition in [CKK, SCHROEPPEL_SHAMIR, MERGE_TREE, AUTO] {
            let outcome = solve(definition, &instance, &limits);
            prop_assert!(*outcome.bound() <= optimum && outcome.value() <= kk.value(), "{}", definition.name());
            prop_assert!(outcome.evaluations() <= budget);
        }
    }
}

#[test]
fn the_reference_agrees_with_trying_every_partition() {
    for seed in 0..100 {
        let instance = shaped(seed as u8 % SHAPES, 1 + seed as usize % 10, 65, seed);
        let parts =
            |bits: u32| (0..instance.items()).map(|item| bits >> item & 1).collect::<Vec<_>>();
        let values = (0..1 << instance.items()).map(|bits| instance.value(&parts(bits)).unwrap());
        assert_eq!(values.min().unwrap(), optimum(&instance));
    }
}

#[test]
fn many_windows_find_the_optimum() {
    for (shape, bits) in (0..SHAPES).flat_map(|shape| [36, 64, 130].map(|bits| (shape, bits))) {
        let instance = shaped(shape, 33 + usize::from(shape % 2), bits, 1);
        let optimum = optimum(&instance);
        for definition in [BARE_TREE, AUTO] {
            assert_eq!(
                *solve(definition, &instance, &Limits::default()).value(),
                optimum,
                "{shape} {bits}"
            );
        }
    }
}

#[test]
fn under_a_budget_the_threads_change_nothing() {
    for (shape, items, bits) in [(0, 44, 60), (0, 70, 90), (0, 300, 300), (2, 43, 70), (3, 90, 200)]
    {
        let instance = shaped(shape, items, bits, 1);
        for definition in [SCHROEPPEL_SHAMIR, MERGE_TREE, AUTO] {
            solve_on_one_thread_and_three(
                definition,
                &instance,
                [&Limits::evaluations(2_000_000); 2],
            );
        }
    }
}

#[test]
fn a_deep_tree_cancels_far_more_than_differencing() {
    let instance = shaped(0, 600, 600, 1);
    let [kk, tree] = [npp_differencing::KK, MERGE_TREE].map(|definition| {
        solve(definition, &instance, &Limits::evaluations(3_000_000)).value().bits()
    });
    assert!(tree + 30 < kk, "{tree} {kk}");
}

#[test]
fn auto_proves_large_instances_that_are_not_uniform() {
    for (shape, items, bits) in [
        (1, 301, 64),
        (2, 1001, 60),
        (2, 70_001, 80),
        (2, 4001, 20),
        (2, 1000, 60),
        (3, 2001, 12),
        (4, 1000, 4096),
        (5, 100, 200),
        (6, 200, 60),
    ] {
        let outcome = solve(AUTO, &shaped(shape, items, bits, 1), &Limits::evaluations(20_000_000));
        assert_eq!(outcome.stop(), Stop::Optimal, "shape {shape} of {items}");
    }
}

fn balanced(instance: Instance) -> Instance {
    instance.with_goal(npp_core::Goal::new(2, npp_core::Objective::Spread, true).unwrap())
}

#[test]
fn with_equal_counts_each_method_proves_the_best_of_all_balanced_partitions() {
    for seed in 0..140 {
        let items = 10 + seed as usize % 6;
        let instance =
            balanced(shaped(seed as u8 % SHAPES, items, [9, 40, 63, 200][seed as usize % 4], seed));
        let halves = (0..1u32 << items).filter(|bits| bits.count_ones() as usize == items / 2);
        let values = halves.map(|bits| {
            instance.value(&(0..items).map(|item| bits >> item & 1).collect::<Vec<_>>())
        });
        let (optimum, mut starved) = (values.min().flatten().unwrap(), Limits::evaluations(3000));
        starved.memory = 20 * seed;
        for definition in [CKK, SCHROEPPEL_SHAMIR, MERGE_TREE, AUTO] {
            let outcome = solve(definition, &instance, &Limits::default());
            assert_eq!(
                (outcome.value(), outcome.stop()),
                (&optimum, Stop::Optimal),
                "{}",
                definition.name()
            );
            assert!(*solve(definition, &instance, &starved).bound() <= optimum);
        }
    }
}

#[test]
fn equal_counts_cost_a_deep_tree_few_bits() {
    for items in [101, 250, 602] {
        let instance = shaped(0, items, 300, 1);
        let [free, even] = [instance.clone(), balanced(instance)].map(|instance| {
            solve(MERGE_TREE, &instance, &Limits::evaluations(3_000_000)).value().bits()
        });
        assert!(even <= free + 8, "{items}: {even} against {free}");
    }
}

#[test]
fn randomized_differencing_is_kk_with_two_candidates_and_better_with_three() {
    let mut gains = 0;
    for seed in 0..20 {
        let (instance, limits) = (shaped(0, 60, 70, seed), Limits::evaluations(300));
        let kk = solve(npp_differencing::KK, &instance, &limits);
        let plain =
            RANDOM_KK.configure("candidates=2").unwrap().run(&instance, 1, &limits).unwrap();
        assert_eq!(plain.value(), kk.value());
        gains += usize::from(solve(RANDOM_KK, &instance, &limits).value() < kk.value());
    }
    assert!(gains >= 17, "{gains}");
}

/// A run says `Finished` when it reaches a value that it was told is the optimum. Here that is each of its own in turn.
#[test]
fn a_known_optimum_ends_auto_whichever_method_reaches_it() {
    for shape in [0, 3, 5] {
        let (instance, mut limits) = (shaped(shape, 100, 200, 1), Limits::evaluations(300_000));
        for reached in solve(AUTO, &instance, &limits.clone()).trace() {
            limits.known_optimum = Some(reached.value.clone());
            let told = solve(AUTO, &instance, &limits);
            assert_eq!((told.stop(), told.evaluations()), (Stop::Finished, reached.evaluations));
        }
    }
}
