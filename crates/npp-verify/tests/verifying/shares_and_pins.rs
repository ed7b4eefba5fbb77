//! Shares and pins, against trying every assignment and every subset.

use npp_verify::{BigUint, Certificate, Error, Verdict};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

/// Every share divides it.
const COMMON: u64 = 420;
const OBJECTIVES: [&str; 3] = ["makespan", "spread", "max-min"];

/// Its values are whole numbers of 1 / [`Self::denominator`].
#[derive(Clone, Debug)]
struct Problem {
    columns: Vec<Vec<u64>>,
    shares: Vec<u64>,
    pins: Vec<Option<usize>>,
    objective: &'static str,
    is_relative: bool,
}

impl Problem {
    fn totals(&self) -> impl Iterator<Item = u64> {
        self.columns.iter().map(|column| column.iter().sum())
    }

    fn denominator(&self) -> u64 {
        let totals = self.totals().filter(|&total| self.is_relative && total > 0);
        COMMON * totals.product::<u64>()
    }

    /// As the manual defines it. `None` if the column is left out.
    fn level(&self, sum: u64, part: usize, total: u64) -> Option<u64> {
        let (above, below) = match self.is_relative {
            true => (self.shares.iter().sum(), total),
            false => (*self.shares.iter().min()?, 1),
        };
        (sum * above * self.denominator()).checked_div(below * self.shares[part])
    }

    fn value(&self, assignment: &[usize]) -> Option<u64> {
        let is_kept = |(pin, part): (&Option<usize>, &usize)| pin.is_none_or(|pin| pin == *part);
        self.pins.iter().zip(assignment).all(is_kept).then_some(())?;
        let values = self.columns.iter().zip(self.totals()).filter_map(|(column, total)| {
            let mut sums = vec![0; self.shares.len()];
            assignment.iter().zip(column).for_each(|(&part, weight)| sums[part] += weight);
            let levels = || (0..sums.len()).filter_map(|part| self.level(sums[part], part, total));
            Some(match self.objective {
                "makespan" => levels().max()?,
                "spread" => levels().max()? - levels().min()?,
                _ => levels().min()?,
            })
        });
        Some(values.max_by_key(|&value| self.badness(value)).unwrap_or(0))
    }

    fn badness(&self, value: u64) -> i64 {
        if self.objective == "max-min" { -(value as i64) } else { value as i64 }
    }

    /// The allowed assignments with their values, from the best.
    fn ranking(&self) -> Vec<(u64, Vec<usize>)> {
        let (parts, items) = (self.shares.len(), self.pins.len() as u32);
        let assignment = |code| (0..items).map(|item| code / parts.pow(item) % parts).collect();
        let all = (0..parts.pow(items)).map(assignment);
        let mut valued: Vec<_> =
            all.filter_map(|own: Vec<_>| Some((self.value(&own)?, own))).collect();
        valued.sort_by_key(|own| self.badness(own.0));
        valued
    }

    /// With the reason `counting`. Shares of 1 and pins that are all free are left unsaid.
    fn certificate(&self, (value, assignment): &(u64, Vec<usize>), bound: u64) -> Value {
        let [value, bound] = [*value, bound].map(|own| format!("{own}/{}", self.denominator()));
        json!({"format": 2, "parts": self.shares.len(), "objective": self.objective, "equal_count": false,
            "columns": self.columns.len(), "scale": if self.is_relative { "relative" } else { "none" },
            "shares": self.shares.iter().any(|&share| share > 1).then_some(&self.shares),
            "pins": self.pins.iter().any(Option::is_some).then_some(&self.pins),
            "assignment": assignment, "value": value, "bound": bound, "reason": "counting"})
    }

    fn verify(&self, certificate: &Value) -> Result<Verdict, Error> {
        let wide =
            |column: &Vec<u64>| column.iter().map(|&own| own.into()).collect::<Vec<BigUint>>();
        certificate
            .to_string()
            .parse::<Certificate>()?
            .verify_columns(self.columns.iter().map(wide), 0)
    }

    /// The rule as the manual states it.
    fn prices_hold(&self, prices: &[u64], bound: u64) -> bool {
        let (weights, items) = (&self.columns[0], 0..self.pins.len());
        let sum = |numbers: &[u64], set: usize| -> u64 {
            items.clone().map(|item| numbers[item] * (set >> item & 1) as u64).sum()
        };
        let with_pin = |pin| -> usize {
            items.clone().filter(|&item| self.pins[item] == pin).map(|item| 1 << item).sum()
        };
        let free = with_pin(None);
        let highest_price = |part: usize| {
            let level = |set| {
                self.level(sum(weights, set | with_pin(Some(part))), part, weights.iter().sum())
            };
            let sets = (0..=free).filter(|set| set & !free == 0);
            sets.filter(|&set| level(set).unwrap_or(0) < bound).map(|set| sum(prices, set)).max()
        };
        let held: Option<u64> = (0..self.shares.len()).map(highest_price).sum();
        held.is_none_or(|held| held < sum(prices, free))
    }
}

fn problems(most_columns: usize) -> impl Strategy<Value = Problem> {
    let weight = prop_oneof![0..4u64, 0..30u64];
    let item = (prop::array::uniform2(weight), prop::option::weighted(0.3, 0..12usize));
    let shares = prop_oneof![3 => prop::collection::vec(1..8u64, 1..5), 1 => prop::collection::vec(Just(1), 2..4)];
    let goal = (prop::sample::select(&OBJECTIVES[..]), any::<bool>(), 1..=most_columns);
    (prop::collection::vec(item, 1..6), shares, goal, 1..4u64).prop_map(
        |(items, shares, goal, step)| {
            let weight = |item: &([u64; 2], Option<_>), column: usize| {
                item.0[column] * item.1.map_or(step, |_| 1)
            };
            Problem {
                columns: (0..goal.2)
                    .map(|column| items.iter().map(|item| weight(item, column)).collect())
                    .collect(),
                pins: items.iter().map(|item| item.1.map(|pin| pin % shares.len())).collect(),
                shares,
                objective: goal.0,
                is_relative: goal.1,
            }
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn counting_confirms_no_bound_past_the_optimum(problem in problems(2)) {
        let ranking = problem.ranking();
        let (best, worst) = (ranking[0].0, &ranking[ranking.len() - 1]);
        let [weak, past] = if problem.objective == "max-min" { [u64::MAX, best.saturating_sub(1)] } else { [0, best + 1] };
        prop_assert!(problem.verify(&problem.certificate(worst, weak)).unwrap().is_bound_checked());
        let verdict = problem.verify(&problem.certificate(worst, past));
        prop_assert!(past == best || matches!(verdict, Err(Error::False(_))));
    }

    #[test]
    fn counting_confirms_the_optimum_if_the_free_items_are_equal(mut problem in problems(1), weight in 0..9u64) {
        for (own, pin) in problem.columns[0].iter_mut().zip(&problem.pins) {
            *own = pin.map_or(weight, |_| *own);
        }
        let best = &problem.ranking()[0];
        prop_assert!(problem.verify(&problem.certificate(best, best.0)).unwrap().is_optimal());
    }

    #[test]
    fn prices_are_accepted_exactly_where_the_rule_holds(
        mut problem in problems(1), extras in prop::array::uniform5(0..3u64), coarseness in 1..12u64, rank in 0..6usize,
    ) {
        problem.objective = "makespan";
        let prices: Vec<_> = problem.columns[0].iter().zip(extras).map(|(weight, extra)| weight / coarseness + extra / 2).collect();
        let ranking = problem.ranking();
        let claimed = &ranking[rank.min(ranking.len() - 1)];
        let mut certificate = problem.certificate(claimed, claimed.0);
        (certificate["reason"], certificate["prices"]) = (json!("prices"), json!(prices));
        let is_accepted = problem.verify(&certificate).is_ok();
        prop_assert_eq!(is_accepted, problem.prices_hold(&prices, claimed.0));
        prop_assert!(!is_accepted || claimed.0 == ranking[0].0);
    }

    #[test]
    fn whatever_is_tampered_with_nothing_false_is_confirmed(problem in problems(2), field in 0..6u8, at in 0..60usize, to in 0..84usize) {
        let (value, mut assignment) = problem.ranking().swap_remove(0);
        let (mut changed, parts, item) = (problem.clone(), problem.shares.len(), at % assignment.len());
        match field {
            0 => changed.shares[at % parts] = 1 + to as u64 % 7,
            1 => changed.pins[item] = Some(to % parts),
            2 => changed.pins[item] = None,
            3 => assignment[item] = to % parts,
            4 => changed.objective = OBJECTIVES[to % 3],
            _ => changed.is_relative ^= true,
        }
        if changed.verify(&changed.certificate(&(value, assignment.clone()), value)).is_ok() {
            prop_assert_eq!(changed.value(&assignment), Some(value));
            prop_assert_eq!(changed.ranking()[0].0, value);
        }
    }
}

/// Of the weights 0.5, 0.8 and 0.7, after a change to its fields. The levels are 1.3 / 3 and 0.7.
fn example(changes: Value) -> Result<Verdict, Error> {
    let mut json = json!({"format": 2, "parts": 2, "objective": "makespan", "equal_count": false, "columns": 1,
        "scale": "none", "shares": ["3", "1"], "pins": [0, null, 1], "assignment": [0, 0, 1], "value": "0.7",
        "bound": "0.7", "reason": "counting"});
    changes.as_object().unwrap().iter().for_each(|(key, value)| json[key] = value.clone());
    json.to_string().parse::<Certificate>()?.verify(&[5u8, 8, 7].map(Into::into), 1)
}

#[test]
fn each_false_field_is_named() {
    assert!(example(json!({"shares": [30, 10]})).unwrap().is_optimal());
    for (changes, cause) in [
        (json!({"shares": [1, 3]}), "value is 1.3, not 0.7"),
        (json!({"objective": "max-min"}), "value is 13/30, not 0.7"),
        (json!({"scale": "relative"}), "value is 7/5, not 0.7"),
        (json!({"pins": [0, 1, 1]}), "assignment[1] is 0, and that item is pinned to part 1"),
        (json!({"pins": null}), "counting shows a bound of 0.5, not 0.7"),
        (json!({"format": 1}), "value is 1.3"),
    ] {
        let result = example(changes);
        assert!(matches!(&result, Err(Error::False(text)) if text.contains(cause)), "{result:?}");
    }
}

#[test]
fn each_malformed_field_is_named() {
    for (changes, cause) in [
        (json!({"shares": []}), "shares has length 0"),
        (json!({"shares": [3, 0]}), "shares[1] must be above zero"),
        (json!({"shares": [3, -1]}), "shares[1]"),
        (json!({"shares": ["1.5", 1]}), "shares[0]: it is not a whole number"),
        (json!({"shares": ["9".repeat(9000), 1]}), "digits"),
        (json!({"pins": [0]}), "pins has length 1"),
        (json!({"pins": [0, null, 2]}), "pins[2] must be null or a part from 0 to 1"),
        (json!({"pins": [0, "A", 1]}), "pins[1]"),
    ] {
        let result = example(changes);
        assert!(
            matches!(&result, Err(Error::Malformed(text)) if text.contains(cause)),
            "{result:?}"
        );
    }
}

#[test]
fn the_work_does_not_grow_with_the_size_of_a_share() {
    let changes = json!({"shares": ["9".repeat(4000), "1"], "objective": "spread", "bound": "0"});
    assert!(matches!(example(changes), Err(Error::False(text)) if text.contains("value is")));
}
