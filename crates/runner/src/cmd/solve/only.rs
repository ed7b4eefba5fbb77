//! `--only`: the items that exist now, with the weights that the file has for them.

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use npp_core::{BigUint, Instance, Numbers};
use npp_formats::{FileError, Input, Names, counted, decimal_text, read_text};

use crate::console::note;

/// The mean is rounded to this many decimals, or to as many as the weights have.
const MEAN_DECIMALS: u16 = 3;

/// Drops the items that are not listed, and adds the names that have no item.
pub(super) fn restrict(input: &mut Input, path: &Path) -> Result<()> {
    let names = input.names.as_ref().context("--only needs items with names; see --name-column")?;
    let (text, known) = (read_text(path)?, names.iter().collect::<HashSet<_>>());
    let lines = text.trim_start_matches('\u{feff}').lines().filter(|line| !line.trim().is_empty());
    let listed: Vec<_> = lines
        .map(|line| if known.contains(line) { line } else { line.trim() })
        .take(Instance::MAX_ITEMS + 1)
        .collect();
    ensure!(
        !listed.is_empty(),
        FileError::new(path, "--only takes a name on each line, and there is none")
    );
    let mut wanted: HashSet<_> = listed.iter().copied().collect();
    let kept: Vec<_> =
        (0..input.instance.items()).filter(|&item| wanted.contains(names.get(item))).collect();
    let new: Vec<_> =
        listed.into_iter().filter(|name| !known.contains(name) && wanted.remove(name)).collect();

    let old = &input.instance;
    // Where no name is known, any one weight gives equal counts.
    let (total, count) = match wanted.len() {
        0 => (BigUint::from(10u8).pow(old.decimals().into()), 1),
        names => (kept.iter().map(|&item| old.number(item)).sum(), names),
    };
    let (mean, more) =
        if new.is_empty() { (BigUint::ZERO, 0) } else { mean_of(&total, count, old.decimals()) };
    let scale = BigUint::from(10u8).pow(more.into());
    let numbers: Numbers = kept
        .iter()
        .map(|&item| old.number(item) * &scale)
        .chain(new.iter().map(|_| mean.clone()))
        .collect();
    let instance =
        Instance::from_numbers(old.name(), numbers).map_err(|cause| FileError::new(path, cause))?;

    let (shown, decimals) = (path.display(), old.decimals() + more);
    note(format_args!(
        "{shown}: dropped {} that it does not list",
        counted(old.items() - kept.len(), "item")
    ));
    note(format_args!(
        "{shown}: gave the mean, {}, to {} without a weight",
        decimal_text(&mean, decimals),
        counted(new.len(), "name")
    ));
    if kept.is_empty() {
        note(format_args!(
            "warning: none of its names has a weight; the weights are for names like {:?}",
            names.get(0)
        ));
    }
    let rebuilt = |old: &Names, added: &mut dyn Iterator<Item = &str>| {
        let mut list = Names::default();
        kept.iter().for_each(|&item| list.push(old.get(item)));
        added.for_each(|text| list.push(text));
        list
    };
    let names = rebuilt(names, &mut new.iter().copied());
    input.groups = input.groups.as_ref().map(|groups| rebuilt(groups, &mut new.iter().map(|_| "")));
    input.instance = instance.with_goal(old.goal()).with_decimals(decimals);
    input.names = Some(names);
    Ok(())
}

/// With the fewest further decimals that give it, and how many those are.
fn mean_of(total: &BigUint, count: usize, decimals: u16) -> (BigUint, u16) {
    let scaled = |more: u16| total * BigUint::from(10u8).pow(more.into());
    let most = MEAN_DECIMALS.saturating_sub(decimals);
    let more = (0..most).find(|&more| (scaled(more) % count).bits() == 0).unwrap_or(most);
    ((scaled(more) + count / 2) / count, more)
}
