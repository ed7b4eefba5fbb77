//! The named benchmarks. A released suite never changes: add another instead.

use std::collections::BTreeSet;
use std::time::Duration;

use npp_core::{Goal, Instance, Objective, SpecError, Stream};

use super::{Generator, Width};

/// The seed of every suite but the paper's.
const SEED: u64 = 1;

/// Says whether the instances with so many items are wanted.
type Sizes<'a> = &'a dyn Fn(usize) -> bool;

/// Instances that carry their own goals.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Suite {
    pub name: &'static str,
    pub summary: &'static str,
    /// What a run gets, unless a limit is given.
    pub time: Duration,
    make: fn(Sizes) -> Vec<Instance>,
}

impl Suite {
    pub const PAPER: Self =
        Self::new("paper", "Two parts; 15 to 95 ten-digit numbers, as in Frame 1", paper);
    pub const ALL: [Self; 7] = [
        Self::PAPER,
        Self::new("hard", "Two parts; n numbers of n bits, from 40 to 1,000", hard),
        Self::new(
            "balanced",
            "Two parts of equal count; 30 to 400 numbers of 0.3n to 2n bits",
            balanced,
        ),
        Self::new("multiway", "Makespan in 3 to 12 parts; 40 to 100 numbers of 48 bits", multiway),
        Self::new(
            "scheduling",
            "Makespan in 40 to 400 parts; 2.5 or 3 small weights a part",
            scheduling,
        ),
        Self::new(
            "vectors",
            "Spread in 2 to 10 parts; 50 to 500 items with 2 to 20 columns of 32 bits",
            vectors,
        ),
        Self::new("large", "Makespan in 4 to 120 parts; 80 to 600 numbers of 64 bits", large),
    ];

    const fn new(
        name: &'static str,
        summary: &'static str,
        make: fn(Sizes) -> Vec<Instance>,
    ) -> Self {
        Self { name, summary, time: Duration::from_secs(1), make }
    }

    pub fn instances(&self) -> Vec<Instance> {
        (self.make)(&|_| true)
    }

    /// Only those with one of these numbers of items. The others are not generated, which saves time.
    pub(crate) fn instances_of_sizes(&self, sizes: &BTreeSet<usize>) -> Vec<Instance> {
        (self.make)(&|items| sizes.contains(&items))
    }

    /// The instances of all suites. No two have one name.
    pub fn all_instances() -> impl Iterator<Item = Instance> {
        Self::ALL.into_iter().flat_map(|suite| suite.instances())
    }
}

impl std::str::FromStr for Suite {
    type Err = SpecError;

    fn from_str(name: &str) -> Result<Self, SpecError> {
        let names = Self::ALL.map(|suite| suite.name).into_iter();
        let found = Self::ALL.into_iter().find(|suite| suite.name == name);
        found.ok_or_else(|| SpecError::unknown("suite", name, names))
    }
}

fn goal(parts: u32, objective: Objective, equal_count: bool) -> Goal {
    Goal::new(parts, objective, equal_count).expect("within the limits")
}

fn uniform(name: &str, items: u16, bits: u16, index: u32) -> Instance {
    Generator::new(items.into(), Width::Bits(bits), SEED)
        .named(name, index)
        .expect("within the limits")
}

fn among<const N: usize>(sizes: [u16; N], wanted: Sizes) -> impl Iterator<Item = u16> {
    sizes.into_iter().filter(move |&items| wanted(items.into()))
}

fn paper(wanted: Sizes) -> Vec<Instance> {
    let of_size = |n: u16| {
        let series = Generator::new(n.into(), Width::Digits(10), Generator::SUITE_SEED);
        (1..=5).map(move |index| series.instance(index).expect("within the limits"))
    };
    among([15, 35, 55, 75, 95], wanted).flat_map(of_size).collect()
}

fn hard(wanted: Sizes) -> Vec<Instance> {
    let sizes = [40, 50, 60, 70, 80, 100, 150, 200, 300, 500, 700, 1000];
    let instance = |n, index| uniform(&format!("hard-n{n:04}-{index}"), n, n, index);
    among(sizes, wanted).flat_map(|n| [1, 2].map(|index| instance(n, index))).collect()
}

/// Perfect partitions are many below about one bit for each number, and rare above.
fn balanced(wanted: Sizes) -> Vec<Instance> {
    let instance = |n, bits| {
        uniform(&format!("balanced-n{n:03}-b{bits:03}"), n, bits, 1).with_goal(goal(
            2,
            Objective::Spread,
            true,
        ))
    };
    let of_size = |n| [3, 7, 12, 20].map(|tenths| instance(n, n * tenths / 10));
    among([30, 50, 80, 120, 200, 400], wanted).flat_map(of_size).collect()
}

fn multiway(wanted: Sizes) -> Vec<Instance> {
    let instance = |n, parts| {
        uniform(&format!("multiway-n{n:03}-k{parts:02}"), n, 48, parts).with_goal(goal(
            parts,
            Objective::Makespan,
            false,
        ))
    };
    among([40, 50, 60, 70, 85, 100], wanted)
        .flat_map(|n| [3, 5, 8, 12].map(|parts| instance(n, parts)))
        .collect()
}

/// Past the sizes of `multiway`, most of which can be proven.
fn large(wanted: Sizes) -> Vec<Instance> {
    let instance = |n: u16, parts: u16| {
        let name = format!("large-n{n:03}-k{parts:03}");
        uniform(&name, n, 64, parts.into()).with_goal(goal(
            parts.into(),
            Objective::Makespan,
            false,
        ))
    };
    let of_size = |n| [20, 10, 8, 5].map(|items_a_part| instance(n, n / items_a_part));
    among([80, 120, 200, 360, 600], wanted).flat_map(of_size).collect()
}

/// Draws one weight of an instance of n items.
type Weight = fn(&mut Stream, usize) -> usize;

/// The weights grow with n, or more items would only make a perfect packing easier.
const KINDS: [(&str, Weight); 3] = [
    // The sum of twelve has mean 6n and deviation n, and is close to normal.
    ("bell", |stream, n| {
        (0..12).map(|_| stream.below(n + 1)).sum::<usize>().saturating_sub(2 * n).max(1)
    }),
    ("flat", |stream, n| 4 * n + stream.below(12 * n + 1)),
    // Many short jobs and few long ones, like measured times.
    ("skew", |stream, n| 3 * n + stream.below(8 * n + 1) * stream.below(8 * n + 1) / (8 * n)),
];

fn scheduling(wanted: Sizes) -> Vec<Instance> {
    let instance = |kind: &str, weight: Weight, parts: usize, n: usize| {
        let name = format!("scheduling-{kind}-k{parts:03}-n{n:04}");
        let mut stream = Stream::keyed(&[name.as_bytes(), &SEED.to_le_bytes()]);
        let instance = Instance::new(&name, (0..n).map(|_| weight(&mut stream, n) as u64));
        instance.expect("within the limits").with_goal(goal(
            parts as u32,
            Objective::Makespan,
            false,
        ))
    };
    let mut shapes =
        [40, 80, 200, 400].map(|parts| [(parts, parts * 5 / 2), (parts, parts * 3)]).concat();
    shapes.retain(|&(_, n)| wanted(n));
    let of_kind =
        |(kind, weight)| shapes.iter().map(move |&(parts, n)| instance(kind, weight, parts, n));
    KINDS.into_iter().flat_map(of_kind).collect()
}

/// Each size and each number of columns meets every number of parts. Few columns in few parts go with few
/// items, as many would make a perfect partition easy to find.
fn vectors(wanted: Sizes) -> Vec<Instance> {
    const PARTS: [u32; 4] = [2, 3, 5, 10];
    let mut instances = Vec::new();
    for (row, n) in [50, 100, 200, 500].into_iter().enumerate().filter(|&(_, n)| wanted(n)) {
        for (place, columns) in [2, 3, 5, 10, 15, 20].into_iter().enumerate() {
            let parts = PARTS[(row + 2 * PARTS.len() - place) % PARTS.len()];
            let series = Generator::new(n, Width::Bits(32), SEED).with_dimensions(columns);
            let instance = series.named(&format!("vectors-n{n:03}-d{columns:02}-k{parts:02}"), 1);
            let goal = goal(parts, Objective::Spread, false);
            instances.push(instance.expect("within the limits").with_goal(goal));
        }
    }
    instances
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use sha2::{Digest, Sha256};

    use super::*;
    use crate::record::hexadecimal;

    #[test]
    fn the_suites_never_change() {
        let hashes = Suite::ALL.map(|suite| {
            let mut hasher = Sha256::new();
            for instance in suite.instances() {
                hasher.update(format!("{} {} {:?}", instance.name(), instance.goal(), suite.time));
                hasher.update(instance.fingerprint());
            }
            hexadecimal(&hasher.finalize()[..8])
        });
        assert_eq!(
            hashes,
            [
                "f203eacdd896b083",
                "1a6ff81b00b5df5a",
                "5df6441a5c5dc9aa",
                "39c3603e665bcc61",
                "66d5d18fa5ebbc6f",
                "19df6945e26d39da",
                "7a2025a557947c69"
            ]
        );
    }

    #[test]
    fn the_instances_of_some_sizes_are_those_of_the_whole_suite() {
        let sizes = BTreeSet::from([35, 100, 200]);
        let identity = |instance: Instance| {
            (instance.name().to_owned(), instance.goal(), *instance.fingerprint())
        };
        for suite in Suite::ALL {
            let expected = suite.instances().into_iter().filter(|own| sizes.contains(&own.items()));
            let found = suite.instances_of_sizes(&sizes);
            assert!(!found.is_empty(), "{}", suite.name);
            assert!(found.into_iter().map(identity).eq(expected.map(identity)), "{}", suite.name);
        }
    }

    #[test]
    fn no_two_instances_share_a_name_or_their_numbers() {
        let all: Vec<_> = Suite::all_instances().collect();
        assert_eq!(all.iter().map(Instance::name).collect::<HashSet<_>>().len(), all.len());
        assert_eq!(all.iter().map(Instance::fingerprint).collect::<HashSet<_>>().len(), all.len());
    }
}
