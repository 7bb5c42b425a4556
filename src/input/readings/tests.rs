use crate::measurement::{NAMES, Readings};
use std::cell::Cell;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;

use super::*;
use crate::input::TableSource;
use crate::testing::{mutated, seeded};

/// The readings of every row that has them.
fn usable_rows(bytes: &[u8]) -> Vec<Readings> {
    let mut rows = Vec::new();
    let source = TableSource::from_reader(bytes, "file");
    if let Ok(mut file) = ReadingsFile::open(source, OwnNames::default(), None) {
        while let Ok(Some(entry)) = file.next_entry() {
            let complete =
                |found: Measurement| Some(found.readings(found.power?, found.standard?.1));
            rows.extend(entry.measurement.ok().and_then(complete));
        }
    }
    rows
}

#[test]
fn damaged_files_give_finite_readings_or_errors() {
    const CASES: u32 = 2000;
    let files = mutated(&[
        "r0_ohm,pg_w,p1x_w,p10_w,p1_w,p2x_w,p20_w,p2_w\n50,0.01,7e-3,4e-3,8e-3,9e-5,6e-5,1e-4\n",
        "Дослід;\r\n\"a\nb\";R0;PG;P1X;P10;P1;P2X;P20;P2\r\n;Ом;мВт;dBm;W;W;W;W;W\r\n=1;50;10;−6,9;4 mW;1;1;1;1",
        "# pg_w r0 p1x (dB) p10_w p1_w p2x_w p20_w p2_w\n1 50 -3 1 1 1 1 1\nr0,pg,p1,p10,p1x,p2,p20,p2x\n5,1W,1W,1W,1W,1W,1W,1W",
        "id,name,dBm,pg_w,r0\n1,p1x,1,1,5\n1,p10,1,1,5\n1,p1,1,1,5\n1,p2x,1,1,5\n1,p20,1,1,5\n1,p2,1,1,5\nSum,p2,1,1,5",
    ]);
    let read = Cell::new(0);
    let outcome = TestRunner::new(seeded(CASES)).run(&files, |bytes| {
        let rows = usable_rows(&bytes);
        read.set(read.get() + u32::from(!rows.is_empty()));
        prop_assert!(rows.iter().flat_map(Readings::sequence).all(f64::is_finite));
        Ok(())
    });
    outcome.unwrap();
    // One file in six is left whole, and most damage to a header is fatal.
    assert!((CASES / 6..CASES * 2 / 3).contains(&read.get()), "{} files were read", read.get());
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_order_delimiter_and_unit_reads_back(
        digits in proptest::array::uniform6(1..100_000u32),
        order in Just([0, 1, 2, 3, 4, 5]).prop_shuffle(),
        (delimiter, mark) in select(&[(",", "."), (";", ","), (";", "."), ("\t", ",")][..]),
        (unit, power) in select(&[("W", 0), ("mW", -3), ("мкВт", -6)][..]),
    ) {
        let header = order.map(|at| format!("{} ({unit})", NAMES[at])).join(delimiter);
        let row = order.map(|at| format!("{}{mark}25", digits[at])).join(delimiter);
        let text = format!("pg_w{delimiter}r0{delimiter}{header}\n1{delimiter}50{delimiter}{row}");
        let watts = digits.map(|whole| format!("{whole}.25e{power}").parse().unwrap());
        prop_assert_eq!(usable_rows(text.as_bytes()), [Readings::from_sequence(watts, 1.0, 50.0)]);
    }
}
