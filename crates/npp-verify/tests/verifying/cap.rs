//! A cap, against trying every assignment.

use npp_verify::{BigUint, Certificate, Error, Verdict};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

/// Whether the weights can be added to parts with these sums.
fn fit(weights: &[u64], sums: &mut [u64], cap: u64) -> bool {
    let [weight, rest @ ..] = weights else { return true };
    (0..sums.len()).any(|part| {
        sums[part] += weight;
        let fits = sums[part] <= cap && fit(rest, sums, cap);
        sums[part] -= weight;
        fits
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_number_of_parts_that_will_do_is_ruled_out(
        items in prop::collection::vec((0..20u64, 0..3u64), 1..8), cap in 15..40u64, coarseness in 1..9u64,
        reason in prop::sample::select(&["counting", "prices"][..]), excess in 0..2usize,
    ) {
        let weights: Vec<_> = items.iter().map(|item| item.0).collect();
        let prices: Vec<_> = items.iter().map(|item| item.0 / coarseness + item.1 / 2).collect();
        let fewest = (1..=items.len()).find(|&parts| fit(&weights, &mut vec![0; parts], cap));
        let parts_bound = fewest.unwrap_or(1) + excess;
        let json = json!({"format": 2, "parts": items.len(), "objective": "makespan", "equal_count": false,
            "columns": 1, "scale": "none", "assignment": Vec::from_iter(0..items.len()),
            "value": weights.iter().max(), "bound": weights.iter().max(), "reason": "counting",
            "cap": {"limit": cap, "parts_bound": parts_bound, "reason": reason, "prices": prices}});
        let wide: Vec<_> = weights.iter().map(|&weight| BigUint::from(weight)).collect();
        match json.to_string().parse::<Certificate>().unwrap().verify(&wide, 0) {
            Ok(verdict) => {
                prop_assert_eq!(Some(parts_bound), fewest);
                prop_assert_eq!(verdict.is_optimal(), parts_bound == items.len());
            }
            Err(error) => {
                prop_assert!(matches!(error, Error::False(_)));
                let is_by_total = weights.iter().sum::<u64>() > cap * (parts_bound as u64 - 1);
                prop_assert!(fewest.is_none() || reason == "prices" || !is_by_total);
            }
        }
    }
}

/// Of seven weights from 0.4 to 0.46, of which no three are within the cap, after a change to one field.
fn example(pointer: &str, value: Value) -> Result<Verdict, Error> {
    let mut json = json!({"format": 2, "parts": 4, "objective": "makespan", "equal_count": false, "columns": 1,
        "scale": "none", "shares": null, "pins": null, "assignment": [0, 1, 2, 2, 1, 0, 3], "value": "0.85",
        "bound": "0.85", "reason": "counting",
        "cap": {"limit": "1.2", "parts_bound": 4, "reason": "prices", "prices": [1, 1, 1, 1, 1, 1, 1]}});
    *json.pointer_mut(pointer).unwrap() = value;
    json.to_string().parse::<Certificate>()?.verify(&Vec::from_iter((40..47u8).map(Into::into)), 2)
}

#[test]
fn the_two_claims_are_judged_apart() {
    for (pointer, value, of_parts, of_makespan) in [
        ("/cap/limit", json!("1.229"), [true, true], [true, true]),
        ("/cap/reason", json!("search"), [false, true], [true, true]),
        ("/cap/parts_bound", json!(3), [true, false], [true, true]),
        ("/reason", json!("search"), [true, true], [false, true]),
        ("/bound", json!("0.8"), [true, true], [true, false]),
    ] {
        let verdict = example(pointer, value).unwrap();
        let found = |own: Verdict| [own.is_bound_checked(), own.claims_optimum()];
        assert_eq!([found(verdict.of_parts().unwrap()), found(verdict)], [of_parts, of_makespan]);
        assert_eq!(verdict.is_optimal(), [of_parts, of_makespan] == [[true; 2]; 2]);
    }
    assert_eq!(example("/cap", json!(null)).unwrap().of_parts(), None);
}

/// No 4 fits beside a 7, though the bounds on the makespan allow three parts.
#[test]
fn counting_knows_that_a_large_item_leaves_no_room_for_others() {
    let json = json!({"format": 2, "parts": 4, "objective": "makespan", "equal_count": false, "columns": 1,
        "scale": "none", "assignment": [0, 1, 2, 2, 3], "value": "8", "bound": "8", "reason": "counting",
        "cap": {"limit": "10", "parts_bound": 4, "reason": "counting"}});
    let certificate: Certificate = json.to_string().parse().unwrap();
    assert!(certificate.verify(&[7u8, 7, 4, 4, 4].map(Into::into), 0).unwrap().is_optimal());
    assert!(certificate.verify(&[7u8, 6, 4, 4, 4].map(Into::into), 0).is_err());
}

#[test]
fn each_false_field_is_named() {
    for (pointer, value, cause) in [
        ("/cap/limit", json!("0.849"), "the sum 0.85, which is above the cap 0.849"),
        ("/cap/limit", json!("1.23"), "fewer than 4 can hold a price of 9"),
        ("/cap/parts_bound", json!(u32::MAX), "parts, as it uses 4"),
        ("/cap/reason", json!("counting"), "a makespan of 1.01, which is within the cap"),
        ("/cap/prices/0", json!(0), "all prices together, 6,"),
        ("/cap/prices", json!([1]), "the prices have length 1"),
    ] {
        let result = example(pointer, value);
        assert!(matches!(&result, Err(Error::False(text)) if text.contains(cause)), "{result:?}");
    }
}

#[test]
fn each_malformed_field_is_named() {
    for (pointer, value, cause) in [
        ("/cap", json!("1.2"), "an object with a limit"),
        ("/cap", json!({"limit": 2, "reason": "search"}), "missing field `parts_bound`"),
        ("/cap", json!({"least": 2}), "unknown field `least`"),
        ("/cap/limit", json!("-1"), "cap.limit"),
        ("/cap/limit", json!("6/5"), "no fraction"),
        ("/cap/parts_bound", json!(0), "must be 1 or more"),
        ("/cap/prices", json!(null), "no field `prices`"),
        ("/objective", json!("spread"), "must be makespan"),
        ("/scale", json!("relative"), "on the scale none"),
        ("/columns", json!(2), "one column"),
        ("/shares", json!([1, 1, 1, 2]), "does not go with shares"),
        ("/pins", json!([0, 1, 2, 2, 1, 0, 3]), "or pins"),
    ] {
        let result = example(pointer, value);
        assert!(
            matches!(&result, Err(Error::Malformed(text)) if text.contains(cause)),
            "{result:?}"
        );
    }
}
