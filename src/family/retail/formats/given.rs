//! Packs that come from another file: last season's plan, or a vendor's list.

use prepack_retail::{Definition, FixedPack, Instance};
use serde::Deserialize;

use crate::error::{Notes, Result};
use crate::io::json;
use crate::io::numbers::Count;
use crate::io::sheet::Sheet;
use crate::io::source::Source;
use crate::reader::{self, Companions};
use crate::request::Request;
use crate::schema::{WireFixedPack, WireItem};

#[derive(Deserialize)]
#[serde(expecting = "a plan")]
struct Packs {
    items: Option<Vec<String>>,
    packs: Vec<Vec<Count>>,
    pack_names: Option<Vec<String>>,
    cartons_left: Option<Vec<Option<Count>>>,
}

/// The packs of a plan or a sheet, over `items`.
pub(crate) fn fixed_packs(
    source: &Source,
    items: &[WireItem],
    style: Option<&str>,
    companions: &Companions,
    request: &Request,
    notes: &mut Notes,
) -> Result<Vec<WireFixedPack>> {
    if Sheet::is_spreadsheet(source) {
        return request.read_file("packs", source, notes, |request, notes| {
            reader::read_packs(source, items, style, companions, request.sheet_options("packs"), notes)
        });
    }
    read_packs(source, &items.iter().map(|item| item.name.as_str()).collect::<Vec<_>>())
}

/// The plan's packs, over `items`. Where the plan names its items, they are matched by name.
fn read_packs(source: &Source, items: &[&str]) -> Result<Vec<WireFixedPack>> {
    let Packs { items: names, packs, pack_names, cartons_left } = json::read(source)?;
    for (field, count) in
        [("pack_names", pack_names.as_ref().map(Vec::len)), ("cartons_left", cartons_left.as_ref().map(Vec::len))]
    {
        if let Some(count) = count.filter(|&count| count != packs.len()) {
            return Err(source.error(format!("{field} has {count} entries for {} packs", packs.len())));
        }
    }
    let width = names.as_ref().map_or(items.len(), Vec::len);
    let place = |column: usize| match &names {
        None => Some(column),
        Some(names) => items.iter().position(|&item| item == names[column]),
    };
    let translate = |(index, pack): (usize, Vec<Count>)| {
        if pack.len() != width {
            return Err(source.error(format!("packs[{index}] has {} entries for {width} items", pack.len())));
        }
        let mut units = vec![Count(0); items.len()];
        for (column, count) in pack.into_iter().enumerate().filter(|(_, count)| count.0 > 0) {
            let unknown = || {
                let name = names.as_ref().map_or("", |names| &names[column]);
                source.error(format!("pack P{} holds {name:?}, which is not among the instance's items", index + 1))
            };
            units[place(column).ok_or_else(unknown)?] = count;
        }
        let name = pack_names.as_ref().map_or_else(|| format!("P{}", index + 1), |names| names[index].clone());
        Ok(WireFixedPack { name, units, cost: None, available: cartons_left.as_ref().and_then(|all| all[index]) })
    };
    if packs.is_empty() {
        return Err(source.error("packs: there are none"));
    }
    packs.into_iter().enumerate().map(translate).collect()
}

/// The instance in which the plan's packs are the only ones.
pub(crate) fn with_packs_of(definition: &Definition, source: &Source) -> Result<Instance> {
    let packs = read_packs(source, &definition.items.iter().map(|item| item.name.as_str()).collect::<Vec<_>>())?;
    let packs: Vec<Vec<u32>> = packs.into_iter().map(|pack| Count::unwrap(pack.units)).collect();
    let given = |(index, (units, fixed)): (usize, (&Vec<u32>, Option<&FixedPack>))| {
        let mut pack = FixedPack::new(format!("P{}", index + 1), units.clone());
        (pack.cost, pack.available) = fixed.map_or((None, None), |fixed| (fixed.cost, fixed.available));
        pack
    };
    let mut restricted = definition.clone();
    restricted.fixed_packs = packs.iter().zip(definition.match_fixed_packs(&packs)).enumerate().map(given).collect();
    restricted.max_pack_types = packs.len();
    Instance::new(restricted).map_err(|error| source.error(error.to_string().replace("fixed_packs", "packs")))
}
