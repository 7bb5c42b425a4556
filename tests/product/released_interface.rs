//! The whole lists of columns, flags, JSON fields and keys, held in `fixtures/interface`.
//!
//! Each file there has sections: `$ COMMAND`, then one item a line. Lines are only ever added.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::*;

/// The command and the items of each section.
fn sections(file: &str) -> Vec<(String, Vec<String>)> {
    let mut sections: Vec<(String, Vec<String>)> = Vec::new();
    for line in read(format!("tests/fixtures/interface/{file}")).lines() {
        match line.strip_prefix("$ ") {
            Some(command) => sections.push((command.into(), Vec::new())),
            None if line.is_empty() || line.starts_with('#') => {}
            None => sections.last_mut().unwrap().1.push(line.into()),
        }
    }
    assert!(!sections.is_empty(), "{file}");
    sections
}

/// Checks that each section of the file holds just the items that its command's output has.
fn check_sets(file: &str, items_of: impl Fn(&str) -> BTreeSet<String>) {
    let desk = Desk::new();
    let mut faults = Vec::new();
    for (command, listed) in sections(file) {
        let (found, listed) = (items_of(&desk.ok(&command).out), BTreeSet::from_iter(listed));
        faults.extend(listed.difference(&found).map(|item| format!("{command}: lost {item}")));
        faults.extend(found.difference(&listed).map(|item| format!("{command}: add {item}")));
    }
    assert!(faults.is_empty(), "tests/fixtures/interface/{file}:\n{}", faults.join("\n"));
}

#[test]
fn columns_keep_their_names_and_order() {
    let desk = Desk::new();
    for (command, columns) in sections("columns.txt") {
        let csv = desk.ok(&command).out;
        assert_eq!(csv.lines().next().unwrap(), columns.join(","), "{command}");
    }
}

#[test]
fn commands_and_flags_keep_their_names() {
    // Help indents a command or a flag by at most this much, and wrapped text by more.
    const DEEPEST_INDENT: usize = 6;
    check_sets("flags.txt", |help| {
        let (mut items, mut heading) = (BTreeSet::new(), "");
        for line in help.lines() {
            let entry = line.trim_start();
            let name = entry.split("  ").next().unwrap();
            match line.len() - entry.len() {
                0 => heading = line,
                indent if indent > DEEPEST_INDENT => {}
                _ if heading == "Commands:" => drop(items.insert(name.into())),
                _ if entry.starts_with('-') => {
                    let words = name.split([' ', ',']);
                    items.extend(words.filter(|word| word.starts_with('-')).map(String::from));
                }
                _ => {}
            }
        }
        items
    });
}

/// Calls `visit` with the dotted path of each value that is not an object or a list of objects.
fn visit_leaves(path: &str, value: &Value, visit: &mut impl FnMut(&str, &Value)) {
    match value {
        Value::Object(fields) => {
            for (name, field) in fields {
                visit_leaves(format!("{path}.{name}").trim_start_matches('.'), field, visit);
            }
        }
        Value::Array(items) if items.iter().any(Value::is_object) => {
            items.iter().for_each(|item| visit_leaves(&format!("{path}[]"), item, visit));
        }
        leaf => visit(path, leaf),
    }
}

#[test]
fn json_fields_keep_their_names() {
    check_sets("fields.txt", |json| {
        let mut paths = BTreeSet::new();
        visit_leaves("", &serde_json::from_str(json).unwrap(), &mut |path, _| {
            // The scenario's fields are its keys, which have their own list.
            paths.insert(if path.starts_with("scenario.") { "scenario" } else { path }.into());
        });
        paths
    });
}

#[test]
fn keys_keep_their_names_and_defaults() {
    let defaults: Value = toml::from_str(&rollett::Scenario::default().to_toml()).unwrap();
    check_sets("keys.txt", |template| {
        let (mut keys, mut table) = (BTreeSet::new(), String::new());
        for line in template.lines().take_while(|line| *line != "[sweep]") {
            let line = line.trim_start_matches("# ");
            if let Some(name) = line.strip_prefix('[') {
                table = name.replace(']', ".");
            } else if let Some((name, _)) = line.split_once(" = ")
                && !name.contains(' ')
            {
                let key = format!("{table}{name}");
                keys.insert(match defaults.pointer(&format!("/{}", key.replace('.', "/"))) {
                    Some(default) => format!("{key} = {default}"),
                    None => key,
                });
            }
        }
        keys
    });
}

#[test]
fn seeded_digits_change_only_by_decision() {
    // Far below any change of draws, and above the rounding of another processor.
    const ROUNDING: f64 = 1e-6;
    let desk = Desk::new();
    for (command, pins) in sections("seeded.txt") {
        let row = desk.ok(&command).row();
        for (column, pinned) in pins.iter().map(|pin| pin.split_once(" = ").unwrap()) {
            let (found, pinned) = (row.number(column), pinned.parse::<f64>().unwrap());
            let is_kept = (found - pinned).abs() <= ROUNDING * pinned.abs();
            assert!(is_kept, "{command}: {column} = {found}, not {pinned}");
        }
    }
}
