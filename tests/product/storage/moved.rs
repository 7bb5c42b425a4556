//! Stored runs whose files have moved, or whose scenario has another title.

use crate::support::*;

/// Two different files have one name.
const PARTS: &str = "two_port.touchstone,price\nold/isolator.s2p,1\nnew/isolator.s2p,2\n";
const STUDY: &str = "rollett compare rig.toml --designs parts.csv --trials 200";

/// A desk whose folder `cluster` holds the inputs of `STUDY`.
fn with_cluster() -> Desk {
    let desk = Desk::empty();
    desk.ok("mkdir -p cluster/old cluster/new");
    let isolator = read("data/isolator.s2p");
    desk.write("cluster/old/isolator.s2p", &isolator);
    desk.write("cluster/new/isolator.s2p", isolator.replace("-0.60", "-0.90"));
    desk.write("cluster/parts.csv", PARTS);
    desk.write("cluster/rig.toml", "title = 'First'\nfrequency = '450 MHz'\nmeter.noise = '1 %'\n");
    desk
}

#[test]
fn copied_shards_take_only_the_files_that_give_their_fingerprint() {
    let desk = with_cluster();
    desk.ok(&format!(
        "mkdir s; cd cluster; for i in 1 2; do {STUDY} --shard $i/2 -o ../s/$i.csv; done"
    ));
    let whole = desk.ok(&format!("cd cluster; {STUDY}")).out;
    let merge = "rollett merge s --out merged -o r.csv";
    desk.ok("mv cluster away");
    desk.refuses(merge, &["cannot find", "cluster/old/isolator.s2p to s/old/isolator.s2p"]);

    // Each file is now at the other's old path, and beside the shards lies one that is neither.
    desk.ok("mkdir cluster; cp -R away/old cluster/new; echo junk > s/isolator.s2p");
    desk.ok("cp -R away/new cluster/old; echo '! edited' >> cluster/old/isolator.s2p");
    desk.refuses(merge, &["has changed since the run", "s/new/isolator.s2p"]);
    assert!(!desk.path("merged").exists());

    desk.ok(&format!("cp -R away/old away/new s; {merge}"));
    assert_eq!(desk.read("merged/results.csv"), whole);
    assert_eq!(desk.ok("rollett compare merged/scenario.toml").out, whole);

    // A report's copies serve as well, though it has numbered the namesakes.
    desk.ok("rm -r s/old s/new cluster; mv merged/scenario-files .; rollett merge s --out again");
    assert_eq!(desk.read("again/results.csv"), whole);
}

#[test]
fn a_stored_path_of_windows_is_followed_to_the_same_file() {
    let desk = Desk::new();
    let folder = "fixtures/format-1/0.3.0";
    for name in ["shard-1.csv.meta.json", "shard-2.csv.meta.json"] {
        let sidecar = desk.read(&format!("{folder}/{name}"));
        let moved = sidecar.replace(r#"\"/tmp/stored/isolator.s2p\""#, r"'C:\\runs\\isolator.s2p'");
        assert_ne!(moved, sidecar);
        desk.write(&format!("{folder}/{name}"), moved);
    }
    desk.ok(&format!("rollett merge {folder}/shard-?.csv -o {folder}/r.csv"));
    // Only with its scenario can a table give a specification.
    let influence = format!("rollett influence {folder}/r.csv");
    assert_ne!(desk.ok(&influence).rows()[0].text("keep_to"), "");
    desk.ok(&format!("cd {folder}; echo '! edited' >> isolator.s2p"));
    assert_has(&desk.ok(&influence).err, &["no specification", r"C:\runs\isolator.s2p"]);
}

#[test]
fn a_new_title_stops_neither_a_resumed_run_nor_a_merge() {
    // The range stands before a list, so that the stored axes must keep their order.
    let sweep = "rollett sweep rig.toml --designs parts.csv --trials 200 \
        --sweep dut.resistance=10..20:2 --sweep dut.package=0402,0603";
    for run in
        [sweep, &format!("{STUDY} --preset bench --set frequency=450MHz --set dut.resistance=10")]
    {
        let desk = with_cluster();
        desk.ok(&format!("cd cluster; for i in 1 2; do {run} --shard $i/2 -o $i.csv; done"));
        desk.ok("cd cluster; head -n 2 2.csv > 2.csv.part; rm 2.csv");
        desk.ok("mv cluster/2.csv.meta.json cluster/2.csv.part.meta.json; mv cluster home");
        desk.write("home/rig.toml", desk.read("home/rig.toml").replace("title = 'First'", ""));
        let at_home = |line: String| desk.ok(&format!("cd home; {line}"));

        assert_has(&at_home(format!("{run} --shard 1/2 -o 1.csv --resume")).err, &["complete"]);
        assert_has(&at_home(format!("{run} --shard 2/2 -o 2.csv --resume")).err, &["after 1 of"]);
        assert_eq!(desk.read("home/2.csv"), at_home(format!("{run} --shard 2/2")).out);
        assert_eq!(desk.ok("rollett merge home/?.csv").out, at_home(run.into()).out);

        at_home(format!("{run} --shard 2/2 -o 2.csv --seed 2"));
        desk.refuses("rollett merge home/?.csv", &["foreign"]);
        desk.refuses(
            &format!("cd home; {run} --shard 1/2 -o 1.csv --resume --seed 2"),
            &["the scenario has changed"],
        );
    }
}

#[test]
fn a_resumed_comparison_writes_whatever_its_folder_lacks() {
    let desk = with_cluster();
    let resume = format!("cd cluster; {STUDY} --out r --resume");
    desk.ok(&format!("{resume}; cp -R r whole"));
    for name in ["report.html", "influence.csv", "summary.json", "scenario-files/2"] {
        desk.ok(&format!("rm -r cluster/r/{name}; {resume} && diff -r whole r"));
    }
    assert_has(&desk.ok(&format!("{resume} --set title=Second")).err, &["complete already"]);
}

#[test]
fn a_result_serves_as_designs_with_the_files_that_it_names() {
    let desk = with_cluster();
    desk.ok(&format!("mkdir t; cd cluster; {STUDY} --out ../o -o ../t/r.csv"));
    let again =
        |table: &str| format!("rollett compare cluster/rig.toml --designs {table} --trials 200");
    let bounds = |rows: Vec<Record>| Vec::from_iter(rows.iter().map(|row| row.number("bound_pct")));
    let stored = bounds(records(&desk.read("o/results.csv")));
    assert_ne!(stored[0], stored[1]);
    assert_eq!(bounds(desk.ok(&again("t/r.csv")).rows()), stored);
    desk.ok("rm -r cluster/old");
    assert_eq!(bounds(desk.ok(&again("o/results.csv")).rows()), stored);
    desk.refuses(&again("t/r.csv"), &["cannot find", "t/old/isolator.s2p"]);
    let shadowed = desk.ok(&format!("cp -R cluster/new o/old; {}", again("o/results.csv")));
    assert_has(&shadowed.err, &["o/old/isolator.s2p is used, and differs"]);
}
