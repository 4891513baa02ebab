//! Some of a request's options as typed fields, for the jobs that take an instance's file by itself.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use prepack_race::Decimal;
use prepack_retail::Uncertainty;
use serde_json::{Value, json};

use super::table::{DEMAND, find};
use super::values::Request;
use crate::error::Result;
use crate::io::numbers::Amount;
use crate::io::sheet::SheetOptions;
use crate::io::source::Source;
use crate::schema::ProblemKind;
use crate::schema::{WireTotal, WireUncertainty};

/// How to read an instance. A setting here overrides the settings file, which overrides the instance.
///
/// It gains no more fields: [`set`](Self::set) takes every option by name, and so does a [`Request`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The problem family, if it is not to be recognised from the file.
    pub problem: Option<ProblemKind>,
    /// A TOML or JSON file of settings and business rules.
    pub settings: Option<PathBuf>,
    /// The sizes that a pack may have.
    pub capacities: Option<Vec<u32>>,
    /// The most pack types.
    pub max_pack_types: Option<u32>,
    /// The cost of a unit short.
    pub understock_cost: Option<Decimal>,
    /// The cost of a unit over.
    pub overstock_cost: Option<Decimal>,
    /// The most that a store may get above its demand for any item; replaces every limit in the file.
    pub overstock_limit: Option<Decimal>,
    /// The cost of each pack shipped.
    pub handling_cost: Option<Decimal>,
    /// The cost of each pack type used.
    pub pack_type_cost: Option<Decimal>,
    /// Allow single units, at this cost each.
    pub loose_cost: Option<Decimal>,
    /// The most pack types that one store may get.
    pub max_types_per_store: Option<u32>,
    /// Whether a pack may mix colours.
    pub mix_groups: Option<bool>,
    /// How to read a spreadsheet.
    pub sheet: SheetOptions,
    /// A suitcase's width.
    pub width: Option<u32>,
    /// A suitcase's height.
    pub height: Option<u32>,
    /// The most that a suitcase's items may weigh.
    pub weight_limit: Option<Decimal>,
    /// A file of cargo containers, in place of the instance's own or the six standard ones.
    pub containers: Option<PathBuf>,
    /// Centres a cargo load's balance window on half of its container's length, not on the middle of its floor.
    pub centre_on_length: bool,
    /// Whether a store may take items that it did not ask for.
    pub ship_without_demand: Option<bool>,
    /// A sheet that gives each SKU or barcode its style, colour and size.
    pub item_list: Option<PathBuf>,
    /// A sheet of stock by store and item, which is netted off the demand.
    pub stock: Option<PathBuf>,
    /// A plan or a sheet of packs, which replace the instance's fixed ones.
    pub packs: Option<PathBuf>,
    /// Makes each demand the mean of a draw.
    pub uncertainty: Option<Uncertainty>,
    /// The fewest units to ship in all. This and the next replace the instance's `total_units` together.
    pub min_total_units: Option<u64>,
    /// The most units to ship in all.
    pub max_total_units: Option<u64>,
    /// The most packs of one type that a store may get.
    pub max_copies: Option<u32>,
    /// Whatever has no field.
    rest: Request,
    attached: BTreeMap<String, Source>,
}

/// A field, as its option's value. It is null if it has none.
trait Field {
    fn get(&self) -> Value;
    fn put(&mut self, value: &Value);
}

macro_rules! fields_as {
    ($($type:ty: $wire:ty, $to:expr, $from:expr;)+) => {$(
        impl Field for $type {
            fn get(&self) -> Value {
                json!(self.clone().map($to))
            }

            fn put(&mut self, value: &Value) {
                *self = serde_json::from_value::<$wire>(value.clone()).ok().and_then($from);
            }
        }
    )+};
}

fields_as! {
    Option<u32>: u32, u32::from, Some;
    Option<bool>: bool, bool::from, Some;
    Option<Vec<u32>>: Vec<u32>, Vec::from, Some;
    Option<ProblemKind>: ProblemKind, ProblemKind::from, Some;
    Option<Decimal>: Amount, Amount, |amount| Some(amount.0);
    Option<Uncertainty>: WireUncertainty, WireUncertainty::from, |wire| wire.try_into().ok();
}

macro_rules! by_name {
    ($options:ident: $($field:ident),+) => { vec![$((stringify!($field), &mut $options.$field as _)),+] };
}

impl ReadOptions {
    /// The files that it names, which no output may overwrite.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        let named = [&self.settings, &self.containers, &self.item_list, &self.stock, &self.packs];
        let unnamed = self.rest.paths().filter(move |path| !named.iter().any(|field| field.as_deref() == Some(path)));
        named.into_iter().flat_map(Option::as_deref).chain(unnamed)
    }

    /// Gives `settings`, `item_list`, `stock`, `packs` or `containers` a file that is in memory, such as an upload.
    pub fn attach(&mut self, option: &str, source: Source) -> Result<()> {
        match self.files().into_iter().find(|file| file.0 == option) {
            Some((_, path)) => *path = Some(source.path.clone()),
            None => return self.rest.attach(option, source),
        }
        self.attached.insert(option.to_owned(), source);
        Ok(())
    }

    /// Sets an option as [`Request::set`] does.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let spec = find(name)?;
        if let Some((_, path)) = self.files().into_iter().find(|file| file.0 == spec.name) {
            *path = Some(value.into());
            return Ok(());
        }
        self.rest.set(name, value)?;
        let value: Value = self.rest.value(spec.name).unwrap_or_default();
        let mut sheet = json!(self.sheet);
        if let Some((_, field)) = self.fields().into_iter().find(|field| field.0 == spec.name) {
            field.put(&value);
            if field.get().is_null() {
                return Ok(());
            }
        } else if spec.file == Some(DEMAND) {
            sheet[spec.name] = value;
            self.sheet = serde_json::from_value(sheet).expect("each reading option is a field of that type");
        } else if spec.name == "total_units" {
            [self.min_total_units, self.max_total_units] = ["min", "max"].map(|end| value[end].as_u64());
            if value.is_null() {
                return Ok(());
            }
        } else if spec.name == "centre_on_length" {
            self.centre_on_length = value == true;
        } else {
            return Ok(());
        }
        self.rest.unset(name)
    }

    fn files(&mut self) -> Vec<(&'static str, &mut Option<PathBuf>)> {
        by_name!(self: item_list, stock, packs, containers, settings)
    }

    fn fields(&mut self) -> Vec<(&'static str, &mut dyn Field)> {
        by_name!(self: problem, capacities, max_pack_types, understock_cost, overstock_cost, overstock_limit,
            handling_cost, pack_type_cost, loose_cost, max_types_per_store, max_copies, mix_groups,
            ship_without_demand, uncertainty, width, height, weight_limit)
    }

    pub(crate) fn request_for(&self, demand: &Source) -> Result<Request> {
        let mut request = self.request()?;
        request.attach(DEMAND, demand.clone()).map(|()| request)
    }

    /// The request that it stands for, with its settings file read.
    pub(crate) fn request(&self) -> Result<Request> {
        let (mut copy, mut request) = (self.clone(), self.rest.clone());
        let Value::Object(sheet) = json!(self.sheet) else { unreachable!("it is a struct") };
        let switches = sheet.into_iter().chain([("centre_on_length".to_owned(), self.centre_on_length.into())]);
        let given = switches.filter(|(_, value)| *value != false && *value != json!([]));
        let total = ("total_units".to_owned(), json!(WireTotal::of(self.min_total_units, self.max_total_units)));
        let fields = copy.fields().into_iter().map(|(name, field)| (name.to_owned(), field.get()));
        for (name, value) in fields.chain(given).chain([total]).filter(|(_, value)| !value.is_null()) {
            request.set(&name, &value.as_str().map_or_else(|| value.to_string(), str::to_owned))?;
        }
        for (name, path) in copy.files().into_iter().filter_map(|(name, path)| Some((name, path.take()?))) {
            match self.attached.get(name).filter(|source| source.path == path) {
                Some(source) => request.attach(name, source.clone())?,
                None => request.set_path(name, path)?,
            }
        }
        Ok(request)
    }
}

impl From<Request> for ReadOptions {
    fn from(request: Request) -> Self {
        Self { rest: request, ..Self::default() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_option_that_is_set_by_name_shows_in_its_field_and_reaches_the_request() {
        let mut options = ReadOptions::default();
        let given = [
            ("capacities", "4, 6-8"),
            ("total-units", "-90"),
            ("ignore_columns", r#"["a,b"]"#),
            ("uncertainty", "negative-binomial:2"),
            ("stock.sheet", "Counts"),
            ("max_copies", "none"),
        ];
        given.iter().for_each(|(name, value)| options.set(name, value).unwrap());
        assert_eq!(options.capacities, Some(vec![4, 6, 7, 8]));
        assert_eq!((options.min_total_units, options.max_total_units), (None, Some(90)));
        assert_eq!(options.sheet.ignore_columns, ["a,b"]);
        assert_eq!(options.uncertainty, Some(Uncertainty::NegativeBinomial(2.into())));
        let request = options.request().unwrap();
        given.iter().for_each(|(name, value)| assert_eq!(request.get(name).as_deref(), Some(*value)));
    }

    #[test]
    fn a_refusal_names_the_option() {
        let refusal = |name, value| ReadOptions::default().set(name, value).unwrap_err().to_string();
        assert!(refusal("capacity", "4").contains("did you mean `capacities`"));
        assert_eq!(refusal("understock_cost", "-1"), "understock_cost: -1 is negative");
    }
}
