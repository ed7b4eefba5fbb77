//! More parts, groups, names and certificates, against trying every assignment.

use npp_core::Stream;
use npp_solver::{CertificateError, Error, Objective, Options, partition, verify};

const OBJECTIVES: [Objective; 3] = [Objective::Spread, Objective::Makespan, Objective::MaxMin];
const MOST_PARTS: usize = 4;

#[derive(Debug)]
struct Case {
    weights: Vec<u64>,
    groups: Vec<Option<usize>>,
    parts: usize,
    objective: Objective,
    equal_count: bool,
}

impl Case {
    /// One item in `alone` is in no group.
    fn random(stream: &mut Stream, items: usize, labels: usize, alone: usize) -> Self {
        let top = [3, 100, 1 << 40][stream.below(3)];
        let label = |_| (stream.below(alone) > 0).then(|| stream.below(labels));
        Self {
            groups: (0..items).map(label).collect(),
            weights: (0..items).map(|_| stream.below(top) as u64).collect(),
            parts: 1 + stream.below(MOST_PARTS),
            objective: OBJECTIVES[stream.below(3)],
            equal_count: stream.below(2) == 0,
        }
    }

    fn options(&self) -> Options {
        let options = Options::default().parts(self.parts).objective(self.objective);
        options.equal_count(self.equal_count).groups(self.groups.clone())
    }

    /// `None` if the assignment breaks a rule.
    fn value(&self, assignment: &[u32]) -> Option<u64> {
        for (item, &part) in assignment.iter().enumerate() {
            let first = self.groups.iter().position(|&group| group == self.groups[item])?;
            (self.groups[item].is_none() || assignment[first] == part).then_some(())?;
        }
        self.value_of_whole_groups(assignment)
    }

    fn value_of_whole_groups(&self, assignment: &[u32]) -> Option<u64> {
        let (mut sums, mut counts) = ([0; MOST_PARTS], [0; MOST_PARTS]);
        let (sums, counts) = (&mut sums[..self.parts], &mut counts[..self.parts]);
        for (&part, weight) in assignment.iter().zip(&self.weights) {
            sums[part as usize] += weight;
            counts[part as usize] += 1;
        }
        (!self.equal_count || counts.iter().max()? - counts.iter().min()? <= 1).then_some(())?;
        Some(self.objective.of(*sums.iter().min()?, *sums.iter().max()?))
    }

    /// Each group in turn goes to a part in use, or to the next one.
    fn optimum(&self, assignment: &mut Vec<u32>) -> Option<u64> {
        let Some(&group) = self.groups.get(assignment.len()) else {
            return self.value_of_whole_groups(assignment);
        };
        let earlier = &self.groups[..assignment.len()];
        let choices = match earlier.iter().position(|&other| group.is_some() && other == group) {
            Some(first) => assignment[first]..=assignment[first],
            None => {
                0..=assignment.iter().max().map_or(0, |used| used + 1).min(self.parts as u32 - 1)
            }
        };
        let values = choices.filter_map(|part| {
            assignment.push(part);
            let value = self.optimum(assignment);
            assignment.pop();
            value
        });
        values.reduce(|a, b| if self.objective.prefers(a, b) { a } else { b })
    }
}

/// With more than twelve weights it is `auto` that searches, and not the plain tree.
#[test]
fn auto_proves_the_optimum_in_three_and_four_parts() {
    let stream = &mut Stream::keyed(&[]);
    for trial in 0..40 {
        let case = Case { parts: if trial < 36 { 3 } else { 4 }, ..Case::random(stream, 13, 1, 1) };
        let split = partition(&case.weights, &case.options()).unwrap();
        let optimum = case.optimum(&mut vec![]);
        assert_eq!([case.value(split.assignment()), split.bound().to_integer()], [optimum; 2]);
    }
}

#[test]
fn groups_get_the_optimum_of_brute_force_or_a_refusal_where_there_is_none() {
    let (stream, mut refused, mut by_auto) = (&mut Stream::keyed(&[]), 0, 0);
    for _ in 0..1200 {
        let items = 1 + stream.below(16);
        let case = Case::random(stream, items, 6, 5);
        let (split, optimum) =
            (partition(&case.weights, &case.options()), case.optimum(&mut vec![]));
        let Some(optimum) = optimum else {
            assert!(split.unwrap_err().to_string().starts_with("no split keeps"), "{case:?}");
            refused += 1;
            continue;
        };
        let split = split.unwrap();
        assert_eq!(case.value(split.assignment()), Some(optimum), "{case:?}");
        assert_eq!((split.value().to_integer(), split.is_optimal()), (Some(optimum), true));
        by_auto += usize::from(items > 12 && case.parts > 2);
    }
    assert!(refused > 30 && by_auto > 60, "{refused}, {by_auto}");
}

#[test]
fn a_gap_is_of_the_callers_weights_and_never_costs_the_equal_counts() {
    let (stream, mut early) = (&mut Stream::keyed(&[]), 0);
    for _ in 0..600 {
        let case = Case { equal_count: true, ..Case::random(stream, 13, 7, 4) };
        let Some(optimum) = case.optimum(&mut vec![]) else { continue };
        let gap = [0.05, 0.5, 4.0, 1e300][stream.below(4)];
        let split = partition(&case.weights, &case.options().gap(gap)).unwrap();
        let [value, bound] =
            [split.value(), split.bound()].map(|it| it.to_integer::<u64>().unwrap());
        assert_eq!(case.value(split.assignment()), Some(value));
        assert!(!case.objective.prefers(optimum, bound), "{case:?}");
        let mean = case.weights.iter().sum::<u64>() as f64 / case.parts as f64;
        assert!(value.abs_diff(bound) as f64 <= gap * mean, "{case:?}");
        early += usize::from(value != bound);
    }
    assert!(early > 100, "{early}");
}

#[test]
fn named_weights_get_the_same_parts_in_any_order() {
    let stream = &mut Stream::keyed(&[]);
    for trial in 0..200 {
        let items = [9, 60][trial % 2];
        let case = Case::random(stream, items, 40, 1 + trial / 2 % 2);
        // A name may repeat from group to group.
        let name =
            |item: usize| case.groups[item].map_or(format!("t{item}"), |_| "setup".to_owned());
        let mut order: Vec<_> = (0..items).collect();
        let [first, second] = [(); 2].map(|()| {
            stream.shuffle(&mut order);
            let options = case.options().budget(30_000);
            let options = options.groups(order.iter().map(|&item| case.groups[item]));
            let options = options.names(order.iter().map(|&item| name(item)));
            let split = partition(order.iter().map(|&item| case.weights[item]), &options).unwrap();
            let mut parts: Vec<_> =
                order.iter().copied().zip(split.assignment().to_vec()).collect();
            parts.sort_unstable();
            parts
        });
        assert_eq!(first, second, "{case:?}");
    }
}

#[test]
fn a_certificate_holds_for_its_weights_in_their_own_order_and_for_no_others() {
    let (stream, mut confirmed) = (&mut Stream::keyed(&[]), 0);
    for _ in 0..300 {
        let items = 1 + stream.below(9);
        let mut case = Case::random(stream, items, 1, 1);
        let options = case.options().names((0..items).map(|item| item.to_string()));
        assert_eq!(partition(&case.weights, &options).unwrap().certificate(), None);
        let split = partition(&case.weights, &options.certificate(true)).unwrap();
        let certificate = split.certificate().unwrap();
        assert_eq!(format!("\u{feff}{certificate}").parse().as_ref(), Ok(certificate));
        let optimum = case.optimum(&mut vec![]).unwrap().to_string();
        assert_eq!(certificate.value_and_bound(), [optimum.clone(), optimum]);
        confirmed += usize::from(verify(&case.weights, certificate).unwrap().is_optimal());
        case.weights.push(1);
        let refusal = verify(&case.weights, certificate);
        assert!(matches!(refusal, Err(Error::Certificate(CertificateError::False(_)))));
    }
    assert!((200..300).contains(&confirmed), "{confirmed}");
}

#[test]
fn lists_that_do_not_fit_the_weights_are_refused() {
    let base = Options::default;
    for (options, cause) in [
        (base().groups([Some(1)]), "groups must have an entry for each weight: 3, not 1"),
        (base().names(std::iter::repeat("a")), "names must have an entry for each weight"),
        (base().groups([1, 1, 2].map(Some)).certificate(true), "`certificate` does not go with"),
    ] {
        let message = partition([1, 2, 3], &options).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

/// Each of the fourteen parties of four needs a player who is alone, and there are thirteen.
#[test]
fn sizes_that_allow_no_equal_counts_are_refused_whatever_the_search_could_prove() {
    let refusal = |sizes: &[(usize, usize)], parts, algorithm| {
        let sizes = sizes.iter().flat_map(|&(size, count)| std::iter::repeat_n(size, count));
        let groups: Vec<_> =
            sizes.enumerate().flat_map(|(group, size)| vec![Some(group); size]).collect();
        let weights = (0..groups.len()).map(|item| 1000 + item * 37 % 900);
        let options = Options::default().parts(parts).equal_count(true).algorithm(algorithm);
        partition(weights, &options.groups(groups)).unwrap_err().to_string()
    };
    assert!(refusal(&[(4, 14), (3, 5), (2, 8), (1, 13)], 20, "auto").contains("must differ by 2"));
    assert!(refusal(&[(5, 1), (1, 3)], 2, "kk").contains("has 5 items, and a part has room for 4"));
    assert!(refusal(&[(4, 2), (3, 2), (2, 1)], 2, "kk").contains("use auto"));
}
