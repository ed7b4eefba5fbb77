//! Rows that hold the sum of others, and so are no items.

use std::collections::{HashMap, HashSet};

use npp_core::{BigUint, Numbers};

use crate::input::columns::Cells;
use crate::input::fault::quoted;
use crate::{Names, counted, decimal_text};

/// A total of decimals may be off by one part in this many, as a spreadsheet adds in floats.
const TOTAL_TOLERANCE: u64 = 1_000_000_000_000;

/// `du -h` rounds each size up, so a folder can seem smaller than its contents by one part in this many.
const ROUNDING_RATIO: u8 = 8;

pub(super) fn warn_of_unnamed_total(cells: &mut Cells, numbers: &Numbers) {
    let is_unnamed =
        |last: &usize| cells.names.as_ref().is_some_and(|names| names.get(*last).is_empty());
    if let Some(last) = cells.len().checked_sub(1).filter(is_unnamed)
        && numbers.get(last) == numbers.sum_where(|item| item != last)
    {
        cells.notes.push(format!(
            "warning: {} has no name, and is the sum of the others. It is read as an item",
            cells.place(last)
        ));
    }
}

/// The last labelled row that is the sum of all the others.
pub(super) fn total_row(cells: &mut Cells, (numbers, decimals): &(Numbers, u16)) -> Option<usize> {
    let all = (!cells.totals.is_empty()).then(|| numbers.sum_where(|_| true))?;
    let is_sum = |&item: &usize| {
        let (total, others) = (numbers.get(item), &all - numbers.get(item));
        let error = (&total).max(&others) - (&total).min(&others);
        cells.len() > 1
            && (total == others
                || cells.has_hidden_rows && total > others
                || *decimals > 0 && error * TOTAL_TOLERANCE <= total)
    };
    let found = cells.totals.iter().copied().rfind(is_sum);
    if let Some(item) = found {
        cells.notes.push(format!("skipped {}: it is the total of the others", cells.place(item)));
    }
    if let Some(&item) = cells.totals.iter().rfind(|&&item| Some(item) != found) {
        let others = decimal_text(&(&all - numbers.get(item)), *decimals);
        cells.notes.push(format!("warning: {} looks like a total, but the others add up to {others}. It is read as an item", cells.place(item)));
    }
    found
}

/// In a listing from `du`: the folders that hold other entries, and the line that `-c` adds.
pub(super) fn containers(cells: &mut Cells, numbers: &Numbers) -> Vec<usize> {
    let has_dot =
        |names: &Names| [names.iter().next(), names.iter().next_back()].contains(&Some("."));
    let Some(names) = cells.names.as_ref().filter(|names| cells.is_of_paths || has_dot(names))
    else {
        return Vec::new();
    };
    let places = possible_containers(names);
    if places.is_empty() {
        return Vec::new();
    }
    let (mut held, mut outermost) = (HashMap::<usize, BigUint>::new(), BigUint::ZERO);
    let total = places.get("total").copied();
    for (item, name) in names.iter().enumerate().filter(|&(item, _)| Some(item) != total) {
        let mut folders =
            name.trim_end_matches('/').rmatch_indices('/').map(|(end, _)| &name[..end]);
        // `du -s * .` names the contents without their folder.
        let here = places.get(".").filter(|_| !name.starts_with(['.', '/']));
        let folder = folders.find_map(|folder| places.get(folder)).or(here);
        *folder.map_or(&mut outermost, |&folder| held.entry(folder).or_default()) +=
            numbers.get(item);
    }
    let is_near = |a: &BigUint, b: &BigUint| a + a / ROUNDING_RATIO >= *b;
    let mut found: Vec<_> = held
        .into_iter()
        .filter(|(folder, held)| is_near(&numbers.get(*folder), held))
        .map(|held| held.0)
        .collect();
    found.sort_unstable();
    if let Some(&last) = found.last() {
        let more = if found.len() > 1 {
            format!(" and {}", counted(found.len() - 1, "more folder"))
        } else {
            String::new()
        };
        cells.notes.push(format!("skipped {}{more}: its size includes other entries. Whatever else is in it is in no part", quoted(names.get(last))));
    }
    let is_sum = |&total: &usize| {
        is_near(&numbers.get(total), &outermost) && is_near(&outermost, &numbers.get(total))
    };
    if let Some(total) = total.filter(|&total| total > 0 && total + 1 == cells.len()).filter(is_sum)
    {
        cells.notes.push(format!("skipped {}: it is the total of the others", cells.place(total)));
        found.push(total);
    }
    found
}

/// The names that begin other paths, and `.` and `total`, with their positions. Most listings have few folders,
/// so it looks up only the names that are as long as one.
fn possible_containers(names: &Names) -> HashMap<&str, usize> {
    let (mut folders, mut previous) = (HashSet::from([".", "total"]), None);
    for name in names.iter() {
        let folder = name
            .trim_end_matches('/')
            .as_bytes()
            .iter()
            .rposition(|&byte| byte == b'/')
            .map(|end| &name[..end]);
        if folder != std::mem::replace(&mut previous, folder) {
            let mut around =
                std::iter::successors(folder, |folder| Some(folder.rsplit_once('/')?.0));
            // The folders around a known one are known too.
            around.all(|folder| folders.insert(folder));
        }
    }
    let lengths = folders.iter().fold(0u128, |lengths, folder| lengths | 1 << (folder.len() % 128));
    let paths = names.iter().map(|name| name.trim_end_matches('/')).zip(0..);
    paths
        .filter(|(path, _)| lengths >> (path.len() % 128) & 1 == 1 && folders.contains(path))
        .collect()
}
