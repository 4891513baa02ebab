//! MIPLIB's pre-pack models, read back into the instances that they were made from.
//!
//! They are the linearised model with columns named `u(item,store)`, `o(item,store)`, `t(pack,capacity)` and so on.
//! Every row and column must be of a kind that the model has, and in the right number.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use flate2::read::MultiGzDecoder;
use prepack_race::Decimal;
use prepack_retail::limits;

use crate::error::Result;
use crate::io::numbers::{Amount, Count};
use crate::io::source::Source;
use crate::schema::{WireInstance, WireItem, WireStore};

const LETTERS: &str = "oqtuvwxy";

#[derive(Default)]
struct Row {
    sense: char,
    /// A bit for each letter among its columns.
    letters: u8,
    right_side: f64,
}

#[derive(Default)]
struct Column {
    letter: char,
    indices: Vec<usize>,
    cost: f64,
    most: Option<f64>,
    /// Kept for the few columns that carry the instance's figures.
    entries: Vec<(usize, f64)>,
}

#[derive(Default)]
struct Mps<'a> {
    name: &'a str,
    row_numbers: HashMap<&'a str, usize>,
    rows: Vec<Row>,
    columns: HashMap<&'a str, Column>,
}

type Parsed<T> = std::result::Result<T, String>;

pub(crate) fn read(source: &Source) -> Result<WireInstance> {
    let unpacked = source
        .bytes
        .starts_with(&[0x1f, 0x8b])
        .then(|| Source::read(&source.path, MultiGzDecoder::new(&source.bytes[..])));
    let unpacked = unpacked.transpose()?;
    let text = unpacked.as_ref().unwrap_or(source).text()?;
    let refuse = |cause: String| {
        source.error(format!("not one of MIPLIB's prepack models, the only MPS that can be read: {cause}"))
    };
    parse(&text).and_then(|mps| mps.instance()).map_err(refuse)
}

fn parse(text: &str) -> Parsed<Mps<'_>> {
    let (mut mps, mut section) = (Mps::default(), "");
    let mut fields = Vec::new();
    for (index, line) in text.lines().enumerate().filter(|(_, line)| !line.starts_with('*') && !line.trim().is_empty())
    {
        fields.clear();
        fields.extend(line.split_ascii_whitespace());
        match (line.starts_with([' ', '\t']), fields.as_slice()) {
            (false, ["NAME", name @ ..]) => mps.name = name.first().unwrap_or(&""),
            (false, ["ENDATA"]) => return Ok(mps),
            (false, [known @ ("ROWS" | "COLUMNS" | "RHS" | "BOUNDS")]) => section = known,
            (true, _) => mps.add(section, &fields).map_err(|cause| format!("line {}: {cause}", index + 1))?,
            (false, _) => {
                return Err(format!(
                    "line {}: the section {:?} is not expected",
                    index + 1,
                    line.chars().take(40).collect::<String>()
                ));
            }
        }
    }
    Err("it ends before ENDATA".to_owned())
}

fn number(text: &str) -> Parsed<f64> {
    text.parse().map_err(|_| format!("{text:?} is not a number"))
}

impl<'a> Mps<'a> {
    fn add(&mut self, section: &str, fields: &[&'a str]) -> Parsed<()> {
        match (section, fields) {
            ("ROWS", [sense, name]) => {
                self.row_numbers.insert(name, self.rows.len());
                self.rows.push(Row { sense: sense.chars().next().unwrap_or('?'), ..Row::default() });
            }
            ("COLUMNS", [_, "'MARKER'", _]) => {}
            ("COLUMNS" | "RHS", [name, pairs @ ..]) if pairs.len() % 2 == 0 => {
                for pair in pairs.chunks(2) {
                    let (row, value) = (
                        *self.row_numbers.get(pair[0]).ok_or_else(|| format!("there is no row {:?}", pair[0]))?,
                        number(pair[1])?,
                    );
                    if section == "RHS" { self.rows[row].right_side = value } else { self.add_entry(name, row, value)? }
                }
            }
            ("BOUNDS", [kind, _, name, value @ ..]) => {
                let value = value.first().map(|value| number(value)).transpose()?;
                let column = self.columns.get_mut(name).ok_or_else(|| format!("there is no column {name:?}"))?;
                match (*kind, column.letter, value) {
                    ("UP" | "UI", 'o' | 'y' | 't' | 'v', _) | ("FX", 'o', Some(0.0)) => column.most = value,
                    ("LI" | "LO", _, Some(0.0)) | ("FR", 'x' | 'q', _) | ("BV", 't' | 'v', _) => {}
                    _ => return Err(format!("the {kind} bound on {name} is not part of the model")),
                }
            }
            _ => return Err("this line is not understood".to_owned()),
        }
        Ok(())
    }

    fn add_entry(&mut self, name: &'a str, row: usize, value: f64) -> Parsed<()> {
        let column = self.columns.entry(name).or_insert_with(|| {
            let (letter, indices) = name.strip_suffix(')').and_then(|name| name.split_once('(')).unwrap_or_default();
            let indices = indices.split(',').map(str::parse).collect::<std::result::Result<_, _>>().unwrap_or_default();
            Column { letter: letter.parse().unwrap_or('?'), indices, ..Column::default() }
        });
        let bit = LETTERS.find(column.letter).filter(|_| column.indices.len() >= 2);
        self.rows[row].letters |= 1 << bit.ok_or_else(|| format!("the column {name:?} is not one of the model's"))?;
        match (self.rows[row].sense, column.letter) {
            ('N', _) => column.cost = value,
            (_, 'u' | 't') => column.entries.push((row, value)),
            _ => {}
        }
        Ok(())
    }

    fn of(&self, letter: char) -> BTreeMap<(usize, usize), &Column> {
        let chosen = self.columns.values().filter(|column| column.letter == letter);
        chosen.map(|column| ((column.indices[0], column.indices[1]), column)).collect()
    }

    /// The numbers of items, stores and packs, if the rows are those of the model of that size.
    fn shape(&self) -> Parsed<(usize, usize, usize)> {
        let (&(items, stores), _) = self.of('u').last_key_value().ok_or("it has no shortage columns u(item,store)")?;
        let packs = self.of('t').last_key_value().map_or(0, |(key, _)| key.0);
        if items > limits::ITEMS
            || stores > limits::STORES
            || packs > limits::PACK_TYPES
            || items * stores != self.of('u').len()
        {
            return Err("its columns are not numbered as the model's are".to_owned());
        }
        let mut kinds: BTreeMap<(char, String), usize> = BTreeMap::new();
        for row in &self.rows {
            let letters =
                LETTERS.char_indices().filter(|(bit, _)| row.letters >> bit & 1 == 1).map(|(_, letter)| letter);
            *kinds.entry((row.sense, letters.collect())).or_default() += 1;
        }
        let products = self.columns.values().filter(|column| column.letter == 'w').count();
        kinds
            .remove(&('G', "ou".to_owned()))
            .filter(|&cuts| cuts > stores)
            .map_or(Ok(()), |_| Err("it has too many parity cuts"))?;
        let expected = [
            ('N', "ou", 1),
            ('E', "oqu", items * stores),
            ('E', "ty", packs),
            ('E', "t", packs),
            ('E', "vx", packs * stores),
            ('E', "qw", packs * items * stores),
            ('L', "vw", products),
            ('L', "wy", products),
            ('G', "vwy", products),
        ];
        let matches = kinds == expected.map(|(sense, letters, count)| ((sense, letters.to_owned()), count)).into();
        matches
            .then_some((items, stores, packs))
            .ok_or_else(|| "its rows are not those of the linearised model".to_owned())
    }

    fn instance(&self) -> Parsed<WireInstance> {
        let (items, stores, packs) = self.shape()?;
        let (shortages, excesses) = (self.of('u'), self.of('o'));
        let amount = |value: f64| Decimal::try_from(value).map(Amount).map_err(|error| error.to_string());
        let cost = |columns: &BTreeMap<_, &Column>| {
            let first = columns.values().next().map_or(0.0, |column| column.cost);
            columns
                .values()
                .all(|column| column.cost == first)
                .then(|| amount(first))
                .ok_or("its costs differ by store or item")?
        };
        let sizes = self.of('t').into_values().flat_map(|column| &column.entries).filter(|entry| entry.1 < 0.0);
        let capacities: BTreeSet<u32> =
            sizes.map(|entry| Count::of(-entry.1).map(|count| count.0)).collect::<Parsed<_>>()?;

        let cell = |item: usize, store: usize| -> Parsed<(Amount, Option<Amount>)> {
            let (shortage, excess) =
                shortages.get(&(item, store)).zip(excesses.get(&(item, store))).ok_or("a column is missing")?;
            let balance = shortage.entries.iter().find(|&&(row, factor)| self.rows[row].sense == 'E' && factor == 1.0);
            Ok((
                amount(self.rows[balance.ok_or("a demand row is missing")?.0].right_side)?,
                excess.most.map(amount).transpose()?,
            ))
        };
        let store = |store: usize| {
            let (demand, limits) = (1..=items).map(|item| cell(item, store)).collect::<Parsed<(Vec<_>, Vec<_>)>>()?;
            Ok(WireStore {
                name: format!("store-{store}"),
                demand,
                overstock_limit: Some(limits),
                ..WireStore::default()
            })
        };
        let mut stores: Vec<WireStore> = (1..=stores).map(store).collect::<Parsed<_>>()?;
        let cells = stores.iter().flat_map(|store| store.demand.iter().zip(store.overstock_limit.iter().flatten()));
        let ships_unasked =
            cells.into_iter().any(|(demand, limit)| *demand == Amount::default() && *limit != Some(Amount::default()));
        let usual = stores.first().and_then(|store| store.overstock_limit.clone()).unwrap_or_default();
        stores.iter_mut().for_each(|store| drop(store.overstock_limit.take_if(|limits| *limits == usual)));
        let item = |(index, overstock_limit)| WireItem {
            name: format!("item-{}", index + 1),
            overstock_limit,
            ..WireItem::default()
        };
        Ok(WireInstance {
            name: Some(self.name.to_owned()).filter(|name| !name.is_empty()),
            max_pack_types: Some(Count(packs as u32)),
            capacities: Some(capacities.into_iter().map(Count).collect()),
            understock_cost: Some(cost(&shortages)?),
            overstock_cost: Some(cost(&excesses)?),
            ship_without_demand: ships_unasked.then_some(true),
            items: Some(usual.into_iter().enumerate().map(item).collect()),
            stores: Some(stores),
            ..WireInstance::default()
        })
    }
}
