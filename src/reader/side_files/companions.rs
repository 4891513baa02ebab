//! The item list and the stock that go with the demand.

use super::matching::Matcher;
use super::stock::net_off;
use crate::error::{Error, FileOutline, Form, Note, Notes, Result};
use crate::io::source::Source;
use crate::reader::adding::counts::{Counts, Parts};
use crate::reader::adding::read::{Reading, count};
use crate::reader::item_list::ItemList;
use crate::reader::words::labels::{Label, Wanted};
use crate::reader::words::sizes::Size;
use crate::request::{DEMAND, Request};
use crate::schema::{WireInstance, WireStore};

/// What tells the demand's file from another, and so is never tried on the stock.
const NEVER_FOLLOWED: [&str; 4] = ["sheet", "encoding", "style", "quantity_column"];

#[derive(Default)]
pub(crate) struct Companions {
    pub list: Option<ItemList>,
    stock: Option<(Counts, Source)>,
}

impl Companions {
    pub fn without_stock(request: &Request, notes: &mut Notes) -> Result<Self> {
        let read = |source: Source| {
            request.read_file("item_list", &source, notes, |request, notes| {
                ItemList::read(&source, &request.sheet_options("item_list"), notes)
            })
        };
        Ok(Self { list: request.open("item_list")?.map(read).transpose()?, stock: None })
    }

    /// `demand` is the file that has been read as that, if any has. With its `reading`, only the answers are offered
    /// under which the stock matches that.
    pub fn read_stock(
        &mut self,
        request: &Request,
        demand: Option<&Source>,
        reading: Option<&Reading>,
        notes: &mut Notes,
    ) -> Result<()> {
        let Some(source) = request.open("stock")? else { return Ok(()) };
        let demand =
            notes.outlines.get(DEMAND).filter(|_| demand.is_some_and(|file| file.bytes == source.bytes)).cloned();
        let by_codes = notes.outlines.get(DEMAND).map(|file| file.is_by_codes);
        let read = |wanted, request: &Request, notes: &mut Notes| {
            let counts = self.count_stock(&source, wanted, request, notes)?;
            require_other_figures(&source, &notes.outline, demand.as_ref())?;
            let matched = reading.map_or(Ok(()), |reading| require_match(&counts, reading));
            matched.map(|()| counts).map_err(|note| Error::from(note).of_file(&source.path))
        };
        // Items that go by codes are matched by those, and an instance does not say whether its own do.
        let ways = if by_codes == Some(true) {
            [Wanted::StockByCode, Wanted::Stock]
        } else {
            [Wanted::Stock, Wanted::StockByCode]
        };
        let counts = request.read_file("stock", &source, notes, |request, notes| {
            read(ways[0], request, notes).or_else(|error| {
                let mut own = Notes::default();
                let counts = if by_codes == Some(false) {
                    Err(error)
                } else {
                    read(ways[1], request, &mut own).map_err(|_| error)
                }?;
                *notes = own;
                Ok(counts)
            })
        })?;
        self.stock = Some((counts, source));
        Ok(())
    }

    /// Stock often comes from the same system as the demand, or in the same file. So unless it has been given columns
    /// of its own, the demand's are tried first.
    fn count_stock(&self, source: &Source, wanted: Wanted, request: &Request, notes: &mut Notes) -> Result<Counts> {
        let count = |options, notes: &mut Notes| count(source, &options, wanted, self.list.as_ref(), notes);
        let names_columns = |file: &str| {
            request.entries().any(|(spec, _)| spec.file == Some(file) && !NEVER_FOLLOWED.contains(&spec.bare_name()))
        };
        if names_columns(DEMAND) && !names_columns("stock") {
            let mut own = Notes::default();
            let are_stores = |counts: &Counts| {
                counts.stores.as_ref().is_none_or(|names| {
                    names.iter().any(|name| Size::parse(name).is_none() || name.parse::<u32>().is_ok())
                })
            };
            let alike = count(request.sheet_options_with("stock", |name| !NEVER_FOLLOWED.contains(&name)), &mut own);
            if let Some(counts) = alike.ok().filter(are_stores) {
                *notes = own;
                return Ok(counts);
            }
        }
        count(request.sheet_options("stock"), notes)
    }

    /// Gives the items their codes, unless those could be of several styles.
    pub fn add_codes(&self, wire: &mut WireInstance, style: Option<&str>) {
        let Some((items, list)) = wire.items.as_mut().zip(self.list.as_ref()) else { return };
        let (matcher, mut codes) = (Matcher::new(items, style), vec![Vec::new(); items.len()]);
        for labels in list.of_style(style).into_iter().map(|entry| &entry.labels) {
            let [style, colour, size, code] =
                [Label::Style, Label::Colour, Label::Size, Label::Code].map(|own| labels[own].as_deref().unwrap_or(""));
            matcher.find(Parts { style, colour, size }).into_iter().for_each(|item| codes[item].push((style, code)));
        }
        for (item, mut codes) in items.iter_mut().zip(codes) {
            codes.dedup();
            if codes.first().is_some_and(|first| codes.iter().all(|own| own.0 == first.0)) {
                item.code = Some(Vec::from_iter(codes.iter().map(|own| own.1)).join(", "));
            }
        }
    }

    /// Nets the stock off the demand, or makes it `on_hand` where that is uncertain.
    pub fn add_stock(&self, wire: &mut WireInstance, style: Option<&str>, notes: &mut Notes) -> Result<()> {
        let is_on_hand = wire.counts_stock_apart();
        let (Some(items), Some(stores)) = (&wire.items, &mut wire.stores) else { return Ok(()) };
        let Some((stock, source)) = &self.stock else { return Ok(()) };
        net_off(stock, stores, is_on_hand, &Matcher::new(items, style), notes).map_err(|note| {
            let mut error = Error::from(note).of_file(&source.path);
            error.note.place.file = Some("stock");
            error
        })
    }
}

/// Refuses stock that is not of the demand's stores and items at all.
fn require_match(stock: &Counts, reading: &Reading) -> std::result::Result<(), Note> {
    let (Some(items), Some(stores)) = (&reading.wire.items, &reading.wire.stores) else { return Ok(()) };
    let named = |store: &WireStore| WireStore { name: store.name.clone(), ..WireStore::default() };
    let (mut stores, matcher) =
        (stores.iter().map(named).collect::<Vec<_>>(), Matcher::new(items, reading.style.as_deref()));
    net_off(stock, &mut stores, false, &matcher, &mut Notes::default())
}

/// Refuses stock that was read from the same cells as the `demand`, which is given if it is of the same file.
pub(crate) fn require_other_figures(source: &Source, stock: &FileOutline, demand: Option<&FileOutline>) -> Result<()> {
    let counted = |outline: &FileOutline| (outline.sheet.clone(), outline.counted.clone());
    if demand.is_none_or(|demand| counted(demand) != counted(stock)) {
        return Ok(());
    }
    let error = source.error("these are the very figures that are read as the demand");
    let error = error.map(|note| note.naming(Form::Flag, ", so they cannot be the {stock} too"));
    let others = stock.sheets.iter().filter(|&name| Some(name) != stock.sheet.as_ref()).map(String::as_str);
    Err(match stock.sheets.len() {
        0 | 1 => error,
        _ => error
            .advise("choose another sheet with {sheet}")
            .or_choose_among("sheet", others, |name| format!("The stock is on the sheet {name:?}")),
    })
}
