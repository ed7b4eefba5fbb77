//! The invariants of the elite set and of a path.

use npp_core::{Instance, Limits, Solution, Stream};

use super::*;

const ITEMS: usize = 20;

/// Runs a body as a heuristic, to its end, on numbers too wide for a perfect partition.
macro_rules! probe {
    (|$search:ident| $body:block) => {
        struct Probe;
        impl Heuristic for Probe {
            fn search(&self, $search: &mut impl Search) -> Result<(), Stop> {
                $body
                Ok(())
            }
        }
        let mut stream = Stream::keyed(&[]);
        let instance = Instance::new("", (0..ITEMS).map(|_| stream.word() >> 14)).unwrap();
        let probe = Definition::new("probe", "", &[], |_| Ok(Box::new(Probe))).configure("").unwrap();
        assert_eq!(probe.run(&instance, 1, &Limits::default()).unwrap().stop(), Stop::Finished);
    };
}

fn values(members: &[impl Solution]) -> Vec<u64> {
    members.iter().map(Solution::value).collect()
}

#[test]
fn the_elite_stays_diverse_and_follows_the_replacement_rule() {
    probe!(|search| {
        for _ in 0..50 {
            let mut elite = Elite::new(5, 20, ITEMS);
            let mut newcomer = search.random_start()?;
            for _ in 0..200 {
                Level::TwoFlips.perturb(search, &mut newcomer)?;
                let mut expected = values(elite.members());
                let close: Vec<_> = (0..expected.len())
                    .filter(|&m| search.distance(&elite.members()[m], &newcomer) < 4)
                    .collect();
                match close[..] {
                    [] if expected.len() < 5 => expected.push(newcomer.value()),
                    [] => {
                        let worst = expected.iter_mut().max().unwrap();
                        *worst = newcomer.value().min(*worst);
                    }
                    [member] => expected[member] = expected[member].min(newcomer.value()),
                    _ => {}
                }
                elite.offer(search, &newcomer);
                assert_eq!(values(elite.members()), expected);
                for (place, member) in elite.members().iter().enumerate() {
                    assert!(
                        elite.members()[..place]
                            .iter()
                            .all(|other| search.distance(member, other) >= 4)
                    );
                }
            }
        }
    });
}

#[test]
fn a_path_ends_at_its_target_holds_the_frozen_position_and_gives_its_best() {
    probe!(|search| {
        let mut undone_when_free = 0;
        for freeze in [true, false].repeat(100) {
            let (member, target) = (search.random_start()?, search.random_start()?);
            let mut relinker = Relinker::new(&target, freeze);
            relinker.walker.clone_from(&member);
            search.align(&mut relinker.walker, &target);
            let mut seen = vec![member.value(), target.value()];
            while let Some(copied) = relinker.step(search)? {
                let held = relinker.explorer.part(copied) == target.part(copied);
                assert!(held || !freeze);
                undone_when_free += usize::from(!held);
                seen.extend([relinker.walker.value(), relinker.explorer.value()]);
            }
            assert_eq!(seen.len(), 2 + 2 * search.distance(&member, &target));
            assert!((0..ITEMS).all(|item| relinker.walker.part(item) == target.part(item)));
            let mut best = target.clone();
            relinker.relink(search, &[member], &mut best)?;
            assert_eq!(Some(best.value()), seen.into_iter().min());
        }
        assert!(undone_when_free > 0);
    });
}
