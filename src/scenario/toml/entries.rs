//! The values of a TOML table under their dotted names.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::scenario::Key;
use crate::scenario::design::designs::NAME_COLUMN;
use crate::scenario::key::stated::{ERROR, OFFSET, UNCERTAIN};
use crate::scenario::stated::FIELDS;
use crate::sorting::CompactSort;

/// A longer dotted name is no key, so the tables within it are not searched.
const LONGEST_NAME: usize = 60;

/// A dotted name and what it holds.
pub(crate) type DottedEntry<'a, 'i> = (String, &'a Spanned<DeValue<'i>>);

/// The entries in the order of the file. A table named as a key is that key's value, and an empty
/// table with an unknown name is kept so that it can be refused.
pub(crate) fn entries<'a, 'i>(table: &'a DeTable<'i>) -> Vec<DottedEntry<'a, 'i>> {
    let mut entries = Vec::new();
    flatten("", table, &mut entries);
    entries.compact_sort_by_key(|(_, value)| value.span().start);
    entries
}

fn flatten<'a, 'i>(prefix: &str, table: &'a DeTable<'i>, entries: &mut Vec<DottedEntry<'a, 'i>>) {
    for (name, value) in table {
        let name = format!("{prefix}{}", name.get_ref());
        let bare = name.strip_prefix("sweep.").or(name.strip_prefix("vary.")).unwrap_or(&name);
        let is_table = ["sweep", "vary"].contains(&&*name)
            || [UNCERTAIN, ERROR].contains(&bare)
            || Key::ALL.iter().any(|key| !bare.is_empty() && key.table_and_leaf().0 == bare);
        let is_key = name == NAME_COLUMN || Key::ALL.iter().any(|key| key.name() == bare);
        match value.get_ref().as_table() {
            // A range under a misspelt key stays whole, so that the error can name the key.
            Some(inner)
                if name.starts_with("vary.") && bare != ERROR && inner.contains_key("from") =>
            {
                entries.push((name, value))
            }
            // A spread's table stays whole too. Its offset is a key of its own.
            Some(inner) if Key::is_in_stated_table(bare) && is_one_value(inner) => {
                entries
                    .extend(inner.get(OFFSET).map(|offset| (format!("{name}.{OFFSET}"), offset)));
                entries.push((name, value));
            }
            Some(inner)
                if is_table || (!is_key && !inner.is_empty() && name.len() < LONGEST_NAME) =>
            {
                flatten(&format!("{name}."), inner, entries);
            }
            _ => entries.push((name, value)),
        }
    }
}

/// Whether a table is a spread or a range, and not a level of dotted names.
fn is_one_value(table: &DeTable<'_>) -> bool {
    FIELDS.into_iter().chain(["from"]).any(|field| table.contains_key(field))
}
