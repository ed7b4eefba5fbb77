//! Means, classes and the count of rows, against brute force from the definition.

use npp_core::Stream;
use npp_solver::{
    Objective, Options, Quantity, Scale, partition, partition_rows, partition_unweighted,
};

#[derive(Debug)]
struct Case {
    rows: Vec<Vec<i64>>,
    shares: Vec<usize>,
    pins: Vec<Option<usize>>,
    groups: Vec<Option<usize>>,
    is_relative: bool,
}

impl Case {
    fn random(stream: &mut Stream) -> Self {
        let parts = 1 + stream.below(4);
        let (items, columns) = (parts + stream.below([6, 9, 6, 4][parts - 1]), 1 + stream.below(3));
        let (top, low) = ([2, 10, 1000][stream.below(3)], [0, -5, 10_000][stream.below(3)]);
        let rows = (0..items)
            .map(|_| (0..columns).map(|_| low + stream.below(top) as i64).collect())
            .collect();
        let mut some = |among: usize| {
            let chance = [0, 0, 3][stream.below(3)];
            (0..items).map(|_| (stream.below(10) < chance).then(|| stream.below(among))).collect()
        };
        let (pins, groups, most) = (some(parts), some(2), [1, 1, 3][stream.below(3)]);
        let shares = (0..parts).map(|_| 1 + stream.below(most)).collect();
        Self { rows, shares, pins, groups, is_relative: stream.below(2) == 0 }
    }

    fn counts(&self, assignment: &[u32]) -> Vec<usize> {
        (0..self.shares.len())
            .map(|part| assignment.iter().filter(|&&own| own as usize == part).count())
            .collect()
    }

    /// No part could give an item to another and bring the counts nearer to their shares.
    fn allows(&self, assignment: &[u32]) -> bool {
        let (items, total) = (assignment.len(), self.shares.iter().sum::<usize>());
        let counts = self.counts(assignment);
        let surpluses = || {
            counts
                .iter()
                .zip(&self.shares)
                .map(|(count, share)| (count * total) as i64 - (share * items) as i64)
        };
        let is_with_group = |item: usize| {
            let mut mates = (0..items).filter(|&other| self.groups[other] == self.groups[item]);
            self.groups[item].is_none() || mates.all(|other| assignment[other] == assignment[item])
        };
        surpluses().max().unwrap() - surpluses().min().unwrap() <= total as i64
            && !counts.contains(&0)
            && (0..items)
                .all(|item| self.pins[item].is_none_or(|pin| pin == assignment[item] as usize))
            && (0..items).all(is_with_group)
    }

    fn means(&self, column: usize, assignment: &[u32]) -> Vec<f64> {
        let mut sums = vec![0; self.shares.len()];
        self.rows
            .iter()
            .zip(assignment)
            .for_each(|(row, &part)| sums[part as usize] += row[column]);
        sums.iter()
            .zip(self.counts(assignment))
            .map(|(&sum, count)| sum as f64 / count as f64)
            .collect()
    }

    fn units(&self) -> Vec<f64> {
        let deviation = |column: usize| {
            let weights = || self.rows.iter().map(|row| row[column] as f64);
            let mean = weights().sum::<f64>() / self.rows.len() as f64;
            let variance = weights().map(|weight| (weight - mean).powi(2)).sum::<f64>()
                / self.rows.len() as f64;
            format!("{:.5e}", variance.sqrt()).parse().unwrap()
        };
        (0..self.rows[0].len())
            .map(|column| if self.is_relative { deviation(column) } else { 1.0 })
            .collect()
    }

    /// The columns' values times 10^7, from the worst to the best.
    fn ranking(&self, assignment: &[u32], units: &[f64]) -> Vec<i64> {
        let spread = |column: usize| {
            let means = self.means(column, assignment);
            (means.iter().copied().fold(f64::MIN, f64::max)
                - means.iter().copied().fold(f64::MAX, f64::min))
                / units[column]
        };
        let value = |column: usize| if units[column] > 0.0 { spread(column) } else { 0.0 };
        let mut values: Vec<_> =
            (0..units.len()).map(|column| (value(column) * 1e7).round() as i64).collect();
        values.sort_by(|a, b| b.cmp(a));
        values
    }
}

#[test]
fn means_with_shares_pins_and_groups_are_proven_and_agree_with_brute_force() {
    let (mut stream, mut refused) = (Stream::keyed(&[]), 0);
    for seed in 0..700 {
        let case = Case::random(&mut stream);
        let (parts, items, units) =
            (case.shares.len() as u32, case.rows.len() as u32, case.units());
        let assignment =
            |code: u32| Vec::from_iter((0..items).map(|item| code / parts.pow(item) % parts));
        let allowed = (0..parts.pow(items)).map(assignment).filter(|own| case.allows(own));
        let optimum = allowed.map(|own| case.ranking(&own, &units)).min();
        let options = Options::default().means(true).shares(&case.shares).seed(seed % 3);
        let options = options.pins(case.pins.iter().copied()).groups(case.groups.iter().copied());
        let split = partition_rows(
            &case.rows,
            &options.scale(if case.is_relative { Scale::Relative } else { Scale::None }),
        );
        let Some(optimum) = optimum else {
            assert!(split.is_err(), "{case:?}");
            refused += 1;
            continue;
        };
        let split = split.unwrap_or_else(|error| panic!("{error}: {case:?}"));
        assert!(split.is_optimal() && case.allows(split.assignment()), "{case:?}");
        let is_near = |exact: &Quantity, plain: f64| (exact.to_f64() - plain).abs() < 1e-7;
        assert!(is_near(split.value(), optimum[0] as f64 / 1e7), "{case:?}");
        assert_eq!(case.ranking(split.assignment(), &units), optimum, "{case:?}");
        for (place, column) in split.columns().iter().enumerate() {
            let plain = case.means(place, split.assignment());
            assert!(
                column.means().iter().zip(plain).all(|(exact, plain)| is_near(exact, plain)),
                "{case:?}"
            );
            assert!(column.bound() <= split.value(), "{case:?}");
        }
    }
    assert!((20..250).contains(&refused), "{refused}");
}

#[test]
fn classes_are_columns_of_ones_in_an_order_of_their_own() {
    let (weights, sexes) = ([2.5, 4.0, 1.0, 3.0, 6.0, 2.0], ["M", "F", "", "F", " M", "M"]);
    let options =
        Options::default().stratify(sexes.map(Some)).stratify([10, 9, 9, 10, 9, 9].map(Some));
    let split = partition(weights, &options.count_rows(true)).unwrap();
    let classes: Vec<_> = split.columns().iter().map(|column| column.class()).collect();
    assert_eq!(classes, [None, Some("F"), Some("M"), Some("9"), Some("10"), None]);
    let marks = [
        [0, 1, 0, 1, 1],
        [1, 0, 1, 0, 1],
        [0, 0, 1, 0, 1],
        [1, 0, 0, 1, 1],
        [0, 1, 1, 0, 1],
        [0, 1, 1, 0, 1],
    ];
    let rows = weights
        .iter()
        .zip(marks)
        .map(|(&weight, marks)| [weight].into_iter().chain(marks.map(f64::from)));
    let plain = partition_rows(rows, &Options::default()).unwrap();
    assert_eq!((split.assignment(), split.value()), (plain.assignment(), plain.value()));
    assert_eq!(split.columns()[5].sums(), plain.columns()[5].sums());
}

#[test]
fn what_cannot_be_done_is_refused_by_name() {
    let (plain, means) = (Options::default(), Options::default().means(true));
    for (options, cause) in [
        (means.clone().objective(Objective::Makespan), "`objective` other than spread"),
        (means.clone().certificate(true), "does not go with `means`"),
        (means.clone().cap(9), "`cap` does not go with `means`"),
        (means.clone().parts(5), "none would be in part 4"),
        (means.clone().shares([3, 1]).equal_count(true), "`shares` sets the counts"),
        (means.groups([1, 1, 1, 2].map(Some)), "a group has 3 items, and a part has room for 2"),
        (plain.clone().stratify([Some(1)]), "stratify must have an entry for each weight"),
        (plain.clone().count_rows(true).certificate(true), "does not go with `count_rows`"),
    ] {
        let error = partition([1, 2, 3, 4], &options).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert!(partition([-1, 2], &plain).unwrap_err().to_string().contains("is negative"));
    assert!(partition_unweighted(3, &plain).unwrap_err().to_string().contains("need `stratify`"));
    let error = partition_unweighted(5000, &plain.stratify((0..5000).map(Some))).unwrap_err();
    assert!(error.to_string().contains("5000 classes"), "{error}");
}

#[test]
fn a_negative_sum_compares_and_is_no_weight_elsewhere() {
    let split = partition([-3.5, -1.0, 0.5, 2.0], &Options::default().means(true)).unwrap();
    let (low, high) = (split.sums().iter().min().unwrap(), split.sums().iter().max().unwrap());
    assert_eq!([low, high].map(ToString::to_string), ["-1.5", "-0.5"]);
    assert!(partition([low], &Options::default()).is_err());
}
