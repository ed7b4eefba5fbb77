//! What calamine does not tell of a workbook: its unpacked size, what is hidden, and whether it was calculated.

use std::collections::HashSet;
use std::io::{BufReader, Cursor, Read};

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::unreadable;
use crate::input::columns::junit::attribute;
use crate::input::columns::table::MOST_COLUMNS;
use crate::input::fault::Fault;

const MOST_UNPACKED_BYTES: u64 = 512 << 20;
const CHUNK_BYTES: u64 = 1 << 16;
const HIDDEN: &[u8] = b"hidden";
/// Other archives, by a part that each has.
const OTHERS: [(&str, &str); 3] = [
    ("content.xml", "an OpenDocument file (.ods)"),
    ("xl/workbook.bin", "a binary workbook (.xlsb)"),
    ("Index/Document.iwa", "a file of Apple Numbers"),
];

pub(super) struct Archive<'a> {
    parts: ZipArchive<Cursor<&'a [u8]>>,
    /// The parts that have the word "hidden". The other sheets need no second reading.
    may_hide: HashSet<usize>,
}

#[derive(Default)]
pub(super) struct Hidden {
    /// Counted from 1.
    pub(super) rows: HashSet<u32>,
    pub(super) columns: Vec<bool>,
}

fn is_set(element: &BytesStart, key: &str) -> bool {
    matches!(attribute(element, key), Ok(Some(value)) if value == "1" || value == "true")
}

fn number(element: &BytesStart, key: &str) -> Option<u32> {
    attribute(element, key).ok()??.parse().ok()
}

impl<'a> Archive<'a> {
    /// Checks the size first as the archive declares it, which is quick; then as it is, since it may lie.
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self, Fault> {
        let too_large = || Fault::new("unpacked, the workbook is past the limit of 512 MiB");
        let mut parts = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
        if let Some((_, kind)) = OTHERS.iter().find(|other| parts.index_for_name(other.0).is_some())
        {
            return Err(Fault::new(format_args!(
                "this is {kind}, which is not read; save it as xlsx or CSV"
            )));
        }
        if parts.decompressed_size().is_some_and(|size| size > MOST_UNPACKED_BYTES.into()) {
            return Err(too_large());
        }
        let (mut left, mut may_hide, mut chunk) = (MOST_UNPACKED_BYTES, HashSet::new(), Vec::new());
        for index in 0..parts.len() {
            let mut part = parts.by_index(index).map_err(unreadable)?;
            while let size @ 1.. =
                part.by_ref().take(CHUNK_BYTES).read_to_end(&mut chunk).map_err(unreadable)?
            {
                left = left.checked_sub(size as u64).ok_or_else(too_large)?;
                may_hide.extend(memchr::memmem::find(&chunk, HIDDEN).map(|_| index));
                // The word may lie across two chunks.
                chunk.drain(..chunk.len().saturating_sub(HIDDEN.len()));
            }
        }
        Ok(Self { parts, may_hide })
    }

    /// Passes on each element of a part, with its name. A part that is missing has none.
    fn for_each_element(
        &mut self,
        path: &str,
        mut visit: impl FnMut(&str, &BytesStart),
    ) -> Result<(), Fault> {
        let Ok(part) = self.parts.by_name(path) else { return Ok(()) };
        let (mut reader, mut buffer) = (Reader::from_reader(BufReader::new(part)), Vec::new());
        loop {
            match reader.read_event_into(&mut buffer).map_err(unreadable)? {
                Event::Start(element) | Event::Empty(element) => {
                    visit(element.local_name().as_ref(), &element)
                }
                Event::Eof => return Ok(()),
                _ => {}
            }
            buffer.clear();
        }
    }

    /// Whether the program that wrote it has asked for all formulas to be calculated on opening.
    pub(super) fn is_uncalculated(&mut self) -> Result<bool, Fault> {
        let mut asks = false;
        self.for_each_element("xl/workbook.xml", |tag, element| {
            asks |= tag == "calcPr" && is_set(element, "fullCalcOnLoad")
        })?;
        Ok(asks)
    }

    fn path_of(&mut self, sheet: &str) -> Result<Option<String>, Fault> {
        let (mut id, mut target) = (None, None);
        self.for_each_element("xl/workbook.xml", |tag, element| {
            if tag == "sheet"
                && attribute(element, "name").is_ok_and(|name| name.as_deref() == Some(sheet))
            {
                let link = element
                    .attributes()
                    .flatten()
                    .find(|found| found.key.local_name().as_ref() == "id");
                id = link.map(|link| link.value.into_owned());
            }
        })?;
        self.for_each_element("xl/_rels/workbook.xml.rels", |_, element| {
            if id.is_some() && attribute(element, "Id").is_ok_and(|own| own == id) {
                target = attribute(element, "Target").ok().flatten();
            }
        })?;
        Ok(target
            .map(|target| target.strip_prefix('/').map_or(format!("xl/{target}"), str::to_owned)))
    }

    pub(super) fn hidden(&mut self, sheet: &str) -> Result<Hidden, Fault> {
        let (mut hidden, mut row) = (Hidden::default(), 0u32);
        let may_hide = |archive: &Self, path: &str| {
            archive
                .parts
                .index_for_name(path)
                .is_some_and(|index| archive.may_hide.contains(&index))
        };
        let Some(path) = self.path_of(sheet)?.filter(|path| may_hide(self, path)) else {
            return Ok(hidden);
        };
        hidden.columns = vec![false; MOST_COLUMNS];
        self.for_each_element(&path, |tag, element| match tag {
            "row" => {
                row = number(element, "r").unwrap_or(row.saturating_add(1));
                hidden.rows.extend(is_set(element, "hidden").then_some(row));
            }
            "col" if is_set(element, "hidden") => {
                let [first, last] = ["min", "max"]
                    .map(|key| (number(element, key).unwrap_or(0) as usize).min(MOST_COLUMNS));
                hidden
                    .columns
                    .get_mut(first.saturating_sub(1)..last)
                    .into_iter()
                    .for_each(|columns| columns.fill(true));
            }
            _ => {}
        })?;
        Ok(hidden)
    }
}
