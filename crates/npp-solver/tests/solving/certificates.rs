//! The solver's certificates under shares, pins and a cap, as their reader judges them.

use npp_core::Stream;
use npp_solver::{Objective, Options, Scale, partition, partition_rows, verify, verify_rows};

const OBJECTIVES: [Objective; 3] = [Objective::Spread, Objective::Makespan, Objective::MaxMin];

/// Rows of weights, and options with shares, pins or both.
fn case(stream: &mut Stream, columns: usize) -> (Vec<Vec<f64>>, Options) {
    let (items, parts, step) = (1 + stream.below(8), 1 + stream.below(4), 1 + stream.below(4));
    let mut weight = |_| (stream.below(30) * step) as f64 / 4.0;
    let rows = (0..items).map(|_| (0..columns).map(&mut weight).collect()).collect();
    let scale = [Scale::None, Scale::Relative][stream.below(2)];
    let mut options = Options::default().parts(parts).scale(scale).certificate(true);
    let kind = stream.below(3);
    if kind != 0 {
        options = options.shares((0..parts).map(|_| 1 + stream.below(7)));
    }
    if kind != 1 {
        let pin = |_| Some(stream.below(3 * parts)).filter(|&part| part < parts);
        options = options.pins((0..items).map(pin));
    }
    (rows, options)
}

#[test]
fn counting_confirms_every_first_bound_and_the_reader_agrees_on_every_value() {
    let mut stream = Stream::keyed(&[]);
    for number in 0..900 {
        let (rows, options) = case(&mut stream, 1 + number % 2);
        let algorithm = if number % 5 == 0 { "auto" } else { "greedy" };
        let options = options.objective(OBJECTIVES[number % 3]).algorithm(algorithm);
        let split = partition_rows(&rows, &options).unwrap();
        let certificate = split.certificate().unwrap();
        let verdict = verify_rows(&rows, &certificate.to_string().parse().unwrap()).unwrap();
        assert_eq!(verdict.claims_optimum(), split.is_optimal(), "{rows:?} {certificate}");
        assert!(algorithm == "auto" || verdict.is_bound_checked(), "{rows:?} {certificate}");
    }
}

#[test]
fn prices_confirm_nearly_every_makespan_that_counting_does_not() {
    let (mut stream, mut reasons) = (Stream::keyed(&[]), Vec::new());
    for _ in 0..300 {
        let (rows, options) = case(&mut stream, 1);
        let split = partition_rows(&rows, &options.objective(Objective::Makespan)).unwrap();
        let certificate = split.certificate().unwrap();
        let is_optimal = verify_rows(&rows, certificate).unwrap().is_optimal();
        assert_eq!(is_optimal, certificate.reason() != "search", "{rows:?} {certificate}");
        reasons.push(certificate.reason());
    }
    let [prices, search] =
        ["prices", "search"].map(|reason| reasons.iter().filter(|own| **own == reason).count());
    assert!(prices >= 50 && search <= 3, "{prices} by prices, {search} by search");
}

#[test]
fn equal_shares_and_blank_pins_stay_in_format_one() {
    let text = |options: Options| {
        let split = partition([5, 8, 7], &options.certificate(true)).unwrap();
        split.certificate().unwrap().to_string()
    };
    let plain = text(Options::default());
    assert!(plain.starts_with(r#"{"format":1,"#));
    assert_eq!(text(Options::default().shares([3, 3]).pins([None::<u8>; 3])), plain);
}

#[test]
fn many_long_shares_give_a_certificate_that_can_be_read() {
    let mut stream = Stream::keyed(&[]);
    let shares: Vec<_> = (0..300).map(|_| stream.word() | 1 << 63).collect();
    let weights: Vec<_> = (0..400).map(|_| stream.below(1000)).collect();
    for objective in OBJECTIVES {
        let options = Options::default().shares(&shares).objective(objective).algorithm("greedy");
        let split = partition(&weights, &options.certificate(true)).unwrap();
        let read = split.certificate().unwrap().to_string().parse().unwrap();
        assert!(verify(&weights, &read).unwrap().is_bound_checked());
    }
}

#[test]
fn the_fewest_parts_under_a_cap_get_a_reason_of_their_own() {
    let (mut stream, mut priced) = (Stream::keyed(&[]), 0);
    for number in 0..200 {
        let weights: Vec<_> = (0..1 + stream.below(12)).map(|_| 12 + stream.below(30)).collect();
        let cap = 59.0 + stream.below(100) as f64 / 4.0;
        let algorithm = if number % 4 == 0 { "greedy" } else { "auto" };
        let options = Options::default().cap(cap).algorithm(algorithm).certificate(true);
        let split = partition(&weights, &options).unwrap();
        let certificate = split.certificate().unwrap();
        let verdict = verify(&weights, &certificate.to_string().parse().unwrap()).unwrap();
        let (of_parts, (fewest, reason)) =
            (verdict.of_parts().unwrap(), certificate.parts_bound().unwrap());
        assert_eq!(certificate.cap(), Some(cap.to_string()));
        assert_eq!(split.parts_bound(), Some(fewest as usize));
        assert!(of_parts.is_bound_checked(), "{weights:?} {certificate}");
        assert_eq!(of_parts.claims_optimum() && verdict.claims_optimum(), split.is_optimal());
        priced += usize::from(reason == "prices");
    }
    assert!(priced >= 3, "{priced}");
}
