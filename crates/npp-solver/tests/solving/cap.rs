//! The fewest parts under a cap.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use npp_core::{Instance, Quality, Stop, Stream};
use npp_solver::{
    ALGORITHMS, BigUint, Error, Interrupt, Objective, Onlooker, Options, Partition, Quantity,
    Scale, partition, partition_rows, solve,
};

fn capped(cap: u64) -> Options {
    Options::default().cap(cap)
}

/// The fewest parts and their least makespan, from every partition.
fn brute_force(weights: &[u64], cap: u64, sums: &mut Vec<u64>) -> (usize, u64) {
    let Some((&weight, rest)) = weights.split_first() else {
        return (sums.len(), sums.iter().copied().max().unwrap());
    };
    sums.push(weight);
    let mut best = brute_force(rest, cap, sums);
    sums.pop();
    for part in 0..sums.len() {
        if sums[part] + weight <= cap {
            sums[part] += weight;
            best = best.min(brute_force(rest, cap, sums));
            sums[part] -= weight;
        }
    }
    best
}

/// The same two of a partition, which must keep to the cap.
fn measured(split: &Partition, weights: &[u64], cap: u64) -> (usize, u64) {
    let parts = split.parts();
    let makespan = parts.iter().map(|part| part.iter().map(|&item| weights[item]).sum()).max();
    assert_eq!(split.value().to_integer::<u64>(), makespan);
    assert!(makespan <= Some(cap) && parts.iter().all(|part| !part.is_empty()));
    (parts.len(), makespan.unwrap())
}

/// Six to a part, with next to no room and too many digits for a proof.
fn hard() -> (Vec<u64>, u64) {
    let mut stream = Stream::keyed(&[b"hard"]);
    let weights: Vec<_> = (0..120).map(|_| (1 << 40) + stream.word() % (1 << 40)).collect();
    let cap = weights.iter().sum::<u64>() / 20 + 10;
    (weights, cap)
}

#[test]
fn few_weights_are_proven_and_equal_brute_force_with_groups_too() {
    let mut stream = Stream::keyed(&[b"cap"]);
    for case in 0..600 {
        let (items, top) = (1 + stream.below(10), [3, 20, 1000, 1 << 58][case % 4]);
        let least = top / 2 * stream.below(2) as u64;
        let weights: Vec<_> = (0..items).map(|_| least + stream.word() % top).collect();
        let labels: Vec<_> =
            (0..items).map(|item| if case % 3 == 0 { stream.below(items) } else { item }).collect();
        let mut groups = vec![0; items];
        labels.iter().zip(&weights).for_each(|(&label, weight)| groups[label] += weight);
        let (largest, total) = (*groups.iter().max().unwrap(), groups.iter().sum::<u64>());
        let cap = largest.max(total / (1 + stream.below(4)) as u64 + stream.word() % (1 + top / 4));
        let (best, options) = (
            brute_force(&groups, cap, &mut Vec::new()),
            capped(cap).groups(labels.iter().map(Some)),
        );

        let split = partition(&weights, &options).unwrap();
        assert_eq!(measured(&split, &weights, cap), best, "{weights:?} {labels:?} {cap}");
        assert!(split.is_optimal() && split.parts_bound() == Some(best.0));
        for limited in [options.clone().algorithm("greedy"), options.budget(1 + case as u64)] {
            let split = partition(&weights, &limited).unwrap();
            let (found, parts) = (measured(&split, &weights, cap), split.assignment());
            assert!(
                split.parts_bound().unwrap() <= best.0 && (found == best || !split.is_optimal())
            );
            let first_alike = |item: usize| labels.iter().position(|&own| own == labels[item]);
            assert!((0..items).all(|item| parts[item] == parts[first_alike(item).unwrap()]));
        }
    }
}

#[test]
fn a_cap_may_have_any_decimals_and_any_width() {
    let parts = |weights: &[f64], cap: f64| {
        partition(weights, &Options::default().cap(cap)).unwrap().sums().len()
    };
    assert_eq!([2.999, 3.0, 1e300].map(|cap| parts(&[1.0, 2.0], cap)), [2, 1, 1]);
    assert_eq!([1.0, 2.0].map(|cap| parts(&[0.75, 0.26, 0.99], cap)), [3, 1]);
    assert_eq!(parts(&[0.0; 3], 0.0), 1);

    // First-fit decreasing needs three parts.
    let wide = |number: u8| (BigUint::from(number) << 4000u32) + 1u8;
    let options = Options::default().cap(wide(10) + 2u8);
    let split = partition([4, 4, 3, 3, 3, 3].map(wide), &options).unwrap();
    assert!(split.is_optimal() && split.sums().len() == 2);
}

#[test]
fn what_is_above_the_cap_is_named() {
    let above = |options: Options| match partition([1, 4, 9, 4], &options) {
        Err(Error::AboveCap { position, is_group, .. }) => (position, is_group),
        other => panic!("{other:?}"),
    };
    let groups = [None, Some("a"), None, Some("a")];
    assert_eq!(above(capped(0)), (0, false));
    assert_eq!(above(Options::default().cap(8.99)), (2, false));
    assert_eq!(above(capped(8).groups(groups)), (2, false));
    assert_eq!(above(capped(7).groups(groups)), (1, true));
}

#[test]
fn what_does_not_go_with_a_cap_is_refused_by_name() {
    for (options, name) in [
        (capped(9).parts(2), "`parts`"),
        (capped(9).objective(Objective::Spread), "`objective`"),
        (capped(9).equal_count(true), "`equal_count`"),
        (capped(9).shares([1, 2]), "`shares`"),
        (capped(9).pins([Some(0), None]), "`pins`"),
        (capped(9).part_names(["a", "b"]), "`part_names`"),
        (capped(9).scale(Scale::Relative), "`scale`"),
        (capped(9).algorithm("kk"), "kk does not take a cap; use one of auto, greedy"),
        (capped(9).algorithm("auto:without=patterns"), "auto:without=patterns does not"),
        (Options::default().cap(-1), "the cap is negative"),
        (Options::default().cap(f64::NAN), "the cap is not a finite number"),
    ] {
        let refusal = partition([1, 2], &options).unwrap_err().to_string();
        assert!(refusal.contains(name), "{refusal}");
    }
    let refusal = partition_rows([[1, 2]], &capped(9)).unwrap_err().to_string();
    assert!(refusal.contains("several columns"), "{refusal}");
    assert!(partition([1, 2], &capped(9).objective(Objective::Makespan)).is_ok());
}

#[test]
fn more_than_the_most_parts_are_refused() {
    let refusal = partition(std::iter::repeat_n(2, 1_000_001), &capped(3)).unwrap_err();
    assert!(refusal.to_string().contains("at least 1000001 parts"), "{refusal}");
}

#[test]
fn under_a_budget_neither_threads_nor_the_order_of_named_weights_matter() {
    let (weights, cap) = hard();
    let split = |threads, order: &[usize]| {
        let options = capped(cap).budget(300_000).threads(threads);
        let options = options.names(order.iter().map(usize::to_string));
        partition(order.iter().map(|&item| weights[item]), &options).unwrap()
    };
    let mut order = Vec::from_iter(0..weights.len());
    let first = split(1, &order);
    assert_eq!(first, split(3, &order));
    order.reverse();
    assert!(first.assignment().iter().eq(split(1, &order).assignment().iter().rev()));
}

#[test]
fn each_limit_ends_both_searches_with_a_packing_and_is_named() {
    let ((weights, cap), interrupt) = (hard(), Interrupt::default());
    let instance = Instance::new("", weights).unwrap();
    interrupt.raise();
    for (options, stop) in [
        (capped(cap).budget(100_000), Stop::Budget),
        (capped(cap).budget(100_000).memory(1), Stop::Budget),
        (capped(cap).time(Duration::ZERO), Stop::Time),
        (capped(cap).interrupt(&interrupt), Stop::Interrupted),
        (capped(cap).gap(0.2), Stop::Gap),
        (capped(cap).algorithm("greedy"), Stop::Finished),
    ] {
        let solved = solve(&instance, &options, ALGORITHMS, None).unwrap();
        assert_eq!((solved.outcome.stop(), solved.is_optimal()), (stop, false));
        assert!(solved.outcome.evaluations() <= 100_000 && *solved.outcome.value() <= cap.into());
        let capped = solved.cap.unwrap();
        assert!(capped.parts_bound < solved.items.goal().parts());
        assert_eq!(capped.cap, cap.to_string().parse::<Quantity>().unwrap());
    }
}

#[test]
fn an_onlooker_sees_the_search_for_fewer_parts_and_can_end_it() {
    let ((weights, cap), interrupt, is_within) =
        (hard(), Interrupt::default(), AtomicBool::new(false));
    let show = |Quality { value, bound, .. }: &Quality| {
        is_within.store(bound <= value && *value.numerator() <= cap.into(), Ordering::Relaxed);
        interrupt.raise();
    };
    let options = capped(cap).budget(u64::MAX).interrupt(&interrupt);
    let onlooker = Some(Onlooker { show: &show, is_impatient: true });
    let solved =
        solve(&Instance::new("", weights).unwrap(), &options, ALGORITHMS, onlooker).unwrap();
    assert!(is_within.into_inner() && solved.outcome.stop() == Stop::Interrupted);
}

#[test]
fn many_weights_of_nearly_one_size_fill_their_parts() {
    let mut stream = Stream::keyed(&[b"many"]);
    let weights: Vec<_> = (0..20_000).map(|_| 10_000 + stream.word() % 1000).collect();
    let split = partition(&weights, &capped(529_000).gap(1e-3)).unwrap();
    assert_eq!(Some(measured(&split, &weights, 529_000).0), split.parts_bound());
}
