//! [`ReadOptions`]: some of a request's options as typed fields, for the jobs that take an instance's file by itself.
//!
//! It is turned into a [`Request`] before anything is read.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use prepack_race::Decimal;
use prepack_retail::Uncertainty;
use serde_json::{Value, json};

use super::parse::text_of;
use super::spec::OptionSpec;
use super::table::{DEMAND, find};
use super::values::Request;
use crate::error::Result;
use crate::io::numbers::Amount;
use crate::io::sheet::SheetOptions;
use crate::io::source::Source;
use crate::schema::{ProblemKind, WireTotal, WireUncertainty};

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
    /// The fewest units to ship in all. With `max_total_units`, it replaces the instance's `total_units`.
    pub min_total_units: Option<u64>,
    /// The most units to ship in all.
    pub max_total_units: Option<u64>,
    /// The most packs of one type that a store may get.
    pub max_copies: Option<u32>,
    /// The options that have no field, and rules that were set to `none`, which a field cannot say.
    rest: Request,
    /// The contents of files in memory, by option. Each counts only while its option's field still has its path.
    attached: BTreeMap<String, Source>,
}

/// A typed field of [`ReadOptions`], seen as the JSON value of its option. `None` is null.
trait Field {
    fn get(&self) -> Value;
    fn put(&mut self, value: &Value);
}

/// Implements [`Field`] from lines of `field type: type in JSON, field to JSON, JSON to field;`.
macro_rules! implement_field {
    ($($type:ty: $wire:ty, $to_wire:expr, $from_wire:expr;)+) => {$(
        impl Field for $type {
            fn get(&self) -> Value {
                json!(self.clone().map($to_wire))
            }

            fn put(&mut self, value: &Value) {
                *self = serde_json::from_value::<$wire>(value.clone()).ok().and_then($from_wire);
            }
        }
    )+};
}

implement_field! {
    Option<u32>: u32, u32::from, Some;
    Option<bool>: bool, bool::from, Some;
    Option<Vec<u32>>: Vec<u32>, Vec::from, Some;
    Option<ProblemKind>: ProblemKind, ProblemKind::from, Some;
    Option<Decimal>: Amount, Amount, |Amount(decimal)| Some(decimal);
    Option<Uncertainty>: WireUncertainty, WireUncertainty::from, |wire| wire.try_into().ok();
}

/// A field of [`ReadOptions`], with the name that it shares with its option.
struct Named<'a, T: ?Sized> {
    name: &'static str,
    field: &'a mut T,
}

macro_rules! named_fields {
    ($options:ident: $($field:ident),+) => {
        vec![$(Named { name: stringify!($field), field: &mut $options.$field as _ }),+]
    };
}

fn field_named<'a, T: ?Sized>(fields: Vec<Named<'a, T>>, name: &str) -> Option<&'a mut T> {
    fields.into_iter().find(|named| named.name == name).map(|named| named.field)
}

impl ReadOptions {
    /// The files that the options name, which no output may overwrite.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        let fields = [&self.settings, &self.containers, &self.item_list, &self.stock, &self.packs];
        let others = self.rest.paths().filter(move |path| !fields.iter().any(|field| field.as_deref() == Some(path)));
        fields.into_iter().flat_map(Option::as_deref).chain(others)
    }

    /// Gives `settings`, `item_list`, `stock`, `packs` or `containers` a file that is in memory, such as an upload.
    pub fn attach(&mut self, option: &str, source: Source) -> Result<()> {
        let Some(path) = field_named(self.path_fields(), option) else { return self.rest.attach(option, source) };
        *path = Some(source.path.clone());
        self.attached.insert(option.to_owned(), source);
        Ok(())
    }

    /// Sets an option as [`Request::set`] does.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let spec = find(name)?;
        if let Some(path) = field_named(self.path_fields(), spec.name) {
            *path = Some(value.into());
            return Ok(());
        }
        // The request parses the text. The value then moves to its field, if it has one.
        self.rest.set(name, value)?;
        let parsed: Value = self.rest.value(spec.name).unwrap_or_default();
        if self.put_in_field(spec, parsed) {
            self.rest.unset(name)?;
        }
        Ok(())
    }

    /// Writes a parsed value to its option's field. Returns false if there is no field, or it cannot hold the value.
    fn put_in_field(&mut self, spec: &OptionSpec, value: Value) -> bool {
        if let Some(field) = field_named(self.value_fields(), spec.name) {
            field.put(&value);
            !field.get().is_null()
        } else if spec.file == Some(DEMAND) {
            let mut sheet = json!(self.sheet);
            sheet[spec.name] = value;
            self.sheet = serde_json::from_value(sheet).expect("each reading option is a field of that type");
            true
        } else if spec.name == "total_units" {
            self.min_total_units = value["min"].as_u64();
            self.max_total_units = value["max"].as_u64();
            !value.is_null()
        } else if spec.name == "centre_on_length" {
            self.centre_on_length = value == true;
            true
        } else {
            false
        }
    }

    /// The fields that name files. `settings` is last, since a settings file goes under what is set before it.
    fn path_fields(&mut self) -> Vec<Named<'_, Option<PathBuf>>> {
        named_fields!(self: item_list, stock, packs, containers, settings)
    }

    /// The fields that each hold the whole value of one option.
    fn value_fields(&mut self) -> Vec<Named<'_, dyn Field>> {
        named_fields!(self: problem, capacities, max_pack_types, understock_cost, overstock_cost, overstock_limit,
            handling_cost, pack_type_cost, loose_cost, max_types_per_store, max_copies, mix_groups,
            ship_without_demand, uncertainty, width, height, weight_limit)
    }

    /// The request to read this `demand` with these options.
    pub(crate) fn request_for(&self, demand: &Source) -> Result<Request> {
        let mut request = self.request()?;
        request.attach(DEMAND, demand.clone())?;
        Ok(request)
    }

    /// The request that these options stand for, with their settings file read.
    pub(crate) fn request(&self) -> Result<Request> {
        let mut request = self.rest.clone();
        // The lists of fields borrow them mutably.
        let mut options = self.clone();
        for Named { name, field } in options.value_fields() {
            set_unless_null(&mut request, name, &field.get())?;
        }
        self.set_sheet_options(&mut request)?;
        if self.centre_on_length {
            request.set("centre_on_length", "true")?;
        }
        let total_units = json!(WireTotal::of(self.min_total_units, self.max_total_units));
        set_unless_null(&mut request, "total_units", &total_units)?;
        for Named { name, field } in options.path_fields() {
            let Some(path) = field.take() else { continue };
            match self.attached.get(name) {
                Some(source) if source.path == path => request.attach(name, source.clone())?,
                _ => request.set_path(name, path)?,
            }
        }
        Ok(request)
    }

    /// Sets each field of `sheet` that is not at its default, which leaves the others to a settings file.
    fn set_sheet_options(&self, request: &mut Request) -> Result<()> {
        let Value::Object(fields) = json!(self.sheet) else { unreachable!("it is a struct") };
        for (name, value) in fields {
            if value != false && value != json!([]) {
                set_unless_null(request, &name, &value)?;
            }
        }
        Ok(())
    }
}

fn set_unless_null(request: &mut Request, name: &str, value: &Value) -> Result<()> {
    if value.is_null() { Ok(()) } else { request.set(name, &text_of(value)) }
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
