//! Several weights for each item, against trying every assignment.

use std::cmp::Ordering;

use npp_core::{Algorithm, Definition, Feature, Goal, Instance, Numbers, Run, Stop, Stream};
use npp_solver::{
    BigUint, Error, Objective, Options, Scale, Unfit, partition, partition_rows, solve, verify,
    verify_rows,
};

/// A numerator and a denominator.
type Ratio = (u128, u128);

fn compare(first: &Ratio, second: &Ratio) -> Ordering {
    (first.0 * second.1).cmp(&(second.0 * first.1))
}

fn ratio(numerator: &BigUint, denominator: &BigUint) -> Ratio {
    (numerator.try_into().unwrap(), denominator.try_into().unwrap())
}

fn assignments(items: usize, parts: usize) -> impl Iterator<Item = Vec<u32>> {
    let parts = parts as u32;
    let digits =
        move |code: u32| (0..items as u32).map(|at| code / parts.pow(at) % parts).collect();
    // Parts are interchangeable, so the last item stays in the first.
    (0..parts.pow(items as u32 - 1)).map(digits)
}

#[derive(Debug)]
struct Case {
    rows: Vec<Vec<u64>>,
    groups: Vec<Option<usize>>,
    goal: Goal,
    scale: Scale,
}

impl Case {
    /// Some columns are all zeros, and the totals of the others often share a divisor.
    fn random(stream: &mut Stream, has_groups: bool) -> Self {
        let (items, columns) = (2 + stream.below(5), 1 + stream.below(3));
        let tops: Vec<_> = (0..columns).map(|_| [1, 3, 3, 100, 1 << 20][stream.below(5)]).collect();
        let step = [1, 6][stream.below(2)];
        let row = |_| tops.iter().map(|&top| step * stream.below(top) as u64).collect();
        let rows = (0..items).map(row).collect();
        let label = |_| (has_groups && stream.below(2) == 0).then(|| stream.below(2));
        let groups = (0..items).map(label).collect();
        let objective =
            [Objective::Spread, Objective::Makespan, Objective::MaxMin][stream.below(3)];
        let goal = Goal::new(1 + stream.below(3) as u32, objective, stream.below(3) > 0).unwrap();
        Self { rows, groups, goal, scale: [Scale::None, Scale::Relative][stream.below(2)] }
    }

    fn options(&self) -> Options {
        Options::default().with_goal(self.goal).scale(self.scale).groups(self.groups.clone())
    }

    /// The worse value is the greater.
    fn by_badness(&self, first: &Ratio, second: &Ratio) -> Ordering {
        let order = compare(first, second);
        if self.goal.objective() == Objective::MaxMin { order.reverse() } else { order }
    }

    fn sums(&self, column: usize, assignment: &[u32]) -> Vec<u128> {
        let mut sums = vec![0; self.goal.parts()];
        for (row, &part) in self.rows.iter().zip(assignment) {
            sums[part as usize] += u128::from(row[column]);
        }
        sums
    }

    /// `None` if the assignment breaks a rule.
    fn value(&self, assignment: &[u32]) -> Option<Ratio> {
        let mut counts = vec![0; self.goal.parts()];
        for (item, &part) in assignment.iter().enumerate() {
            let first = self.groups.iter().position(|&group| group == self.groups[item])?;
            (self.groups[item].is_none() || assignment[first] == part).then_some(())?;
            counts[part as usize] += 1;
        }
        let is_even = counts.iter().max()? - counts.iter().min()? <= 1;
        (is_even || !self.goal.equal_count()).then_some(())?;
        let levels = (0..self.rows[0].len()).filter_map(|column| {
            let sums = self.sums(column, assignment);
            let own = self.goal.objective().of(*sums.iter().min()?, *sums.iter().max()?);
            match (self.scale, sums.iter().sum()) {
                (Scale::None, _) => Some((own, 1)),
                (_, total) => (total > 0).then_some((own * sums.len() as u128, total)),
            }
        });
        Some(levels.max_by(|a, b| self.by_badness(a, b)).unwrap_or((0, 1)))
    }

    fn optimum(&self) -> Option<Ratio> {
        let values =
            assignments(self.rows.len(), self.goal.parts()).filter_map(|all| self.value(&all));
        values.min_by(|a, b| self.by_badness(a, b))
    }
}

/// It is exact on whatever it is given, so a wrong optimum is the fault of the reduction.
struct Exhaustive;

impl Algorithm for Exhaustive {
    fn solve(&self, run: &mut Run) -> Result<(), Stop> {
        let instance = run.instance().clone();
        assignments(instance.items(), instance.goal().parts())
            .filter(|assignment| instance.allows(assignment))
            .try_for_each(|assignment| run.report(assignment))?;
        run.prove(run.best_value().unwrap().clone())
    }

    fn supports(&self, _: Goal) -> bool {
        true
    }

    fn declared_features(&self) -> &[Feature] {
        &[Feature::Columns]
    }
}

#[test]
fn groups_names_and_equal_counts_keep_the_optimum() {
    let algorithms = [Definition::new("exhaustive", "", &[], |_| Ok(Box::new(Exhaustive)))];
    let (stream, mut refused) = (&mut Stream::keyed(&[]), 0);
    for trial in 0..600 {
        let case = Case::random(stream, trial % 4 > 0);
        let column = |at: usize| Numbers::Narrow(case.rows.iter().map(|row| row[at]).collect());
        let instance = Instance::from_columns("", (0..case.rows[0].len()).map(column).collect());
        let instance = instance.unwrap().with_goal(case.goal).with_scale(case.scale);
        let names = (0..case.rows.len()).map(|item| item.to_string());
        let options = case.options().algorithm("exhaustive").names(names);
        match (solve(&instance, &options, &algorithms, None), case.optimum()) {
            (Ok(solved), Some(optimum)) => {
                let bound = instance.value_unit().times(solved.outcome.bound());
                let value = case.value(solved.outcome.assignment()).unwrap();
                for found in [value, ratio(bound.numerator(), bound.denominator())] {
                    assert!(compare(&found, &optimum).is_eq(), "{case:?}");
                }
            }
            (Err(Error::Options(_)), None) => refused += 1,
            (solved, optimum) => panic!("{case:?}: {solved:?}, {optimum:?}"),
        }
    }
    assert!((1..200).contains(&refused), "{refused}");
}

#[test]
fn values_bounds_and_certificates_hold() {
    let (stream, mut confirmed) = (&mut Stream::keyed(&[]), 0);
    for trial in 0..300 {
        let case = Case::random(stream, false);
        let algorithm = ["auto", "greedy", "ts"][trial % 3];
        let options = case.options().algorithm(algorithm).budget(2000).certificate(true);
        let split = partition_rows(&case.rows, &options).unwrap();
        let (value, optimum) = (case.value(split.assignment()).unwrap(), case.optimum().unwrap());
        let (numerator, denominator) = split.exact_value();
        assert!(compare(&ratio(&numerator, &denominator), &value).is_eq(), "{case:?}");
        assert!(!split.is_optimal() || compare(&value, &optimum).is_eq(), "{case:?}");

        let bound = split.bound().to_string();
        let places = bound.split_once('.').map_or(0, |(_, decimals)| decimals.len() as u32);
        let bound = (bound.replace('.', "").parse().unwrap(), 10u128.pow(places));
        assert!(case.by_badness(&bound, &optimum).is_le(), "{case:?}");
        for (at, column) in split.columns().iter().enumerate() {
            let sums = column.sums().iter().map(|sum| sum.to_integer::<u128>().unwrap());
            assert!(sums.eq(case.sums(at, split.assignment())), "{case:?}");
        }
        assert!(split.columns().iter().any(|column| column.value() == split.value()));

        let certificate = split.certificate().unwrap().to_string().parse().unwrap();
        let verdict = verify_rows(&case.rows, &certificate).unwrap();
        assert_eq!(verdict.claims_optimum(), split.is_optimal(), "{case:?}");
        assert!(algorithm == "auto" || verdict.is_bound_checked(), "{case:?}");
        confirmed += usize::from(verdict.is_optimal());
    }
    assert!(confirmed > 100, "{confirmed}");
}

#[test]
fn a_rounded_bound_holds_and_does_not_decide_what_is_optimal() {
    let split = partition_rows([[5, 1], [1, 1]], &Options::default().parts(2)).unwrap();
    assert_eq!(split.exact_value(), (4u8.into(), 3u8.into()));
    let options = Options::default().objective(Objective::MaxMin);
    let split = partition_rows([[5, 1], [1, 1]], &options).unwrap();
    let shown = [split.value(), split.bound()].map(ToString::to_string);
    assert_eq!(shown, ["0.333333333333333", "0.333333333333334"]);
    assert!(split.is_optimal());
}

#[test]
fn named_rows_split_alike_in_any_order_and_zeros_fill_the_short_parts() {
    let stream = &mut Stream::keyed(&[]);
    let row = |item: usize| (format!("r{item}"), [(); 2].map(|()| stream.below(3) * (item % 2)));
    let mut rows: Vec<_> = (0..30).map(row).collect();
    let parts = |rows: &[(String, [usize; 2])]| {
        let options = Options::default().parts(3).budget(500).names(rows.iter().map(|row| &row.0));
        partition_rows(rows.iter().map(|row| row.1), &options).unwrap().assignment().to_vec()
    };
    let forwards = parts(&rows);
    rows.reverse();
    assert!(parts(&rows).iter().rev().eq(&forwards));
    assert_eq!(forwards.iter().filter(|&&part| part == 0).count(), 10);
}

#[test]
fn what_is_no_table_is_named() {
    let refusal = |rows: &[&[f64]], options: &Options| {
        partition_rows(rows.iter().copied(), options).unwrap_err()
    };
    let usual = Options::default();
    assert!(matches!(
        refusal(&[&[1.0, 2.0], &[3.0, -4.0]], &usual),
        Error::WeightInRow { row: 1, column: 1, cause: Unfit::Negative, .. }
    ));
    for (error, cause) in [
        (refusal(&[], &usual), "there are no weights"),
        (refusal(&[&[]], &usual), "a row has no weights"),
        (refusal(&[&[1.0, 2.0], &[3.0]], &usual), "row 1 has length 1"),
        (partition_rows([0..], &usual).unwrap_err(), "more than 4096 columns"),
        (refusal(&[&[1.0; 11]], &usual.clone().parts(1_000_000)), "with 11 columns, parts"),
        (refusal(&[&[1.0; 2]], &usual.clone().algorithm("kk")), "use one of auto"),
    ] {
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_certificate_holds_for_its_own_number_of_columns_only() {
    let options = Options::default().certificate(true);
    let (alone, rows) = ([5, 8, 7], [[5, 5], [8, 8], [7, 7]]);
    let of_one = partition(alone, &options).unwrap();
    let of_two = partition_rows(rows, &options.scale(Scale::None)).unwrap();
    assert!(verify_rows(alone.map(|weight| [weight]), of_one.certificate().unwrap()).is_ok());
    assert!(verify_rows(rows, of_one.certificate().unwrap()).is_err());
    assert!(verify(alone, of_two.certificate().unwrap()).is_err());
}
