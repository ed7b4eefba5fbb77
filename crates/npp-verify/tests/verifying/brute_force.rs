//! Verdicts against trying every assignment and every subset.

use npp_verify::{BigUint, Certificate, Error, Verdict};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

const OBJECTIVES: [&str; 3] = ["makespan", "spread", "max-min"];

#[derive(Clone, Debug)]
struct Claim {
    weights: Vec<u64>,
    parts: usize,
    objective: &'static str,
    equal_count: bool,
    assignment: Vec<usize>,
    value: u64,
    bound: u64,
    reason: &'static str,
    prices: Vec<u64>,
}

impl Claim {
    fn value_of(&self, assignment: &[usize]) -> Option<u64> {
        let (mut sums, mut sizes) = (vec![0; self.parts], vec![0; self.parts]);
        (assignment.len() == self.weights.len()).then_some(())?;
        for (&part, weight) in assignment.iter().zip(&self.weights) {
            *sums.get_mut(part)? += weight;
            sizes[part] += 1;
        }
        (!self.equal_count || sizes.iter().max()? - sizes.iter().min()? <= 1).then_some(())?;
        let (lowest, highest) = (*sums.iter().min()?, *sums.iter().max()?);
        Some(match self.objective {
            "makespan" => highest,
            "spread" => highest - lowest,
            _ => lowest,
        })
    }

    fn is_better(&self, value: u64, other: u64) -> bool {
        if self.objective == "max-min" { value > other } else { value < other }
    }

    fn optimum(&self) -> (u64, Vec<usize>) {
        let items = self.weights.len() as u32;
        let assignments = (0..self.parts.pow(items)).map(|code| {
            (0..items).map(|item| code / self.parts.pow(item) % self.parts).collect::<Vec<_>>()
        });
        let valued = assignments.filter_map(|parts| Some((self.value_of(&parts)?, parts)));
        valued.reduce(|a, b| if self.is_better(b.0, a.0) { b } else { a }).unwrap()
    }

    /// The rule as the manual states it.
    fn prices_hold(&self) -> bool {
        let sum = |numbers: &[u64], set: u32| -> u64 {
            (0..).zip(numbers).map(|(item, number)| number * u64::from(set >> item & 1)).sum()
        };
        let sets = (0..1 << self.weights.len()).filter(|&set| sum(&self.weights, set) < self.bound);
        sets.map(|set| sum(&self.prices, set) * self.parts as u64)
            .all(|all| all < self.prices.iter().sum())
    }

    /// With the weights and the prices shifted left, which changes nothing that is true of prices.
    fn verify(&self, shift: u32) -> Result<Verdict, Error> {
        let wide = |number: &u64| BigUint::from(*number) << shift;
        let text = |number| wide(number).to_string();
        let json = json!({
            "format": 1, "parts": self.parts, "objective": self.objective, "equal_count": self.equal_count,
            "assignment": self.assignment, "value": text(&self.value), "bound": text(&self.bound),
            "reason": self.reason, "prices": self.prices.iter().map(text).collect::<Vec<_>>(),
        });
        let weights: Vec<_> = self.weights.iter().map(wide).collect();
        json.to_string().parse::<Certificate>()?.verify(&weights, 0)
    }
}

/// An optimal partition, whose reason may or may not hold.
fn claims(most_items: usize) -> impl Strategy<Value = Claim> {
    let items = prop::collection::vec((prop_oneof![0..6u64, 0..40u64], 0..3u64), 1..=most_items);
    let reasons = prop::sample::select(&["counting", "prices"][..]);
    let goals = (1..5usize, prop::sample::select(&OBJECTIVES[..]), any::<bool>());
    (items, goals, reasons, 1..4u64, 1..12u64).prop_map(
        |(items, goal, reason, unit, coarseness)| {
            let mut claim = Claim {
                weights: items.iter().map(|item| item.0 * unit).collect(),
                parts: goal.0,
                objective: if reason == "prices" { "makespan" } else { goal.1 },
                equal_count: goal.2,
                assignment: Vec::new(),
                value: 0,
                bound: 0,
                reason,
                prices: items.iter().map(|item| item.0 / coarseness + item.1 / 2).collect(),
            };
            (claim.value, claim.assignment) = claim.optimum();
            claim.bound = claim.value;
            claim
        },
    )
}

fn tampered(mut claim: Claim, field: u8, at: usize, by: i64) -> Claim {
    let item = at % claim.weights.len();
    let moved = |number: u64| number.saturating_add_signed(by);
    match field {
        0 => claim.parts = (moved(claim.parts as u64) as usize).clamp(1, 5),
        1 => claim.objective = OBJECTIVES[at % 3],
        2 => claim.equal_count = !claim.equal_count,
        3 => claim.assignment[item] = moved(claim.assignment[item] as u64) as usize,
        4 => claim.assignment.resize(moved(claim.weights.len() as u64) as usize, 0),
        5 => claim.value = moved(claim.value),
        6 => claim.bound = moved(claim.bound),
        7 => claim.reason = ["counting", "prices", "search"][at % 3],
        8 => claim.prices[item] = moved(claim.prices[item]),
        9 => claim.weights[item] = moved(claim.weights[item]),
        // A worse partition, with its true value, is passed off as optimal.
        _ => {
            claim.assignment[item] = at / 8 % claim.parts;
            claim.value = claim.value_of(&claim.assignment).unwrap_or(claim.value);
            claim.bound = claim.value;
        }
    }
    claim
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 6000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn whatever_is_tampered_with_nothing_false_is_confirmed(claim in claims(6), field in 0..14u8, at in 0..99usize, by in -3..4i64) {
        let claim = tampered(claim, field, at, by);
        if let Ok(verdict) = claim.verify(0) {
            prop_assert_eq!(claim.value_of(&claim.assignment), Some(claim.value));
            prop_assert_eq!(verdict.is_bound_checked(), claim.reason != "search");
            prop_assert_eq!(verdict.claims_optimum(), claim.bound == claim.value);
            let reached = if verdict.is_bound_checked() { claim.optimum().0 } else { claim.value };
            prop_assert!(!claim.is_better(reached, claim.bound));
        }
    }

    #[test]
    fn prices_are_accepted_exactly_where_the_rule_holds(
        items in prop::collection::vec((prop_oneof![0..4u64, 0..60u64], 0..4u64), 1..11), parts in 1..5usize,
        percent in 60..140u64, shift in prop::sample::select(&[0, 3, 118, 200][..]),
    ) {
        let weights: Vec<_> = items.iter().map(|item| item.0).collect();
        let (value, prices) = (weights.iter().sum::<u64>(), items.iter().map(|item| item.0 / 8 + item.1).collect());
        let bound = value.min(value * percent / 100 / parts as u64);
        let assignment = vec![0; weights.len()];
        let claim = Claim { weights, parts, objective: "makespan", equal_count: false, assignment, value, bound, reason: "prices", prices };
        prop_assert_eq!(claim.verify(shift).is_ok(), claim.prices_hold());
    }

    #[test]
    fn counting_confirms_the_makespan_bound_of_the_manual_and_no_more(mut claim in claims(6)) {
        let mut weights = claim.weights.clone();
        weights.sort_by(|a, b| b.cmp(a));
        weights.resize(8, 0);
        let mean = weights.iter().sum::<u64>().div_ceil(claim.parts as u64);
        claim.bound = mean.max(weights[0]).max(weights[claim.parts - 1] + weights[claim.parts]);
        (claim.objective, claim.reason, claim.equal_count) = ("makespan", "counting", false);
        (claim.assignment, claim.value) = (vec![0; claim.weights.len()], weights.iter().sum());
        prop_assert!(claim.verify(0).is_ok());
        claim.bound += 1;
        prop_assert!(matches!(claim.verify(0), Err(Error::False(_))));
    }
}

/// Of the weights 0.5, 0.8 and 0.7, after a change to its fields.
fn example(changes: Value) -> Result<Verdict, Error> {
    let mut json = json!({"format": 1, "parts": 2, "objective": "makespan", "equal_count": false,
        "assignment": [0, 1, 0], "value": "1.2", "bound": "1.2", "reason": "prices", "prices": ["1", "1", "1"]});
    changes.as_object().unwrap().iter().for_each(|(key, value)| json[key] = value.clone());
    json.to_string().parse::<Certificate>()?.verify(&[5u8, 8, 7].map(Into::into), 1)
}

#[test]
fn decimals_are_compared_exactly() {
    for changes in [
        json!({}),
        json!({"value": "1.200"}),
        json!({"bound": "1.11"}),
        json!({"prices": [2, 2, 2]}),
    ] {
        assert!(example(changes).unwrap().is_optimal());
    }
    assert!(!example(json!({"bound": "1.1"})).unwrap().is_optimal());
    for changes in [
        json!({"value": "1.21"}),
        json!({"value": "1.19"}),
        json!({"value": "12"}),
        json!({"bound": "1.201"}),
    ] {
        assert!(matches!(example(changes), Err(Error::False(_))));
    }
}

#[test]
fn the_other_objectives_count_in_steps_of_the_common_divisor() {
    for (objective, value) in [("spread", "10"), ("max-min", "20")] {
        let json = json!({"format": 1, "parts": 3, "objective": objective, "equal_count": false,
            "assignment": [0, 0, 0, 1, 1, 2, 2], "value": value, "bound": value, "reason": "counting"});
        let certificate: Certificate = json.to_string().parse().unwrap();
        assert!(certificate.verify(&vec![10u8.into(); 7], 0).unwrap().is_optimal());
    }
}

#[test]
fn a_malformed_certificate_is_told_from_a_false_one() {
    for (changes, cause) in [
        (json!({"format": 3, "parts": "new"}), "format 3"),
        (json!({"value": "12/1"}), "no fractions"),
        (json!({"prices": ["1", "1/2", "1"]}), "prices[1]"),
        (json!({"parts": 0}), "parts"),
        (json!({"parts": 4_000_000_000u32}), "parts"),
        (json!({"objective": "least"}), "objective"),
        (json!({"assignment": [0, -1, 0]}), "assignment[1]"),
        (json!({"value": 1.2}), "plain digits"),
        (json!({"value": "1e3"}), "plain digits"),
        (json!({"bound": "1_2"}), "plain digits"),
        (json!({"bound": ""}), "plain digits"),
        (json!({"bound": "9".repeat(9000)}), "digits"),
        (json!({"prices": null}), "prices"),
        (json!({"prices": ["1", "-1", "1"]}), "prices[1]"),
        (json!({"prices": ["1", "1", "0.5"]}), "prices[2]"),
    ] {
        assert!(
            matches!(example(changes), Err(Error::Malformed(text)) if text.contains(cause)),
            "{cause}"
        );
    }
    for text in ["", "[1]", "{}", r#"{"format": 1}"#, r#"{"format": 1, "format": 1}"#] {
        assert!(matches!(text.parse::<Certificate>(), Err(Error::Malformed(_))));
    }
}

#[test]
fn prices_that_would_need_every_subset_are_not_judged() {
    let weights: Vec<_> =
        (1..=90u32).map(|item| (BigUint::from(3u8).pow(item + 99) % (1u64 << 61)) + 1u8).collect();
    let total: BigUint = weights.iter().sum();
    let json = json!({"format": 1, "parts": 2, "objective": "makespan", "equal_count": false,
        "assignment": vec![0; 90], "value": total.to_string(), "bound": (&total / 2u8 + 9u8).to_string(),
        "reason": "prices", "prices": weights.iter().map(BigUint::to_string).collect::<Vec<_>>()});
    let certificate: Certificate = json.to_string().parse().unwrap();
    assert_eq!(certificate.verify(&weights, 0), Err(Error::TooLarge));
}
