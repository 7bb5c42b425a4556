//! Runs the commands that the manual and the help show.
//!
//! Each line of a `bash` block must succeed. In a `console` block, the lines under a command are its
//! output. With `ROLLETT_UPDATE_DOCS` set, those lines and the figures are written anew. A
//! `console slow` block runs only if that is set to `all`.

use std::path::Path;

use crate::support::*;

/// The manual shows these figures of the report that the README's first command writes.
const FIGURES_OF_VERIFY: [&str; 2] = ["claim-map.svg", "rivals.svg"];

/// The command as it behaves on a terminal, with the binary under test.
fn on_terminal(command: &str) -> String {
    let command = command.replace("cargo run --release --", "rollett");
    let last = command.rsplit("| ").next().unwrap();
    let has_table = "sweep simulate estimate inspect budget solve optimize compare influence"
        .split(' ')
        .any(|name| last.starts_with(&format!("rollett {name}")));
    let is_shown =
        has_table && ![" -o ", " > ", "--format", "--out"].iter().any(|mark| last.contains(mark));
    format!("{{ {command}{}; }} 2>&1", if is_shown { " --format table" } else { "" })
}

/// The page with the present output of each command.
fn replayed(page: &str, desk: &Desk, runs_slow: bool) -> String {
    let (mut text, mut language) = (String::new(), "");
    for line in page.split_inclusive('\n') {
        language = line.strip_prefix("```").map_or(language, str::trim);
        if runs_slow && language == "console slow" {
            language = "console";
        }
        let output = match (language, line.strip_prefix("$ ")) {
            _ if line.starts_with("```") => None,
            ("console", None) => continue,
            ("console", Some(command)) => Some(desk.run(&on_terminal(command.trim()))),
            ("bash", _) => {
                desk.ok(&line.replace("cargo run --release --", "rollett"));
                None
            }
            _ => None,
        };
        text += line;
        if let Some(ran) = output {
            let is_verdict = ran.status == 1 && ran.line.contains("rollett verify");
            assert!((ran.status == 0 || is_verdict) && !ran.out.contains("error: "), "{ran:?}");
            text += &ran.out;
        }
    }
    text
}

#[test]
fn the_manual_shows_what_its_commands_print() {
    let docs =
        std::fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    for path in docs
        .filter(|path| path.extension() == Some("md".as_ref()))
        .chain([Path::new(ROOT).join("README.md")])
    {
        let (page, desk) = (read(&path), Desk::new());
        std::fs::create_dir_all(desk.path("docs/figures")).unwrap();
        let update = std::env::var_os("ROLLETT_UPDATE_DOCS");
        let fresh = replayed(&page, &desk, update == Some("all".into()));
        if update.is_some() {
            std::fs::write(&path, &fresh).unwrap();
            for figure in FIGURES_OF_VERIFY.iter().filter(|_| path.ends_with("README.md")) {
                std::fs::copy(
                    desk.path(&format!("rollett-out/{figure}")),
                    desk.path(&format!("docs/figures/{figure}")),
                )
                .unwrap();
            }
            copy_folder(&desk.path("docs/figures"), &Path::new(ROOT).join("docs/figures"));
            continue;
        }
        let difference = page.lines().zip(fresh.lines()).find(|(shown, printed)| shown != printed);
        assert!(
            page == fresh,
            "{} is stale; run docs/regenerate.sh: {difference:#?}",
            path.display()
        );
        let shows_plumbing = |line: &&str| {
            line.starts_with("$ ")
                && ["| sed", "| grep", "| head", "|| true"].iter().any(|part| line.contains(part))
        };
        assert_eq!(page.lines().find(shows_plumbing), None, "{}", path.display());
        for link in page.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()) {
            assert!(
                link.starts_with("https:") || path.with_file_name(link).exists(),
                "{link} in {}",
                path.display()
            );
        }
    }
}

#[test]
fn every_command_has_examples_that_work() {
    let help = Desk::new().ok("rollett --help").out;
    let listed = help.split("Commands:\n").nth(1).unwrap().split("\n\n").next().unwrap();
    let names = listed
        .lines()
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next());
    for name in names.map(|name| if name == "help" { "" } else { name }) {
        let desk = Desk::empty();
        let help = desk.ok(&format!("rollett {name} --help")).out;
        let examples =
            help.split("\nExample").nth(1).unwrap_or_else(|| panic!("{name} has no example"));
        for example in examples.lines().filter(|line| line.starts_with("  ")) {
            let ran = desk.run(example);
            assert!(
                ran.status == 0 || (ran.status == 1 && name == "verify"),
                "{}\n{}",
                ran.line,
                ran.err
            );
        }
    }
}

#[test]
fn bash_completes_commands_and_flags() {
    let complete = |words: &str, last: &str, previous: &str| {
        let set_up = format!(
            "eval \"$(rollett completions bash)\"; COMP_WORDS=({words} {last}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))"
        );
        Desk::new()
            .ok(&format!("{set_up}; _rollett rollett {last} {previous}; echo ${{COMPREPLY[@]}}"))
            .out
    };
    assert_eq!(complete("rollett", "ver", "rollett"), "verify\n");
    assert_eq!(complete("rollett sweep", "--res", "sweep"), "--resume\n");
}
