use npp_core::{BigUint, Objective, Stream};
use rayon::prelude::*;

use super::*;

/// 400 runs over five sizes, with a mean that is `factor(n)` times the usual.
fn runs(stream: &mut Stream, factor: fn(usize) -> f64) -> Vec<Record> {
    crate::records((0..400).map(|seed| {
        let items = seed as usize % 5;
        (1, items, "sa", seed, crate::exponential(stream, 1e4 * factor(items)))
    }))
}

fn alarms(trials: usize, factor: fn(usize) -> f64) -> usize {
    let alarm = |&trial: &usize| {
        let mut stream = Stream::keyed(&[&(trial as u64).to_le_bytes()]);
        let (old, new) = (runs(&mut stream, |_| 1.0), runs(&mut stream, factor));
        !Gate::new(old.iter().zip(&new)).losses().is_empty()
    };
    (0..trials).into_par_iter().filter(alarm).count()
}

#[test]
fn noise_and_gains_pass_while_losses_are_caught() {
    assert!(alarms(300, |_| 1.0) <= 6);
    assert_eq!(alarms(20, |_| 0.5), 0);
    assert_eq!(alarms(50, |_| 2.0), 50);
    assert_eq!(
        alarms(20, |items| if items == 0 { 5.0 } else { 0.5 }),
        20,
        "gains elsewhere hide nothing"
    );
}

#[test]
fn a_failed_rerun_is_a_loss() {
    let old = crate::records([(1, 5, "sa", 1, 7)]);
    let mut new = old.clone();
    new[0].value = Err("panicked".into());
    assert_eq!(Gate::new(old.iter().zip(&new)).losses(), ["sa failed in 1 run: panicked"]);
}

/// A run on each of twelve instances with these numbers.
fn losses(numbers: &[BigUint], objective: Objective, runs: [(BigUint, bool); 2]) -> Vec<String> {
    let goal = Goal::new(2, objective, false).unwrap();
    let [old, new] = runs.map(|(value, proven)| {
        let mut records = crate::records((0..12).map(|instance| (instance, 3, "a", 1, 0)));
        for record in &mut records {
            (record.value, record.proven, record.key.goal) =
                (Ok(value.clone()), Some(proven), goal);
        }
        records
    });
    let instance = |record: &Record| {
        Instance::from_numbers(&record.key.instance, numbers.iter().cloned().collect()).unwrap()
    };
    Gate::on(&old.iter().map(instance).collect::<Vec<_>>(), old.iter().zip(&new)).losses()
}

#[test]
fn a_loss_has_one_size_in_any_units_and_at_any_width() {
    for (bits, scale) in [(10u16, 1u32), (10, 1000), (200, 1), (4000, 10)] {
        let half = BigUint::from(1u8) << bits;
        let numbers = [&half - 1u8, 1u8.into(), half.clone()].map(|number| number * scale);
        for (objective, values) in [
            (Objective::Spread, [1u8.into(), 15u8.into()]),
            (Objective::Makespan, [&half + 1u8, &half + 15u8]),
            (Objective::MaxMin, [&half - 1u8, &half - 15u8]),
        ] {
            let [better, worse] = values.map(|value: BigUint| (value * scale, false));
            let found = losses(&numbers, objective, [better.clone(), worse.clone()]);
            assert!(found[0].starts_with("a is worse: 8.00 times"), "{found:?}");
            assert!(losses(&numbers, objective, [worse, better]).is_empty());
        }
    }
}

#[test]
fn a_lost_proof_is_a_loss_even_at_the_same_value() {
    let numbers = [5u8, 6, 7].map(BigUint::from);
    let found =
        |proven: [bool; 2]| losses(&numbers, Objective::Spread, proven.map(|p| (4u8.into(), p)));
    assert_eq!(
        found([true, false]),
        ["a is worse: it has lost 12 of 12 proofs, such as 3-0 in 2 parts (spread)"]
    );
    assert!(found([false, true]).is_empty() && found([true, true]).is_empty());
}

#[test]
fn one_lost_proof_by_search_is_a_loss_and_one_lucky_hit_is_not() {
    for (numbers, is_loss) in [([5, 6, 7], true), ([1, 2, 7], false)] {
        let mut old = crate::records([(1, 3, "a", 1, 4)]);
        let mut new = old.clone();
        (old[0].proven, new[0].proven) = (Some(true), Some(false));
        let gate = Gate::on(&[Instance::new("3-1", numbers).unwrap()], old.iter().zip(&new));
        assert_eq!(!gate.losses().is_empty(), is_loss);
    }
}
