//! Writes the tables `[uncertain]` and `[error]`, and says what a spread is in words.

use crate::monte_carlo::Distribution;
use crate::scenario::key::stated::{ERROR, UNCERTAIN};
use crate::scenario::spread::SpreadForm;
use crate::scenario::{Key, Scenario, Value};
use crate::units::number::exact;

const UNCERTAIN_HELP: &str = r#"# How well the hardware's values are known. Each trial draws its own true value, while the estimator
# and the correction know only the stated one. A percentage is of the stated value. Examples:
# "holder.inductance" = "0.1 nH"                                    # uniform, with this half-width
# "fixture.shunt" = "1 % (k=2)"                                     # normal; "0.5 % rms" is the same
# "two_port.isolation" = { sigma = "0.2 dB", dof = 8 }              # Student's t
# "generator.power" = { half_width = "2 %", shape = "triangular", offset = "-1 %" }
"#;

const ERROR_HELP: &str = r#"# Errors of the power readings, in %, dB or watts, under names of your own. Averaging leaves them.
# `per` says which readings share a draw (trial, direction, arm or reading), and `on` which it acts on.
# mismatch = { half_width = "0.02 dB", shape = "arcsine", per = "arm" }
# range_step = { half_width = "1 %", per = "trial", on = ["p2"] }
# flicker = "0.05 % rms"
"#;

impl Scenario {
    /// A stated key's own value, with all that its source declares. An axis makes the number 0.
    fn declared_value(&self, key: Key) -> Value {
        let size = if self.axis(key).is_some() { None } else { self.value(key).number() };
        let size = size.unwrap_or_default();
        let Some(stated) = key.stated().filter(|_| key.is_spread()) else {
            return Value::Number(size);
        };
        let (spread, blank) = (self.own_spread(stated), stated.0.blank);
        let form = SpreadForm {
            shape: Some(spread.shape).filter(|&shape| shape != blank.shape),
            per: Some(spread.per).filter(|&per| per != blank.per),
            on: Some(spread.on).filter(|&on| on != blank.on),
        };
        if form == SpreadForm::default() {
            Value::Number(size)
        } else {
            Value::Spread { size, form }
        }
    }

    /// The two tables. Without `is_commented`, an empty one is left out.
    pub(crate) fn stated_tables(&self, is_commented: bool) -> String {
        let mut text = String::new();
        let errors_help = if self.has_instrument_of(Key::Noise) { ERROR_HELP } else { "" };
        for (table, help) in [(UNCERTAIN, UNCERTAIN_HELP), (ERROR, errors_help)] {
            let line = |key: Key| {
                // Designs may replace every value of the key by one in another unit.
                let stored = self.settings.get_key_value(&key).filter(|_| self.axis(key).is_none());
                let key = stored.map_or(key, |(&stored_key, _)| stored_key);
                format!(
                    "\"{}\" = {}\n",
                    key.table_and_leaf().1,
                    key.to_toml(&self.declared_value(key))
                )
            };
            let keys = self.stated_keys().into_iter().filter(|key| key.table_and_leaf().0 == table);
            let lines = String::from(if is_commented { help } else { "" })
                + &String::from_iter(keys.map(line));
            if !lines.is_empty() {
                text += &format!("\n[{table}]\n{lines}");
            }
        }
        text
    }

    /// What follows the size of a spread in a sentence, like `(arcsine half-width)`. Empty for any other key.
    pub(crate) fn shape_in_words(&self, key: Key) -> String {
        let words = |shape: Distribution| match shape {
            Distribution::Normal => "σ".into(),
            Distribution::Student(freedom) => {
                format!("σ with {} degrees of freedom", exact(freedom.get()))
            }
            bounded => format!("{} half-width", bounded.name()),
        };
        match Vec::from_iter(self.shapes(key).into_iter().map(words)).join(" or ") {
            words if words.is_empty() => words,
            words => format!(" ({words})"),
        }
    }
}
