//! The choice among equally good splits, against brute force.

use std::collections::{BTreeSet, HashSet};

use npp_core::Stream;
use npp_solver::{
    Objective, Options, Partition, Scale, partition, partition_rows, partition_unweighted,
};

const OBJECTIVES: [Objective; 3] = [Objective::Spread, Objective::Makespan, Objective::MaxMin];

fn assignments(items: usize, parts: usize) -> impl Iterator<Item = Vec<u32>> {
    let (items, parts) = (items as u32, parts as u32);
    (0..parts.pow(items))
        .map(move |code| (0..items).map(|item| code / parts.pow(item) % parts).collect())
}

fn sums(weights: impl Iterator<Item = i128>, assignment: &[u32], parts: usize) -> Vec<i128> {
    let mut sums = vec![0; parts];
    weights.zip(assignment).for_each(|(weight, &part)| sums[part as usize] += weight);
    sums
}

fn range(numbers: &[i128]) -> i128 {
    numbers.iter().max().unwrap() - numbers.iter().min().unwrap()
}

fn as_sets(split: &Partition) -> BTreeSet<Vec<usize>> {
    split.parts().into_iter().collect()
}

#[test]
fn the_columns_values_come_first_in_dictionary_order() {
    let mut stream = Stream::keyed(&[]);
    for _ in 0..400 {
        let (parts, columns) = (2 + stream.below(3), 2 + stream.below(3));
        let items = 3 + stream.below([9, 6, 4][parts - 2]);
        let tops: Vec<_> = (0..columns).map(|_| [2, 2, 5, 30, 1000][stream.below(5)]).collect();
        let row = |_| tops.iter().map(|&top| stream.below(top) as i128).collect();
        let rows: Vec<Vec<_>> = (0..items).map(row).collect();
        let shares: Vec<_> = (0..parts).map(|part| 1 + (part * (items % 3) % 3) as i128).collect();
        let pins: Vec<_> =
            (0..items).map(|_| (stream.below(12) == 0).then(|| stream.below(parts))).collect();
        let (objective, is_relative) = (OBJECTIVES[stream.below(3)], stream.below(2) == 0);

        let totals: Vec<i128> =
            (0..columns).map(|own| rows.iter().map(|row| row[own]).sum()).collect();
        let common: i128 = totals.iter().map(|&total| total.max(1)).product();
        let ranking = |assignment: &[u32]| {
            let cost = |column: usize| {
                let sums = sums(rows.iter().map(|row| row[column]), assignment, parts);
                let factor = if is_relative { common / totals[column] } else { 1 };
                let levels: Vec<_> =
                    sums.iter().zip(&shares).map(|(sum, share)| sum * factor * 6 / share).collect();
                match objective {
                    Objective::Spread => range(&levels),
                    Objective::Makespan => *levels.iter().max().unwrap(),
                    _ => -levels.iter().min().unwrap(),
                }
            };
            let mut costs: Vec<_> =
                (0..columns).filter(|&own| !is_relative || totals[own] > 0).map(cost).collect();
            costs.sort_by(|a, b| b.cmp(a));
            costs
        };
        let is_pinned = |own: &Vec<u32>| {
            pins.iter().zip(own).all(|(pin, &part)| pin.is_none_or(|pin| pin == part as usize))
        };
        let best =
            assignments(items, parts).filter(is_pinned).map(|own| ranking(&own)).min().unwrap();
        let options =
            Options::default().shares(&shares).pins(pins.iter().copied()).objective(objective);
        let options = options.scale(if is_relative { Scale::Relative } else { Scale::None });
        let split = partition_rows(&rows, &options.seed(stream.below(3) as u64)).unwrap();
        assert_eq!(
            ranking(split.assignment()),
            best,
            "{rows:?} {shares:?} {pins:?} {objective:?} {is_relative}"
        );
    }
}

#[test]
fn rare_classes_leave_the_common_ones_even() {
    let mut stream = Stream::keyed(&[]);
    let class = |row: usize| if row < 3 { row } else { 3 + stream.below(3) };
    let classes: Vec<_> = (0..6000).map(class).map(Some).collect();
    let groups: Vec<_> = (0..6000).map(|_| Some(stream.below(20) * stream.below(20))).collect();
    let split =
        partition_unweighted(6000, &Options::default().parts(5).stratify(classes).groups(groups))
            .unwrap();
    assert!(split.is_optimal() && split.value().to_f64() == 5.0);
    let values: Vec<_> = split.columns().iter().map(|column| column.value().to_f64()).collect();
    assert!(values[3..].iter().all(|&value| value < 0.01), "{values:?}");
}

#[test]
fn counts_are_as_even_as_the_spread_allows() {
    let (mut stream, mut uneven) = (Stream::keyed(&[]), 0);
    for trial in 0..300 {
        let (items, parts) = [(12, 2), (12, 2), (9, 3), (7, 4)][trial % 4];
        let weights: Vec<_> =
            (0..items).map(|_| 1 + stream.below([10, 10, 100][trial % 3]) as i128).collect();
        let rank = |assignment: &[u32]| {
            let counts = sums(std::iter::repeat(1), assignment, parts);
            let squares: i128 = counts.iter().map(|count| count * count).sum();
            (range(&sums(weights.iter().copied(), assignment, parts)), squares)
        };
        let split =
            partition(&weights, &Options::default().parts(parts).seed(trial as u64 % 5)).unwrap();
        assert_eq!(
            Some(rank(split.assignment())),
            assignments(items, parts).map(|own| rank(&own)).min(),
            "{weights:?}"
        );
        uneven += usize::from(range(&sums(std::iter::repeat(1), split.assignment(), parts)) > 1);
    }
    assert!(uneven > 5, "{uneven}");
}

#[test]
fn longer_lists_get_equal_counts_where_those_cost_nothing() {
    let mut stream = Stream::keyed(&[]);
    for (items, parts, top) in [(24, 2, 10), (30, 5, 10), (40, 2, 10_000), (48, 4, 100)].repeat(10)
    {
        let weights: Vec<_> = (0..items).map(|_| 1 + stream.below(top)).collect();
        let options = Options::default().parts(parts);
        let [free, equal] = [false, true]
            .map(|own| partition(&weights, &options.clone().equal_count(own)).unwrap());
        let is_equal = free.parts().iter().all(|part| part.len() == items / parts);
        assert_eq!(is_equal, free.value() == equal.value(), "{weights:?}");
    }
}

#[test]
fn other_seeds_give_other_splits_that_are_as_good() {
    let mut stream = Stream::keyed(&[]);
    for (items, parts, columns, top) in [
        (12, 2, 1, 5),
        (30, 3, 1, 10),
        (100, 2, 1, 1_000_000),
        (2000, 5, 1, 1 << 30),
        (30, 3, 2, 3),
        (600, 5, 3, 2),
    ] {
        let rows: Vec<Vec<_>> =
            (0..items).map(|_| (0..columns).map(|_| stream.below(top)).collect()).collect();
        let solve =
            |seed| partition_rows(&rows, &Options::default().parts(parts).seed(seed)).unwrap();
        let splits: Vec<_> = (1..=10).map(solve).collect();
        assert!(
            splits.iter().all(|split| split.is_optimal() && split.value() == splits[0].value())
        );
        let distinct = splits.iter().map(as_sets).collect::<HashSet<_>>().len();
        assert!(distinct >= 8, "{distinct} of {items} items");
        assert_eq!(solve(7), splits[6]);
    }
}

#[test]
fn with_few_items_another_seed_leaves_the_first_split_whenever_it_can() {
    let (mut stream, mut unique) = (Stream::keyed(&[]), 0);
    for seed in 2..200 {
        let (items, parts, columns) =
            (4 + stream.below(4), 2 + stream.below(2), 1 + stream.below(2));
        let rows: Vec<Vec<_>> = (0..items)
            .map(|_| (0..columns).map(|_| 1 + stream.below(6) as i128).collect())
            .collect();
        let rank = |own: &[u32]| {
            let squares =
                sums(std::iter::repeat(1), own, parts).iter().map(|count| count * count).sum();
            let spread =
                |column: usize| range(&sums(rows.iter().map(|row| row[column]), own, parts));
            (0..columns).map(spread).chain([squares]).collect::<Vec<i128>>()
        };
        let [first, other] = [1, seed].map(|seed| {
            partition_rows(&rows, &Options::default().parts(parts).seed(seed)).unwrap()
        });
        let old = first.assignment();
        let differs = |new: &[u32]| {
            (0..items).any(|a| (0..items).any(|b| (old[a] == old[b]) != (new[a] == new[b])))
        };
        let has_another =
            assignments(items, parts).any(|own| rank(&own) == rank(old) && differs(&own));
        assert_eq!(
            (rank(other.assignment()), differs(other.assignment())),
            (rank(old), has_another),
            "{rows:?}"
        );
        unique += usize::from(!has_another);
    }
    assert!((30..170).contains(&unique), "{unique}");
}

#[test]
fn under_makespan_the_other_parts_stay_balanced() {
    let weights = [500, 40, 40, 10, 10, 10, 10, 10, 10, 10, 10];
    for seed in 0..6 {
        let options = Options::default().parts(3).objective(Objective::Makespan).seed(seed);
        let split = partition(weights, &options).unwrap();
        assert!(split.sums().iter().all(|sum| [80.0, 500.0].contains(&sum.to_f64())), "{split:?}");
    }
}
