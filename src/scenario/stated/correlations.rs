//! Correlations between uncertain keys: `[[correlation]]` tables, each with `keys` and `r`.

use toml::de::DeValue;

use crate::diagnostic::{Error, Result, quoted};
use crate::monte_carlo::mixing_matrix;
use crate::scenario::key::spelling::scalar;
use crate::scenario::key::stated::{ERROR, UNCERTAIN};
use crate::scenario::spread::{Correlation, Hardware};
use crate::scenario::{Key, Value};
use crate::units::number::exact;
use crate::units::{Unit, quantity};

const EXAMPLE: &str = "start each with [[correlation]], and give it two lines like \
    keys = [\"matching.loss\", \"switch.loss\"] and r = 0.8";

/// The keys of some uncertain numbers, as in `matching.loss and switch.loss`.
pub(super) fn names(members: &[Hardware]) -> String {
    Vec::from_iter(members.iter().map(|&member| Key::of_hardware(member).name())).join(" and ")
}

fn member(written: &DeValue<'_>) -> Result<Hardware> {
    let name = scalar(written)?;
    match name.split_once('.') {
        Some((ERROR, _)) => Err(Error::input(
            format!(
                "{} is an error of readings, and only uncertain keys can be correlated",
                quoted(&name)
            ),
            "to make readings share one draw of an error, give that error a `per`",
        )),
        Some((UNCERTAIN, key)) => Key::hardware_named(key).map(|found| found.0),
        None if Key::named(&name).is_err() => Err(Error::input(
            format!("{} is no uncertain key, and only those can be correlated", quoted(&name)),
            "name keys that [uncertain] lists, like matching.loss; to make readings share one draw of an entry of [error], give it a `per`",
        )),
        _ => Key::hardware_named(&name).map(|found| found.0),
    }
}

fn correlation(written: &DeValue<'_>) -> Result<Correlation> {
    let fields = written.as_table().filter(|fields| fields.len() == 2).and_then(|fields| {
        Some((fields.get("keys")?.get_ref().as_array()?, fields.get("r")?.get_ref()))
    });
    let (keys, r) = fields.ok_or_else(|| {
        Error::input("each needs a list `keys` and a number `r`, and nothing else", EXAMPLE)
    })?;
    let between: Vec<Hardware> =
        keys.iter().map(|key| member(key.get_ref())).collect::<Result<_>>()?;
    let found = Correlation { between, r: quantity::parse(&scalar(r)?, Unit::Plain)? };
    let distinct = Correlation::members(std::slice::from_ref(&found)).len();
    if distinct < 2 || distinct < found.between.len() {
        let message = format!("the keys are [{}]", names(&found.between));
        return Err(Error::input(message, "list two or more different keys"));
    }
    if found.r.abs() > 1.0 {
        let message = format!("r is {} for {}", exact(found.r), names(&found.between));
        return Err(Error::input(message, "give a correlation from -1 to 1"));
    }
    Ok(found)
}

impl Value {
    /// Reads a list of correlations that can all hold at once.
    pub(crate) fn correlations(written: &DeValue<'_>) -> Result<Self> {
        let tables = written
            .as_array()
            .ok_or_else(|| Error::input("correlations are a list of tables", EXAMPLE))?;
        let mut all: Vec<Correlation> = Vec::new();
        for table in tables.iter() {
            let new = correlation(table.get_ref())?;
            for earlier in &all {
                let mut shared = new.between.clone();
                shared.retain(|member| earlier.between.contains(member));
                if shared.len() > 1 {
                    let message = format!("it is given twice for {}", names(&shared));
                    return Err(Error::input(message, "keep one"));
                }
            }
            all.push(new);
        }
        let members = Correlation::members(&all);
        let can_hold =
            |count: &usize| mixing_matrix(&Correlation::matrix(&all, &members[..*count])).is_some();
        match (2..=members.len()).find(|count| !can_hold(count)) {
            Some(count) => Err(Error::input(
                format!(
                    "the correlations among {} cannot all hold at once",
                    names(&members[..count])
                ),
                "weaken them, or state the missing pairs: two keys that no table names together have r = 0",
            )),
            None if all.is_empty() => Ok(Self::Unset),
            None => Ok(Self::Correlations(all.into())),
        }
    }
}

impl Correlation {
    pub(crate) fn to_toml(&self) -> toml::Value {
        let keys = self.between.iter().map(|&member| Key::of_hardware(member).name());
        let fields = [("keys".into(), Vec::from_iter(keys).into()), ("r".into(), self.r.into())];
        toml::Table::from_iter(fields).into()
    }

    /// Like `0.8 between matching.loss and switch.loss`.
    pub(crate) fn in_words(&self) -> String {
        format!("{} between {}", exact(self.r), names(&self.between))
    }
}
