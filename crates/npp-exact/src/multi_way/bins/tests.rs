//! Each method alone, against every packing.

use npp_core::Stream;

use super::*;

/// Weights of one of several shapes and widths, and a cap that is near the mean of a few parts.
fn random_case(stream: &mut Stream) -> (Instance, u64) {
    let (items, top) = (3 + stream.below(9), [9, 700, 1 << 20, 1 << 58][stream.below(4)]);
    let least = top / 3 * stream.below(3) as u64;
    let weights: Vec<_> = (0..items).map(|_| least + stream.word() % top).collect();
    let mean = weights.iter().sum::<u64>() / (2 + stream.below(items / 2)) as u64;
    let cap = (mean + stream.word() % (1 + top / 8)).max(*weights.iter().max().unwrap());
    (Instance::new("", weights).unwrap(), cap)
}

/// For each set of items, the fewest bins and then the least in the last one.
fn fewest_by_subsets(instance: &Instance, cap: u64) -> usize {
    let weights: Vec<u64> =
        instance.numbers().to_vec().iter().map(|weight| weight.try_into().unwrap()).collect();
    let mut best = vec![(1, 0)];
    for set in 1..1usize << weights.len() {
        let with_last = |item: usize| match best[set ^ 1 << item] {
            (bins, load) if load + weights[item] <= cap => (bins, load + weights[item]),
            (bins, _) => (bins + 1, weights[item]),
        };
        let members = (0..weights.len()).filter(|item| set >> item & 1 == 1);
        best.push(members.map(with_last).min().unwrap());
    }
    best[best.len() - 1].0
}

type Wide = ruint::Uint<128, 2>;

/// Of the cases that the start leaves open, how often the method finds fewer bins, and how often it raises the bound.
fn gains(method: fn(&mut Run, &mut Best<Wide>) -> Result<(), Stop>) -> [usize; 2] {
    let (mut stream, mut gains) = (Stream::keyed(&[b"bins"]), [0; 2]);
    for _ in 0..1500 {
        let (instance, cap) = random_case(&mut stream);
        let (limits, fewest) = (Limits::default(), fewest_by_subsets(&instance, cap));
        let mut best = Best::<Wide>::new(&instance, &cap.into(), &limits);
        let (bins, bound) = (best.bins, best.bound);
        if bound < bins {
            Run::conduct(&instance, "", 1, &limits, |run| method(run, &mut best)).ok();
        }
        let packing = best.finish(0, Stop::Finished);
        assert!((packing.parts_bound..=packing.parts).contains(&fewest), "{instance:?} {cap}");
        gains[0] += usize::from(packing.parts < bins);
        gains[1] += usize::from(packing.parts_bound > bound);
    }
    gains
}

#[test]
fn filling_keeps_to_the_cap() {
    let [packed, _] = gains(|run, best| filling::refill(run, best, 64));
    assert!(packed > 10, "{packed}");
}

#[test]
fn balancing_finds_packings_and_true_bounds() {
    let gains = gains(|run, best| Balancing::new().advance(run, best, 20_000));
    assert!(gains.iter().all(|&gain| gain > 20), "{gains:?}");
}

#[test]
fn rounding_up_finds_packings_and_rounding_down_true_bounds() {
    let up = gains(|run, best| Rounding::new(Direction::Up).advance(run, best, 20_000));
    let down = gains(|run, best| Rounding::new(Direction::Down).advance(run, best, 20_000));
    assert!(up[0] > 10 && down[1] > 10 && up[1] + down[0] == 0, "{up:?} {down:?}");
}

#[test]
fn all_methods_together_prove_the_fewest_bins() {
    let mut stream = Stream::keyed(&[b"together"]);
    for seed in 0..500 {
        let (instance, cap) = random_case(&mut stream);
        let packing = npp_exact::fewest_parts(&instance, &cap.into(), seed, &Limits::default());
        let fewest = fewest_by_subsets(&instance, cap);
        assert_eq!((packing.parts, packing.parts_bound), (fewest, fewest), "{instance:?} {cap}");
    }
}
