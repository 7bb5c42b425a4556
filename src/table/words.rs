//! Keys and columns as figures and sentences name them.

use crate::diagnostic::shortened;
use crate::scenario::Key;

/// A key, or a column without its unit, as it reads within a sentence.
pub(crate) fn in_words(stem: &str) -> String {
    if let Some(key) = Key::is_stated_name(stem).then(|| Key::named(stem).ok()).flatten() {
        return stated_in_words(key);
    }
    let key = Key::ALL.iter().find(|key| key.name() == stem);
    let known = key.copied().and_then(Key::phrase);
    let priced = stem.rsplit_once('_').filter(|(_, end)| ["eur", "usd", "gbp"].contains(end));
    if let Some((cost, currency)) = priced {
        return format!("{} ({})", shortened(cost, 40).replace('_', " "), currency.to_uppercase());
    }
    let spaced = || shortened(stem, 40).replace("two_port", "two-port").replace(['.', '_'], " ");
    known.map_or_else(|| spaced().replace("dut ", "DUT "), String::from)
}

/// Like `spread of the holder capacitance`, or `offset of the mismatch error`.
fn stated_in_words(key: Key) -> String {
    let own_name = key.table_and_leaf().1.split('.').next().unwrap_or_default().replace('_', " ");
    match (key.uncertain_key(), key.is_offset()) {
        (Some(uncertain), false) => format!("spread of the {}", in_words(uncertain.name())),
        (Some(uncertain), true) => format!("offset of the {}", in_words(uncertain.name())),
        (None, false) => format!("{own_name} error"),
        (None, true) => format!("offset of the {own_name} error"),
    }
}

/// `DUT resistance = 10 Ω, frequency = 1 GHz`.
#[cfg(feature = "plot")]
pub(crate) fn location_in_words(location: &crate::scenario::Location) -> String {
    let entries = location
        .values
        .iter()
        .map(|(key, value)| format!("{} = {}", in_words(key.name()), key.show_briefly(value)));
    let design = location.design().map(|name| format!("design {}", shortened(name, 40)));
    design.into_iter().chain(entries).collect::<Vec<_>>().join(", ")
}

pub(crate) fn capitalised(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// A name that starts a label, as it reads within a sentence. `DUT` and `Re Z` keep their capitals.
#[cfg(feature = "plot")]
pub(crate) fn uncapitalised(name: &str) -> String {
    let mut letters = name.chars();
    let first = letters.next();
    if name.starts_with("Re ")
        || name.starts_with("Im ")
        || letters.as_str().starts_with(char::is_uppercase)
    {
        return name.into();
    }
    first.into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}
