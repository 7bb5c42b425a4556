//! Every combination of the rows of several catalogues.

use std::collections::{HashMap, HashSet};

use super::columns::without_currency;
use super::designs::{DESIGN_LIMIT, Design, Designs, PassedCell, too_many_designs};
use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result, Warning, quoted};
use crate::scenario::check::forms;
use crate::scenario::key::stated::UNCERTAIN;
use crate::units::number::{exact, rounded};
use crate::units::trimmed;

/// The digits of a sum of prices, so that 0.1 + 0.2 is 0.3.
const SUM_DIGITS: usize = 14;

impl PassedCell {
    /// The sign or the code beside its amount.
    fn currency(&self) -> Option<&str> {
        let (before, after) = self.text.split_once(without_currency(&self.text))?;
        [before, after].mapped(trimmed).into_iter().find(|currency| !currency.is_empty())
    }

    /// Refuses a currency other than the one `known` so far, and notes the first that is named.
    pub(crate) fn check_currency<'a>(&'a self, known: &mut Option<&'a str>) -> Result<()> {
        let Some(currency) = self.currency() else { return Ok(()) };
        match *known.get_or_insert(currency) {
            first if first == currency => Ok(()),
            first => Err(Error::input(
                format!("{currency} is another currency than {first}"),
                "give all costs in one currency",
            )),
        }
    }
}

impl Designs {
    /// Every combination of one design from each list, the last list varying fastest. A design
    /// is named `a + b`. No key may be in two lists.
    ///
    /// A passed column that several lists have is kept for each, as `price_1` and `price_2`. If it
    /// is the `cost`, their sum follows under its own name.
    pub fn crossed(mut lists: Vec<Self>, cost: Option<&str>) -> Result<Self> {
        if lists.len() < 2 {
            let list = lists.pop().unwrap_or_default();
            return list.check().map(|()| list);
        }
        let count = lists.iter().fold(1, |count, designs| designs.list.len().saturating_mul(count));
        if count > DESIGN_LIMIT {
            return Err(too_many_designs());
        }
        let mut crossed = Self { passed: passed_names(&lists), ..Self::default() };
        for list in &mut lists {
            for &key in &list.keys {
                if crossed.keys.contains(&key) {
                    let message = format!("two tables of designs set {key}");
                    return Err(Error::input(message, "keep its column in one of them"));
                }
                forms::one_form(key, |other| crossed.keys.contains(&other))?;
            }
            crossed.keys.extend(&list.keys);
            crossed.warnings.append(&mut list.warnings);
        }
        check_stated_columns(&lists)?;
        let is_cost = |name: &String| cost.is_some_and(|cost| name.eq_ignore_ascii_case(cost));
        let prices: Vec<Option<usize>> =
            lists.iter().map(|list| list.passed.iter().position(is_cost)).collect();
        let priced = prices.iter().flatten().count();
        if let Some(cost) = cost.filter(|_| (1..lists.len()).contains(&priced)) {
            let message = format!("not every table of designs has the column {}", quoted(cost));
            let remedy =
                "give each one that column; the parts in a table without that column count as free";
            crossed.warnings.push(Warning::new(message, remedy));
        }
        crossed.passed.extend(cost.filter(|_| priced > 1).map(String::from));
        for index in 0..count {
            let parts = combination(&lists, index);
            let total = (priced > 1).then(|| total(&parts, &prices));
            let passed = parts.iter().flat_map(|part| part.passed.iter().cloned());
            let mut design = Design {
                name: parts.iter().map(|part| &*part.name).collect::<Vec<_>>().join(" + "),
                values: parts.iter().flat_map(|part| part.values.iter().cloned()).collect(),
                passed: passed.chain(total).collect(),
                place: None,
            };
            design.values.shrink_to_fit();
            design.passed.shrink_to_fit();
            crossed.list.push(design.into());
        }
        crossed.check().map(|()| crossed)
    }
}

/// Refuses an uncertain key that two lists have. Two columns of one error are told apart by numbers,
/// as they may be the user's own, and then draw the warning of any undeclared error.
fn check_stated_columns(lists: &[Designs]) -> Result<()> {
    let mut seen = HashSet::new();
    let mut names = lists.iter().flat_map(|list| &list.passed);
    match names.find(|name| name.starts_with(&format!("{UNCERTAIN}.")) && !seen.insert(*name)) {
        Some(name) => {
            let message = format!("two tables of designs set {}", quoted(name));
            Err(Error::input(message, "keep its column in one of them"))
        }
        None => Ok(()),
    }
}

/// The designs of the `index`th combination, one from each list.
fn combination(lists: &[Designs], mut index: usize) -> Vec<&Design> {
    let mut parts = Vec::with_capacity(lists.len());
    for Designs { list, .. } in lists.iter().rev() {
        parts.push(&*list[index % list.len()]);
        index /= list.len();
    }
    parts.reverse();
    parts
}

/// The passed columns of all lists. A name that several have gets the number of its list.
fn passed_names(lists: &[Designs]) -> Vec<String> {
    let mut uses: HashMap<String, usize> = HashMap::new();
    for name in lists.iter().flat_map(|list| &list.passed) {
        *uses.entry(name.to_lowercase()).or_default() += 1;
    }
    let mut taken: HashSet<String> = uses.keys().cloned().collect();
    let mut names = Vec::new();
    for (number, list) in (1..).zip(lists) {
        for mut name in list.passed.iter().cloned() {
            if uses[&name.to_lowercase()] > 1 {
                while !taken.insert(name.to_lowercase()) {
                    name = format!("{name}_{number}");
                }
            }
            names.push(name);
        }
    }
    names
}

/// The sum of the parts' prices, each at its position among the part's passed cells.
fn total(parts: &[&Design], prices: &[Option<usize>]) -> Option<PassedCell> {
    let (mut amount, mut currency) = (0.0, None);
    for (part, position) in parts.iter().zip(prices) {
        let Some(position) = *position else { continue };
        let cell = part.passed[position].as_ref()?;
        let price = cell
            .amount
            .clone()
            .and_then(|price| cell.check_currency(&mut currency).map(|()| price));
        match price {
            Ok(price) => amount += price,
            Err(error) => {
                let amount = Err(part.place.iter().fold(error, Error::at));
                return Some(PassedCell { text: cell.text.clone(), amount, spread: None });
            }
        }
    }
    let amount = rounded(amount, SUM_DIGITS);
    let text =
        currency.map_or_else(|| exact(amount), |currency| format!("{} {currency}", exact(amount)));
    Some(PassedCell { text, amount: Ok(amount), spread: None })
}
