//! The one call, as a program uses it.

use std::time::Duration;

use npp_solver::{
    ALGORITHMS, BigUint, Error, Interrupt, Objective, Options, Quantity, Unfit, partition,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn scattered(items: u64) -> Vec<u64> {
    let mut stream = npp_core::Stream::keyed(&[]);
    (0..items).map(|_| stream.word()).collect()
}

fn value_of(
    objective: Objective,
    equal_count: bool,
    parts: &[Vec<usize>],
    cents: &[u64],
) -> Option<u64> {
    let sums = parts.iter().map(|part| part.iter().map(|&item| cents[item]).sum::<u64>());
    let sizes = parts.iter().map(Vec::len);
    (!equal_count || sizes.clone().max()? - sizes.min()? <= 1).then_some(())?;
    Some(objective.of(sums.clone().min()?, sums.max()?))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn floats_get_the_optimum_of_brute_force_in_their_own_units(
        cents in prop::collection::vec(0..5000u64, 1..15), parts in 1..5usize, equal_count: bool,
        objective in prop::sample::select(&[Objective::Spread, Objective::Makespan, Objective::MaxMin][..]),
    ) {
        let parts = if cents.len() > 7 { 2 } else { parts };
        let every = (0..parts.pow(cents.len() as u32)).filter_map(|code| {
            let mut members = vec![Vec::new(); parts];
            (0..cents.len()).for_each(|item| members[code / parts.pow(item as u32) % parts].push(item));
            value_of(objective, equal_count, &members, &cents)
        });
        let best = every.reduce(|a, b| if objective.prefers(a, b) { a } else { b }).unwrap();
        let options = Options::default().parts(parts).objective(objective).equal_count(equal_count);
        let split = partition(cents.iter().map(|&cents| cents as f64 / 100.0), &options).unwrap();
        prop_assert_eq!(value_of(objective, equal_count, &split.parts(), &cents), Some(best));
        prop_assert_eq!(split.value().to_f64(), best as f64 / 100.0);
        prop_assert!(split.is_optimal());
    }

    #[test]
    fn a_float_is_a_shortest_decimal_that_gives_it_back(bits in 0..f64::INFINITY.to_bits()) {
        let float = f64::from_bits(bits);
        let split = partition([float, 0.0], &Options::default()).unwrap();
        prop_assert_eq!((split.value().to_string().len(), split.value().to_f64()), (float.to_string().len(), float));
    }
}

#[test]
fn every_type_of_weight_is_exact() {
    let options = Options::default();
    assert_eq!(partition([0.1, 0.2, 0.3], &options).unwrap().value().to_string(), "0");
    assert_eq!(partition([0.1f32, 0.2, 0.4, -0.0], &options).unwrap().value().to_string(), "0.1");
    assert_eq!(partition([5i8, 8, 7].iter(), &options).unwrap().value().to_integer(), Some(4u8));
    let wide = partition([u128::MAX, u128::MAX - 3, u128::MAX, u128::MAX], &options).unwrap();
    assert_eq!(
        wide.sums().iter().max().unwrap().to_integer(),
        Some(BigUint::from(u128::MAX) * 2u8)
    );
    assert_eq!((wide.value().to_integer(), wide.sums()[0].to_integer::<u128>()), (Some(3), None));
    let texts = ["1.50", "25e-1", "1E+1"].map(|text| text.parse::<Quantity>().unwrap());
    assert!(texts.is_sorted() && texts[0].to_integer::<u8>().is_none());
    assert_eq!(format!("{:>3}", partition(texts, &options).unwrap().value()), "  6");
}

#[test]
fn a_bad_weight_is_named() {
    let cause = |result| match result {
        Err(Error::Weight { position: 1, cause, .. }) => cause,
        other => panic!("{other:?}"),
    };
    let options = Options::default();
    assert_eq!(cause(partition([1, -1], &options)), Unfit::Negative);
    assert_eq!(cause(partition([1.0, -1e-9], &options)), Unfit::Negative);
    assert_eq!(cause(partition([1.0, f64::NAN], &options)), Unfit::NotFinite);
    assert_eq!(cause(partition([1.0, f64::INFINITY], &options)), Unfit::NotFinite);
    assert_eq!(
        cause(partition([BigUint::ZERO, BigUint::from(1u8) << 4096], &options)),
        Unfit::TooWide
    );
    let far_apart = ["1e-700", "1e700"].map(|text| text.parse::<Quantity>().unwrap());
    assert_eq!(cause(partition(far_apart, &options)), Unfit::TooWide);
    assert_eq!("1e999999999999".parse::<Quantity>(), Err(Unfit::TooWide));
    assert_eq!(partition([0u8; 0], &options), Err(Error::Empty));
    assert_eq!(partition(std::iter::repeat(1u8), &options), Err(Error::TooMany));
}

#[test]
fn a_bad_option_is_named() {
    let base = Options::default;
    for (options, name) in [
        (base().parts(0), "parts"),
        (base().parts(usize::MAX), "parts"),
        (base().budget(0), "budget"),
        (base().gap(f64::NAN), "gap"),
        (base().threads(0), "threads"),
        (base().algorithm("atuo"), "auto"),
        (base().algorithm("merge-tree").parts(3), "cannot split"),
    ] {
        assert!(
            partition([1, 2, 3, 4], &options).unwrap_err().to_string().contains(name),
            "{name}"
        );
    }
}

#[test]
fn the_default_budget_ends_every_algorithm_and_the_threads_change_nothing() {
    // With more bits than items, no perfect partition ends a search early.
    let joined = |words: &[u64]| (u128::from(words[0]) << 32) ^ u128::from(words[1]);
    let weights: Vec<u128> = scattered(140).chunks(2).map(joined).collect();
    for algorithm in ALGORITHMS {
        let options = Options::default().algorithm(algorithm.name());
        assert!(!partition(&weights, &options).unwrap().is_optimal());
    }
    let [one, three] =
        [1, 3].map(|threads| partition(&weights, &Options::default().parts(5).threads(threads)));
    assert_eq!(one, three);
}

#[test]
fn a_gap_and_an_interrupt_end_a_call_that_has_all_day() {
    let (interrupt, options) =
        (Interrupt::default(), Options::default().parts(9).time(Duration::from_secs(86_400)));
    interrupt.raise();
    for options in [options.clone().gap(0.01), options.interrupt(&interrupt)] {
        let split = partition(scattered(200), &options).unwrap();
        assert!(split.bound() < split.value());
    }
}

#[test]
fn zeros_go_to_the_parts_with_the_fewest_items() {
    let split = partition([6, 3, 3].into_iter().chain([0; 17]), &Options::default()).unwrap();
    assert_eq!(split.parts().iter().map(Vec::len).collect::<Vec<_>>(), [10, 10]);
}

#[test]
fn a_tie_between_two_shortest_decimals_goes_to_the_even_one() {
    let options = Options::default().parts(1).objective(Objective::Makespan);
    let sum = |split: npp_solver::Partition| split.value().to_string();
    assert_eq!(
        sum(partition([98_390_119_219_281.0 + 0.125], &options).unwrap()),
        "98390119219281.12"
    );
    assert_eq!(sum(partition([2_097_152.0f32 + 0.25], &options).unwrap()), "2097152.2");
}

/// Nearly equal weights leave the plain tree little to cut, and wide ones get a small default budget.
#[test]
fn twelve_weights_are_proven_however_wide() {
    let weights = scattered(12)
        .into_iter()
        .map(|low| (BigUint::from(low >> 4) + u64::MAX) << 440u32 | BigUint::from(low));
    let options = Options::default().parts(7).objective(Objective::MaxMin);
    assert!(partition(weights, &options).unwrap().is_optimal());
}
