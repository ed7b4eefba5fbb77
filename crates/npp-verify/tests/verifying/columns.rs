//! Format 2, on weights whose levels are worked out here.

use npp_verify::{BigUint, Certificate, Error, Verdict};
use serde_json::{Value, json};

/// The parts' sums are 30 and 70, nothing, and 3 and 1. Their relative levels are 3/5 and 7/5, and 3/2 and 1/2.
fn check(changes: Value) -> Result<Verdict, Error> {
    let mut json = json!({"format": 2, "parts": 2, "objective": "spread", "equal_count": false, "columns": 3,
        "scale": "relative", "assignment": [0, 1, 1], "value": "1", "bound": "0", "reason": "counting"});
    let fields = json.as_object_mut().unwrap();
    fields.extend(changes.as_object().unwrap().clone());
    fields.retain(|_, value| !value.is_null());
    let columns = [[30u8, 50, 20], [0; 3], [3, 1, 0]].map(|column| column.map(BigUint::from));
    json.to_string().parse::<Certificate>()?.verify_columns(columns, 1)
}

#[test]
fn the_worst_column_gives_the_value_and_the_bound() {
    for (objective, scale, value, bound, too_strong) in [
        ("spread", "relative", "2/2", "1", "1001/1000"),
        ("makespan", "relative", "3/2", "1.5", "8/5"),
        ("max-min", "relative", "1/2", "1/2", "1/3"),
        ("spread", "none", "4", "0.2", "0.21"),
        ("makespan", "none", "7", "5", "51/10"),
    ] {
        let stating = |value: &str, bound: &str| {
            check(json!({"objective": objective, "scale": scale, "value": value, "bound": bound}))
        };
        let verdict = stating(value, bound).unwrap();
        assert!(verdict.is_bound_checked());
        assert_eq!(verdict.is_optimal(), scale == "relative");
        for wrong in [stating(value, too_strong), stating("3/5", bound)] {
            assert!(matches!(wrong, Err(Error::False(_))), "{objective}, {scale}: {wrong:?}");
        }
    }
    // On the scale `none` the zeros count.
    let of_zeros = json!({"objective": "max-min", "scale": "none", "value": "0"});
    assert!(check(of_zeros).unwrap().is_optimal());
    assert!(!check(json!({"bound": "1", "reason": "search"})).unwrap().is_optimal());
}

#[test]
fn a_certificate_of_another_problem_is_not_confirmed() {
    for changes in [json!({"columns": 2}), json!({"scale": "none"}), json!({"format": 1})] {
        assert!(matches!(check(changes.clone()), Err(Error::False(_))), "{changes}");
    }
    for (changes, cause) in [
        (json!({"groups": [2, 1]}), "unknown field `groups`"),
        (json!({"scale": null}), "missing field `scale`"),
        (json!({"scale": "log"}), "scale: unknown"),
        (json!({"columns": 0}), "columns must be 1 or more"),
        (json!({"columns": 11, "parts": 1_000_000}), "columns must be"),
        (json!({"value": "1/0"}), "value"),
        (json!({"value": "1.5/2"}), "value"),
        (json!({"reason": "prices", "prices": ["1", "1", "1"]}), "no prices"),
    ] {
        let result = check(changes);
        assert!(
            matches!(&result, Err(Error::Malformed(text)) if text.contains(cause)),
            "{result:?}"
        );
    }
}

#[test]
fn format_one_ignores_the_fields_of_format_two() {
    let json = json!({"format": 1, "parts": 2, "objective": "spread", "equal_count": false, "columns": "any",
        "scale": "relative", "assignment": [0, 1], "value": "2", "bound": "2", "reason": "counting"});
    let certificate: Certificate = json.to_string().parse().unwrap();
    assert!(certificate.verify(&[3u8.into(), 5u8.into()], 0).unwrap().is_optimal());
}
