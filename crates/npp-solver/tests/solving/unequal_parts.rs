//! Shares and pins, with every other option, against brute force from the definition.

use npp_core::Stream;
use npp_solver::{BigUint, Error, Objective, Options, Partition, Scale, partition, partition_rows};

/// A numerator and a denominator.
type Ratio = (BigUint, BigUint);

fn is_below(a: &Ratio, b: &Ratio) -> bool {
    &a.0 * &b.1 < &b.0 * &a.1
}

#[derive(Debug)]
struct Case {
    rows: Vec<Vec<u128>>,
    shares: Vec<u64>,
    pins: Vec<Option<usize>>,
    groups: Vec<Option<usize>>,
    objective: Objective,
    scale: Scale,
    equal_count: bool,
}

impl Case {
    fn random(items: usize, parts: usize, stream: &mut Stream) -> Self {
        let (columns, kind) = ([1, 1, 2, 3][stream.below(4)], stream.below(6));
        let weight = |stream: &mut Stream| match kind {
            0 => stream.below(3) as u128,
            1 => 6 * stream.below(9) as u128,
            2 => (stream.below(1000) as u128) << (4 * usize::from(stream.below(5) == 0)),
            3 => ((stream.below(4) as u128) << 90) + stream.below(50) as u128,
            4 => stream.word().into(),
            _ => stream.below(100) as u128,
        };
        let rows = (0..items).map(|_| (0..columns).map(|_| weight(stream)).collect()).collect();
        let most_share = [1, 2, 5, 100, 1 << 30][stream.below(5)];
        let mut some = |among: usize| {
            let chance = [0, 0, 2, 5][stream.below(4)];
            (0..items).map(|_| (stream.below(10) < chance).then(|| stream.below(among))).collect()
        };
        let (pins, groups) = (some(parts), some(3));
        Self {
            rows,
            pins,
            groups,
            shares: (0..parts).map(|_| 1 + stream.below(most_share) as u64).collect(),
            objective: [Objective::Spread, Objective::Makespan, Objective::MaxMin][stream.below(3)],
            scale: [Scale::None, Scale::Relative][stream.below(2)],
            equal_count: stream.below(3) == 0,
        }
    }

    fn options(&self) -> Options {
        let options = Options::default().objective(self.objective).scale(self.scale);
        let options = options.equal_count(self.equal_count).shares(&self.shares);
        options.pins(self.pins.iter().copied()).groups(self.groups.iter().copied())
    }

    fn allows(&self, assignment: &[u32]) -> bool {
        let items = || 0..assignment.len();
        let count = |part| assignment.iter().filter(|&&own| own as usize == part).count();
        let counts = || (0..self.shares.len()).map(count);
        let is_with_group = |item: usize| {
            let mut mates = items().filter(|&other| self.groups[other] == self.groups[item]);
            self.groups[item].is_none() || mates.all(|other| assignment[other] == assignment[item])
        };
        items().all(|item| self.pins[item].is_none_or(|pin| pin == assignment[item] as usize))
            && items().all(is_with_group)
            && (!self.equal_count || counts().max().unwrap() - counts().min().unwrap() <= 1)
    }

    fn is_better(&self, a: &Ratio, b: &Ratio) -> bool {
        if self.objective.is_maximised() { is_below(b, a) } else { is_below(a, b) }
    }

    fn value(&self, assignment: &[u32]) -> Ratio {
        let of_column = |column: usize| {
            let mut sums = vec![0; self.shares.len()];
            self.rows
                .iter()
                .zip(assignment)
                .for_each(|(row, &part)| sums[part as usize] += row[column]);
            let (above, below) = match self.scale {
                Scale::None => (*self.shares.iter().min().unwrap(), 1),
                _ => (self.shares.iter().sum(), sums.iter().sum::<u128>()),
            };
            let level = |(&sum, &share)| (BigUint::from(sum) * above, BigUint::from(below) * share);
            let mut levels: Vec<Ratio> = sums.iter().zip(&self.shares).map(level).collect();
            levels.sort_by(|a, b| (&a.0 * &b.1).cmp(&(&b.0 * &a.1)));
            let (low, high) = (levels[0].clone(), levels.pop().unwrap());
            (below > 0).then(|| match self.objective {
                Objective::Spread => (high.0 * &low.1 - low.0 * &high.1, high.1 * low.1),
                Objective::Makespan => high,
                _ => low,
            })
        };
        let values = (0..self.rows[0].len()).filter_map(of_column);
        values
            .reduce(|a, b| if self.is_better(&a, &b) { b } else { a })
            .unwrap_or((0u8.into(), 1u8.into()))
    }

    fn optimum(&self) -> Option<Ratio> {
        let (parts, items) = (self.shares.len() as u32, self.rows.len() as u32);
        let assignment =
            |code: u32| Vec::from_iter((0..items).map(|item| code / parts.pow(item) % parts));
        let allowed = (0..parts.pow(items)).map(assignment).filter(|own| self.allows(own));
        allowed
            .map(|own| self.value(&own))
            .reduce(|a, b| if self.is_better(&a, &b) { a } else { b })
    }

    /// Its value, which must be the one that it states.
    fn checked(&self, split: &Partition) -> Ratio {
        assert!(self.allows(split.assignment()), "{self:?}");
        let (value, stated) = (self.value(split.assignment()), split.exact_value());
        assert!(!is_below(&value, &stated) && !is_below(&stated, &value), "{self:?}");
        value
    }
}

#[test]
fn every_combination_of_options_is_proven_and_agrees_with_brute_force() {
    let (mut stream, mut refused) = (Stream::keyed(&[]), 0);
    for trial in 0..1500 {
        let parts = 1 + stream.below(5) + stream.below(2) * stream.below(4);
        let items = 1 + stream.below([10, 10, 8, 6, 5, 5, 4, 4][parts - 1]).max(stream.below(5));
        let (items, parts) = if trial % 75 == 0 { (10, 3) } else { (items, parts) };
        let case = Case::random(items, parts, &mut stream);
        let solve = |options| partition_rows(&case.rows, &options);
        let Some(optimum) = case.optimum() else {
            let error = solve(case.options()).unwrap_err().to_string();
            assert!(
                error.contains("no split keeps") || error.contains("a group stays together"),
                "{error}"
            );
            refused += 1;
            continue;
        };
        let split = solve(case.options()).unwrap_or_else(|error| panic!("{error}: {case:?}"));
        assert!(split.is_optimal() && !case.is_better(&optimum, &case.checked(&split)), "{case:?}");
        let budget = 1 + stream.below(3000) as u64;
        for options in [case.options().algorithm("greedy"), case.options().budget(budget)] {
            let split = solve(options).unwrap();
            assert!(
                !case.is_better(&optimum, &case.checked(&split)) || !split.is_optimal(),
                "{case:?}"
            );
        }
    }
    assert!((20..300).contains(&refused), "{refused}");
}

/// Brute force is out of reach here, but the order of the parts must not matter.
#[test]
fn ten_items_are_proven_in_any_number_of_parts() {
    let mut stream = Stream::keyed(&[]);
    for _ in 0..400 {
        let mut case = Case::random(10, 4 + stream.below(10), &mut stream);
        let Ok(first) = partition_rows(&case.rows, &case.options()) else { continue };
        case.checked(&first);
        case.shares.reverse();
        case.pins.iter_mut().flatten().for_each(|pin| *pin = case.shares.len() - 1 - *pin);
        let second = partition_rows(&case.rows, &case.options()).unwrap();
        assert!(first.is_optimal() && second.is_optimal(), "{case:?}");
        assert_eq!(first.exact_value(), second.exact_value(), "{case:?}");
    }
}

/// Each part's items add up to its share exactly.
#[test]
fn planted_splits_of_many_items_are_found() {
    let mut stream = Stream::keyed(&[]);
    for (shares, each, columns, bits) in [
        (&[8, 1, 1][..], 200, 1, 30),
        (&[1, 2, 3, 4, 5, 1, 2, 3, 4, 5], 10, 1, 8),
        (&[7, 3], 15, 1, 60),
        (&[3, 2, 2], 9, 1, 40),
        (&[3, 1], 16, 4, 20),
        (&[2, 1, 1, 3], 7, 3, 20),
    ] {
        let mut rows = vec![Vec::new(); shares.len() * each];
        for _ in 0..columns {
            for (rows, &share) in rows.chunks_mut(each).zip(shares) {
                let sum: u64 = share << bits;
                let mut cuts =
                    Vec::from_iter((1..each).map(|_| stream.word() % sum).chain([0, sum]));
                cuts.sort_unstable();
                rows.iter_mut()
                    .zip(cuts.windows(2))
                    .for_each(|(row, cut)| row.push(cut[1] - cut[0]));
            }
        }
        let pins = (0..rows.len()).map(|item| (item % 11 == 0).then_some(item / each));
        let split = partition_rows(&rows, &Options::default().shares(shares).pins(pins)).unwrap();
        assert_eq!(split.value().to_string(), "0", "{shares:?}");
    }
}

#[test]
fn a_pin_is_a_name_or_else_a_number() {
    let pinned = |names: &[&str], pins: [&str; 3]| {
        let options = Options::default().parts(3).part_names(names).pins(pins.map(Some));
        partition([5, 6, 7], &options).map(|split| split.assignment().to_vec())
    };
    assert_eq!(pinned(&[], ["2", " ", "1.0"]), Ok(vec![2, 0, 1]));
    assert_eq!(pinned(&["a", "b", "c"], ["c", "0", ""]), Ok(vec![2, 0, 1]));
    assert_eq!(pinned(&["1", "2", "3"], ["3", "1.0", "2"]), Ok(vec![2, 0, 1]));
    for (names, unknown) in [(&[][..], "3"), (&["a", "b", "c"], "d"), (&["1", "2", "3"], "0")] {
        let error = pinned(names, ["", unknown, ""]).unwrap_err();
        assert!(matches!(error, Error::Pin { position: 1, .. }), "{error}");
    }
}

#[test]
fn what_cannot_be_met_is_refused_with_its_cause() {
    let usual = Options::default;
    for (options, cause) in [
        (usual().shares([1, 0]), "that of part 1 is zero"),
        (usual().shares([-1.0, 2.0]), "that of part 0 is negative"),
        (usual().shares([1e-30, 1e30]), "36 digits"),
        (usual().shares(std::iter::repeat(1)), "from 1 to 4096"),
        (usual().shares([1, 2]).parts(3), "3 by `parts`, and 2 by `shares`"),
        (usual().part_names(["a", "a"]), "\"a\" twice"),
        (usual().pins([Some(0)]), "an entry for each weight"),
        (usual().pins([0, 0, 0, 1].map(Some)).equal_count(true), "part 0 must take 3 items"),
        (
            usual().pins([0, 1, 0, 1].map(Some)).groups([7, 7, 8, 9].map(Some)),
            "position 1 is part 1",
        ),
        (
            usual().shares([1, 2]).algorithm("ts"),
            "ts does not take unequal shares; use one of auto, greedy",
        ),
    ] {
        let error = partition([4, 5, 6, 7], &options).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
