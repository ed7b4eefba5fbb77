//! Whole runs with each fast kernel beside its plain version. Both make the same evaluations, so
//! the ratio of their times is the ratio per evaluation. An argument keeps the cases whose title has it.

#![allow(clippy::print_stdout, reason = "it prints its table")]

use std::env;
use std::time::Instant;

use npp_core::Kernels::{Fastest, Plain, Portable};
use npp_core::{Goal, Instance, Kernels, Limits, Objective, Solver};
use npp_experiment::{Generator, Width};

/// The algorithm, the items, the parts, whether their counts are equal, the budget and the kernels.
type Case = (&'static str, usize, u32, bool, u64, &'static [Kernels]);

/// The kernel of `ga` is its uniform crossover, which is not the default in more parts.
const UNIFORM_GA: &str = "ga:crossover=uniform,population=1000";

const CASES: [Case; 12] = [
    ("ils", 95, 2, false, 20_000_000, &[Fastest, Plain]),
    ("ils", 1000, 2, false, 200_000_000, &[Fastest, Plain]),
    ("rgt", 95, 2, false, 2_000_000, &[Fastest, Portable, Plain]),
    ("ga", 95, 2, false, 1_000_000, &[Fastest, Portable, Plain]),
    ("sa", 95, 2, false, 2_000_000, &[Fastest]),
    ("ils", 95, 4, false, 20_000_000, &[Fastest, Plain]),
    ("ils", 1000, 4, false, 200_000_000, &[Fastest, Plain]),
    ("rgt", 95, 4, false, 500_000, &[Fastest, Portable, Plain]),
    ("rgt", 95, 4, true, 200_000, &[Fastest, Portable, Plain]),
    (UNIFORM_GA, 95, 4, false, 200_000, &[Fastest, Portable, Plain]),
    (UNIFORM_GA, 95, 8, false, 100_000, &[Fastest, Portable, Plain]),
    ("sa", 95, 4, false, 2_000_000, &[Fastest]),
];

/// The algorithm, the items, the columns, the parts and the budget. Each runs with all three kernels.
const CASES_WITH_COLUMNS: [(&str, usize, u32, u32, u64); 8] = [
    ("ils", 100, 5, 2, 5_000_000),
    ("ils", 500, 10, 2, 5_000_000),
    ("ils", 500, 20, 10, 5_000_000),
    ("ils", 200, 200, 4, 1_000_000),
    ("ts", 500, 10, 2, 5_000_000),
    ("sa", 500, 20, 10, 1_000_000),
    ("rgt", 500, 20, 2, 20_000),
    ("ga", 500, 20, 2, 20_000),
];

const ROUNDS: usize = 15;

fn main() {
    println!(
        "| Run | ns an evaluation | Gain | Without optional instructions |\n|---|--:|--:|--:|"
    );
    for (name, items, parts, equal_count, budget, all_kernels) in CASES {
        // Too wide for a perfect partition, which would end a run early.
        let instance = Generator::new(items, Width::Digits(15), 1).instance(1).unwrap();
        let instance =
            instance.with_goal(Goal::new(parts, Objective::Spread, equal_count).unwrap());
        let counts = if equal_count { "-equal" } else { "" };
        let title = format!("{name}/{items}/{parts}{counts}");
        compare(&title, name, &instance, budget, all_kernels);
    }
    for (name, items, columns, parts, budget) in CASES_WITH_COLUMNS {
        let generator = Generator::new(items, Width::Digits(8), 1);
        let column = |index| generator.instance(index).unwrap().numbers().clone();
        let instance = Instance::from_columns("", (1..=columns).map(column).collect()).unwrap();
        let instance = instance.with_goal(Goal::new(parts, Objective::Spread, false).unwrap());
        let title = format!("columns/{name}/{items}x{columns}/{parts}");
        compare(&title, name, &instance, budget, &[Fastest, Portable, Plain]);
    }
}

/// The kernels take turns, which spreads any drift of the machine over all of them. Each time is a median.
fn compare(title: &str, spec: &str, instance: &Instance, budget: u64, all_kernels: &[Kernels]) {
    let filter = env::args().skip(1).find(|argument| !argument.starts_with("--"));
    if filter.is_some_and(|filter| !title.contains(&filter)) {
        return;
    }
    let solver = Solver::from_spec(runner::ALGORITHMS, spec).unwrap();
    let nanoseconds = |&kernels: &Kernels| {
        let (mut limits, started) = (Limits::evaluations(budget), Instant::now());
        limits.kernels = kernels;
        let evaluations = solver.run(instance, 1, &limits).unwrap().evaluations();
        started.elapsed().as_secs_f64() * 1e9 / evaluations as f64
    };
    let rounds = [(); ROUNDS].map(|()| Vec::from_iter(all_kernels.iter().map(nanoseconds)));
    let median = |kernels: Kernels| {
        let place = all_kernels.iter().position(|&each| each == kernels)?;
        let mut times = rounds.each_ref().map(|round| round[place]);
        times.sort_by(f64::total_cmp);
        Some(times[ROUNDS / 2])
    };
    let gain = |kernels| {
        let times = median(Plain).zip(median(kernels));
        times.map_or_else(String::new, |(plain, fast)| format!("{:.1}×", plain / fast))
    };
    let fastest = median(Fastest).unwrap();
    println!("| {title} | {fastest:.3} | {} | {} |", gain(Fastest), gain(Portable));
}
