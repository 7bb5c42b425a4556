//! A spread that is written as a table, like `{ half_width = "0.02 dB", shape = "arcsine", per = "arm" }`.

use toml::de::{DeTable, DeValue};

use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result, nearest, quoted};
use crate::measurement::{Drawn, NAMES};
use crate::monte_carlo::Distribution;
use crate::scenario::key::spelling::scalar;
use crate::scenario::key::stated::OFFSET;
use crate::scenario::spread::{SpreadForm, Touched};
use crate::scenario::{Key, Value};
use crate::units::number::exact;
use crate::units::{Unit, quantity, trimmed};

/// The fields of such a table, beside its offset, which is a key of its own.
pub(crate) const FIELDS: [&str; 6] = ["half_width", "shape", "sigma", "dof", "per", "on"];

/// With fewer degrees of freedom, Student's t has no finite variance.
const FEWEST_DEGREES_OF_FREEDOM: f64 = 3.0;

const BOTH_KINDS: &str = "give half_width, with shape = \"uniform\", \"triangular\" or \"arcsine\"; \
    or give sigma, with dof if it has few degrees of freedom";

/// The one of `choices` that is called `text`.
fn chosen<T: Copy>(field: &str, text: &str, choices: &[(&str, T)]) -> Result<T> {
    let found = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(trimmed(text)));
    found.map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
        let hint =
            nearest(text, names.iter().copied()).map(|near| format!("did you mean {near}? "));
        Error::input(
            format!("{} is not a choice for {field}", quoted(text)),
            format!("{}the choices are {}", hint.unwrap_or_default(), names.join(", ")),
        )
    })
}

fn shape_named(text: &str) -> Result<Distribution> {
    use Distribution::{Arcsine, Normal, Triangular, Uniform};
    // Certificates have their own words for two of the shapes.
    let text = match &*trimmed(text).to_lowercase() {
        "rectangular" => Uniform.name(),
        "u" | "u-shaped" | "u-shape" => Arcsine.name(),
        _ => text,
    };
    chosen(
        "shape",
        text,
        &[Uniform, Triangular, Arcsine, Normal].mapped(|shape| (shape.name(), shape)),
    )
}

fn student(text: &str) -> Result<Distribution> {
    let is_infinite = ["inf", "+inf", "∞"].contains(&trimmed(text));
    let freedom = if is_infinite { f64::INFINITY } else { quantity::parse(text, Unit::Plain)? };
    if freedom >= FEWEST_DEGREES_OF_FREEDOM {
        return Ok(Distribution::student(freedom));
    }
    Err(Error::input(
        format!("dof is {}, which leaves the error no finite variance", exact(freedom)),
        format!("give {FEWEST_DEGREES_OF_FREEDOM} or more degrees of freedom"),
    ))
}

fn touched(written: &DeValue<'_>) -> Result<Touched> {
    let names = match written.as_array() {
        Some(items) => items.iter().map(|item| scalar(item.get_ref())).collect::<Result<_>>()?,
        None => vec![scalar(written)?],
    };
    let positions: Vec<(&str, usize)> = NAMES.into_iter().zip(0..).collect();
    let mut touched = Touched::default();
    for name in &names {
        let position = chosen("on", name, &positions).map_err(|error| {
            let meaning = "the first three are forward, the others reverse, each with the unknown, the standard and neither";
            Error::input(error.message(), format!("{}: {meaning}", error.remedy()))
        })?;
        if std::mem::replace(&mut touched[position], true) {
            return Err(Error::input(format!("on lists {} twice", quoted(name)), "keep one"));
        }
    }
    let empty = || Error::input("on lists no reading", "leave it out for all six, or list some");
    if names.is_empty() { Err(empty()) } else { Ok(touched) }
}

impl Key {
    /// The size that a table gives this key, with all else that it says but for its offset.
    pub(crate) fn read_spread(self, fields: &DeTable<'_>) -> Result<Value> {
        let mut names = fields.keys().map(|name| &**name.get_ref());
        if let Some(name) = names.find(|name| !FIELDS.contains(name) && *name != OFFSET) {
            let message = format!("a spread has no field {}", quoted(name));
            let of_readings = if self.is_error_of_readings() { "per, on, " } else { "" };
            let remedy = format!(
                "its fields are half_width, shape, sigma, dof, {of_readings}and {OFFSET}; \
                 write an expanded uncertainty like sigma = \"0.2 % (k=2)\""
            );
            return Err(Error::input(message, remedy));
        }
        let field = |name: &str| fields.get(name).map(|field| field.get_ref());
        let text =
            |name: &str| field(name).map(scalar).transpose().map_err(|error| error.about(name));
        let shape = text("shape")?.as_deref().map(shape_named).transpose()?;
        let student = text("dof")?.as_deref().map(student).transpose()?;
        let refusal =
            |problem: &str| Err(Error::input(format!("the spread has {problem}"), BOTH_KINDS));
        let (size, shape) = match (text("half_width")?, text("sigma")?) {
            (Some(_), Some(_)) => return refusal("both half_width and sigma"),
            (Some(_), None) if student.is_some() => {
                return refusal("half_width and dof, but dof goes only with sigma");
            }
            (Some(_), None) if shape == Some(Distribution::Normal) => {
                return refusal("a half_width, which a normal error lacks");
            }
            (Some(text), None) => match self.numeric_value(&text)? {
                Value::Number(size) => (size, Some(shape.unwrap_or_default())),
                _ => return refusal("a half_width that is stated as a multiple of σ"),
            },
            (None, Some(_)) if shape.is_some_and(Distribution::is_bounded) => {
                return refusal("sigma and a shape that takes a half_width");
            }
            (None, Some(text)) => {
                let sigma = self.numeric_value(&text)?.number().unwrap_or_default();
                (sigma, student.or(Some(Distribution::Normal)))
            }
            (None, None) if field(OFFSET).is_some() && shape.or(student).is_none() => (0.0, None),
            (None, None) => return refusal("no size"),
        };
        let choices = Drawn::ALL.mapped(|drawn| (drawn.name(), drawn));
        let per = text("per")?.map(|text| chosen("per", &text, &choices)).transpose()?;
        let on = field("on").map(touched).transpose()?;
        if !self.is_error_of_readings() && (per.is_some() || on.is_some()) {
            return Err(Error::input(
                "an uncertain key takes neither per nor on, as all six readings share its draw",
                "remove them; an error of single readings goes under [error]",
            ));
        }
        Ok(Value::Spread { size, form: SpreadForm { shape, per, on } })
    }

    /// Refuses an offset in one of several values, as it would have no column.
    pub(crate) fn check_has_no_offset(self, written: &DeValue<'_>) -> Result<()> {
        if self.is_spread() && written.as_table().is_some_and(|table| table.contains_key(OFFSET)) {
            let message = "one of several values cannot have an offset of its own";
            return Err(Error::input(message, format!("give the offsets as {self}.{OFFSET}")));
        }
        Ok(())
    }

    /// A spread as TOML that reads back the same.
    pub(crate) fn spread_to_toml(self, size: f64, form: SpreadForm) -> toml::Value {
        let size = self.to_toml(&Value::Number(size));
        let mut fields = match form.shape {
            Some(Distribution::Normal) if form.per.is_none() && form.on.is_none() => {
                let number = size.as_str().map_or_else(|| size.to_string(), String::from);
                return format!("{number} rms").into();
            }
            Some(Distribution::Normal) => vec![("sigma", size)],
            Some(Distribution::Student(freedom)) => {
                vec![("sigma", size), ("dof", freedom.get().into())]
            }
            Some(Distribution::Uniform) | None => vec![("half_width", size)],
            Some(shape) => vec![("half_width", size), ("shape", shape.name().into())],
        };
        fields.extend(form.per.map(|per| ("per", per.name().into())));
        fields.extend(form.on.map(|on| {
            let names = NAMES.into_iter().zip(on).filter_map(|(name, is_on)| is_on.then_some(name));
            ("on", names.collect::<Vec<_>>().into())
        }));
        toml::Table::from_iter(fields.into_iter().map(|(name, value)| (name.into(), value))).into()
    }
}

/// A spread's table as one line of text, without its offset.
pub(crate) fn as_text(fields: &DeTable<'_>) -> Result<String> {
    let mut table = toml::Table::new();
    for (name, written) in fields.iter().filter(|(name, _)| *name.get_ref() != OFFSET) {
        let value = match written.get_ref().as_array() {
            Some(items) => {
                items.iter().map(|item| scalar(item.get_ref())).collect::<Result<Vec<_>>>()?.into()
            }
            None => scalar(written.get_ref())?.into(),
        };
        table.insert(name.get_ref().to_string(), value);
    }
    Ok(toml::Value::from(table).to_string())
}
