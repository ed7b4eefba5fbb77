//! The lists of a block against plain sums, and whole rounds against the disjoint tree and a proven optimum.

use std::ops::ControlFlow::Continue;

use npp_core::{Instance, Kernels, Limits};
use npp_exact::{AUTO, MERGE_TREE, SCHROEPPEL_SHAMIR};
use num_bigint::BigInt;

use super::*;
use crate::tree::{self, Keys};
use crate::two_way::groups::value;
use crate::two_way::tests::{SHAPES, shaped, solve, solve_on_one_thread_and_three};

#[test]
fn every_sum_of_a_block_is_as_small_as_it_says_and_few_are_repeats() {
    for (items, bits) in [(120, 200), (300, 60), (500, 4000), (1000, 130)] {
        let (instance, memory) = (shaped(0, items, bits, 1), Limits::default().memory);
        let layout = Layout::best(items, false, 1 << 18, memory).unwrap();
        let numbers = Vec::from_iter((0..layout.items).map(|item| instance.number(item)));
        let outcome = Run::conduct(&instance, "", 1, &Limits::default(), |run| {
            let mut clock =
                Clock { watch: run.watch(), started: Instant::now(), planned: 0.0, done: 0.0 };
            for Block { items, sums } in build(run, &numbers, &layout, &mut clock)? {
                let signed = |signs: &Mask| {
                    let term = |(bit, item): (u32, usize)| {
                        BigInt::from(numbers[item].clone())
                            * if u128::from_le_bytes(*signs) >> bit & 1 == 1 { -1 } else { 1 }
                    };
                    (0..).zip(items.clone()).map(term).sum::<BigInt>()
                };
                let most =
                    sums.signs.iter().step_by(7).map(|signs| signed(signs).bits()).max().unwrap();
                assert!(most <= sums.bits && sums.bits + 25 < bits, "{most} and {}", sums.bits);
                let distinct = std::collections::HashSet::<_>::from_iter(&sums.signs).len();
                assert!(2 * distinct > sums.signs.len());
            }
            run.report(vec![0; items])
        });
        assert!(outcome.is_ok());
    }
}

/// The bits of the best difference of one round, whether it had blocks, and its evaluations.
fn one_round(instance: &Instance, effort: Effort, seed: u64) -> (u64, bool, u64) {
    let (mut best, mut has_blocks) = (u64::MAX, false);
    let outcome = Run::conduct(instance, "", seed, &Limits::default(), |run| {
        let groups = Groups::apart(instance.numbers(), usize::MAX);
        let round = tree::round(run, groups.numbers(), effort, Keys::Leading, &mut |_, minus| {
            best = value(groups.numbers(), &minus).bits();
            Ok(Continue(()))
        })?;
        has_blocks = round.unwrap().has_blocks;
        run.report(vec![0; instance.items()])
    });
    (best, has_blocks, outcome.unwrap().evaluations())
}

/// These sizes have one, two, four and eight blocks. Disjoint halves spend more on matching, so they get shorter lists.
#[test]
fn blocks_cancel_more_than_disjoint_halves_do_with_as_many_evaluations() {
    for items in [100, 220, 480, 1000] {
        let instance = shaped(0, items, 300, 1);
        let total = |effort, has_blocks| {
            let rounds = (0..4).map(|seed| one_round(&instance, effort, seed));
            let rounds = rounds.inspect(|round| assert_eq!(round.1, has_blocks));
            rounds.fold((0, 0), |(bits, work), round| (bits + round.0, work + round.2))
        };
        let overlapping = total(Effort::lists_of(1 << 19), true);
        let mut efforts = (16..).map(|power| Effort::lists_of(1 << power).without_blocks());
        let disjoint = efforts
            .find_map(|effort| Some(total(effort, false)).filter(|total| total.1 >= overlapping.1))
            .unwrap();
        assert!(overlapping.0 + 4 <= disjoint.0, "{items}: {overlapping:?} and {disjoint:?}");
    }
}

#[test]
fn blocks_find_the_optimum_that_a_complete_search_proves() {
    let instance = shaped(0, 52, 58, 1);
    let optimum = solve(SCHROEPPEL_SHAMIR, &instance, &Limits::default()).value().bits();
    let mut rounds = (0..100).map(|seed| one_round(&instance, Effort::lists_of(1 << 17), seed));
    assert!(rounds.any(|(bits, has_blocks, _)| has_blocks && bits == optimum));
}

/// Differencing them part of the way first would leave two scales.
#[test]
fn thousands_of_numbers_get_blocks_and_gain_from_every_larger_budget() {
    let instance = shaped(0, 3000, 400, 1);
    let bits = [200_000, 1_200_000, 7_000_000]
        .map(|budget| solve(AUTO, &instance, &Limits::evaluations(budget)).value().bits());
    assert!(bits[0] >= bits[1] + 5 && bits[1] >= bits[2] + 5, "{bits:?}");
}

#[test]
fn the_lists_of_a_layout_fit_its_memory() {
    for (items, memory) in [100, 200, 1000]
        .into_iter()
        .flat_map(|items| [8 << 20, 100 << 20, 2 << 30].map(|memory| (items, memory)))
    {
        let layout = Layout::best(items, false, 1 << 30, memory).unwrap();
        let kept = layout.blocks * size_of::<Mask>() * *layout.lengths.last().unwrap() as usize;
        let (used, memory) = (layout.room() * size_of::<store::Entry>() + kept, memory as usize);
        assert!(used <= memory - (memory / 3).min(20 << 20), "{items} in {memory}");
    }
}

#[test]
fn crowded_numbers_get_no_blocks() {
    let are = |shape| {
        are_crowded(Groups::apart(shaped(shape, 200, 100, 1).numbers(), usize::MAX).numbers())
    };
    assert_eq!([0, 1, 2, 3, 4, 5].map(are), [false, true, false, true, true, true]);
}

#[test]
fn under_a_budget_the_threads_and_the_kernels_change_nothing() {
    for items in [90, 230, 700] {
        let limits = [Kernels::Portable, Kernels::Fastest].map(|kernels| {
            let mut limits = Limits::evaluations(2_000_000);
            limits.kernels = kernels;
            limits
        });
        solve_on_one_thread_and_three(MERGE_TREE, &shaped(0, items, 400, 1), limits.each_ref());
    }
}

#[test]
fn any_shape_count_and_memory_give_a_partition_no_worse_than_differencing() {
    for seed in 0..28 {
        let (items, bits) = (
            [53, 127, 129, 257, 513][seed as usize % 5],
            [20, 64, 126, 500][seed as usize / 2 % 4],
        );
        let goal = npp_core::Goal::new(2, npp_core::Objective::Spread, seed % 2 == 1).unwrap();
        let (instance, mut limits) = (
            shaped(seed as u8 % SHAPES, items, bits, seed).with_goal(goal),
            Limits::evaluations(300_000),
        );
        limits.memory = [0, 1 << 20, limits.memory][seed as usize % 3];
        let differenced = instance.value(&npp_differencing::karmarkar_karp(&instance)).unwrap();
        let outcome = solve(MERGE_TREE, &instance, &limits);
        assert!(goal.equal_count() || *outcome.value() <= differenced, "{seed}");
        assert_eq!(instance.value(outcome.assignment()).as_ref(), Some(outcome.value()));
    }
}

/// Settling the clusters' counts first leaves a floor here, which the tree on all the numbers gets below.
#[test]
fn auto_leaves_a_regrouping_that_is_stuck() {
    let noise = shaped(0, 400, 200, 1);
    let numbers = (0..400)
        .map(|item| (BigUint::from([3u8, 7, 11][item % 7 % 3]) << 210) + noise.number(item));
    let (instance, limits) =
        (Instance::from_numbers("", numbers.collect()).unwrap(), Limits::evaluations(3_000_000));
    let [auto, tree] =
        [AUTO, MERGE_TREE].map(|definition| solve(definition, &instance, &limits).value().bits());
    assert!(auto <= tree + 10, "{auto} and {tree}");
}

/// These sizes have two, four and eight blocks.
#[test]
fn a_rehearsal_takes_a_fraction_of_the_work_and_keeps_most_of_the_gain() {
    for items in [250, 500, 1000] {
        let (instance, entries) = (shaped(0, items, 400, 1), 1 << 20);
        let layout = &Layout::best(items, false, entries, Limits::default().memory).unwrap();
        let groups = Groups::apart(instance.numbers(), layout.items);
        let numbers = &Vec::from_iter((0..layout.items).map(|item| groups.numbers().get(item)));
        let outcome = Run::conduct(&instance, "", 1, &Limits::default(), |run| {
            let mut clock =
                Clock { watch: run.watch(), started: Instant::now(), planned: 0.0, done: 0.0 };
            let blocks = &build(run, numbers, layout, &mut clock)?;
            let top = Top { numbers, blocks, layout, effort: Effort::lists_of(entries), clock };
            let [short, whole] = [REHEARSED_SHARE, 1.0].map(|share| {
                let (before, mut bits) = (run.evaluations(), u64::MAX);
                let mut found = |_: &mut Run, minus: Vec<bool>| {
                    bits = value(groups.numbers(), &minus).bits();
                    Ok(Continue(()))
                };
                top.search(run, share, 1, &mut found).unwrap();
                (run.evaluations() - before, bits)
            });
            assert!(8 * short.0 < whole.0 && short.1 < whole.1 + 24, "{short:?} and {whole:?}");
            run.report(vec![0; items])
        });
        assert!(outcome.is_ok() && layout.blocks > 1);
    }
}
