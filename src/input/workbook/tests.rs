use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::archive::COMPOUND_FILE_SIGNATURE;
use super::*;

fn zipped(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn ods(rows: &str) -> Vec<u8> {
    zipped(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &format!(r#"<table:table table:name="S">{rows}</table:table>"#)),
    ])
}

/// `rows` of `columns` cells with these attributes.
fn ods_block(rows: u32, columns: u32, attributes: &str) -> String {
    format!(
        r#"<table:table-row table:number-rows-repeated="{rows}">
        <table:table-cell table:number-columns-repeated="{columns}" {attributes}/></table:table-row>"#
    )
}

fn xlsx(rows: &str, shared_text: &str) -> Vec<u8> {
    let relation = |kind, target| {
        let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        format!(
            r#"<Relationships><Relationship Id="a" Type="{kinds}/{kind}" Target="{target}"/></Relationships>"#
        )
    };
    zipped(&[
        ("[Content_Types].xml", "<Types/>"),
        ("_rels/.rels", &relation("officeDocument", "xl/workbook.xml")),
        ("xl/_rels/workbook.xml.rels", &relation("worksheet", "worksheets/s.xml")),
        ("xl/workbook.xml", r#"<workbook><sheets><sheet name="S" r:id="a"/></sheets></workbook>"#),
        ("xl/sharedStrings.xml", &format!("<sst><si><t>{shared_text}</t></si></sst>")),
        ("xl/worksheets/s.xml", &format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")),
    ])
}

/// Each row's number and width, under limits that are quick to reach.
fn shape(bytes: &[u8]) -> Result<Vec<(u64, usize)>> {
    let limits = UnpackLimits { bytes: 100_000, cells: 20_000 };
    let chosen = choose(bytes, &Place::new("test"), None, &HeaderSearch::new(&|_| 1, 1), limits)?;
    Ok(chosen.sheet.into_rows().map(|row| (row.line, row.cells.len())).collect())
}

#[track_caller]
fn assert_refused(bytes: &[u8], cause: &str) {
    let error = shape(bytes).unwrap_err();
    assert!(error.message().contains(cause), "{error}");
}

#[test]
fn an_archive_is_measured_whatever_size_it_declares() {
    let mut bomb = xlsx("", &"x".repeat(200_000));
    assert_refused(&bomb, "unpacks to more than");

    let size = (200_000 + "<sst><si><t></t></si></sst>".len() as u32).to_le_bytes();
    let mut changes = 0;
    while let Some(at) = bomb.windows(size.len()).position(|window| window == size) {
        bomb[at..at + size.len()].copy_from_slice(&100u32.to_le_bytes());
        changes += 1;
    }
    assert_eq!(changes, 2, "the local header and the directory");
    assert!(shape(&bomb).is_err());
}

#[test]
fn shared_and_repeated_text_counts_each_time() {
    let (text, cell) = ("x".repeat(1000), r#"<row><c t="s"><v>0</v></c></row>"#);
    assert_eq!(shape(&xlsx(&cell.repeat(50), &text)).unwrap().len(), 50);
    assert_refused(&xlsx(&cell.repeat(150), &text), "unpacks to more than");

    let attribute = format!(r#"office:string-value="{text}""#);
    assert_eq!(shape(&ods(&ods_block(2, 3, &attribute))).unwrap(), [(1, 3), (2, 3)]);
    assert_refused(&ods(&ods_block(15, 10, &attribute)), "unpacks to more than");
}

#[test]
fn a_sparse_sheet_is_read_or_refused_but_never_filled_in() {
    let cell = |at| format!(r#"<row><c r="{at}"><v>1</v></c></row>"#);
    let corners = cell("A1") + &cell("XFD1048576");
    assert_eq!(shape(&xlsx(&corners, "")).unwrap(), [(1, 1), (1_048_576, 16_384)]);
    assert_refused(&xlsx(&(cell("XFD1") + &cell("XFD2")), ""), "cells");

    let (one, gap) = (r#"office:value="1""#, ods_block(1_000_000, 16_384, ""));
    assert_eq!(shape(&ods(&(ods_block(1, 2, one) + &gap))).unwrap(), [(1, 2)]);
    assert_refused(&ods(&(gap + &ods_block(1, 2, one))), "cells");
    assert_refused(&ods(&ods_block(1000, 30, one)), "cells");
}

#[test]
fn a_sheet_with_most_of_a_header_is_not_passed_over_in_silence() {
    let row = |cells| ods_block(1, cells, r#"office:value="1""#);
    let next = |name| format!(r#"</table:table><table:table table:name="{name}">"#);
    let bytes = ods(&[row(5), next("Whole"), row(6), next("Notes"), row(1)].concat());
    let search = HeaderSearch::new(&|cells| cells.len(), 6);
    let chosen =
        choose(&bytes[..], &Place::new("test"), None, &search, UnpackLimits::DEFAULT).unwrap();
    let expected = r#"only the sheet "Whole" was read; such a table is also in "S""#;
    assert_eq!(chosen.warnings[0].message(), expected);
}

#[test]
fn merged_cells_and_formulas_without_a_value_are_not_empty() {
    let number = |n: u32| format!("<c><v>{n}</v></c>");
    let rows = [number(1), number(2) + &number(3), "<c/><c><f>B2*5</f><v></v></c>".into()];
    let rows = rows.map(|cells| format!("<row>{cells}</row>")).concat();
    let merge = r#"</sheetData><mergeCells><mergeCell ref="A2:A9"/></mergeCells><sheetData>"#;
    let cell = |attributes: &str| format!("<table:table-cell {attributes}/>");
    let rows_of_ods = [
        cell(r#"office:value="1""#),
        cell(r#"office:value="2" table:number-rows-spanned="8""#) + &cell(r#"office:value="3""#),
        "<table:covered-table-cell/>".to_owned() + &cell(r#"table:formula="of:=[.B2]*5""#),
    ];
    let rows_of_ods = rows_of_ods.map(|row| format!("<table:table-row>{row}</table:table-row>"));
    for bytes in [xlsx(&(rows + merge), ""), ods(&rows_of_ods.concat())] {
        let search = HeaderSearch::new(&|_| 1, 1);
        let chosen = choose(&bytes[..], &Place::new("test"), None, &search, UnpackLimits::DEFAULT);
        let rows = Vec::from_iter(chosen.unwrap().sheet.into_rows().map(|row| row.cells.join("|")));
        assert_eq!(rows, ["1", "2|3", "2|#NOT CALCULATED"]);
    }
}

/// The rows under a header in the first row, and the warnings.
fn texts(bytes: &[u8]) -> (Vec<String>, String) {
    let search = HeaderSearch::new(&|_| 1, 1);
    let chosen = choose(bytes, &Place::new("test"), None, &search, UnpackLimits::DEFAULT).unwrap();
    let rows = chosen.sheet.into_rows().skip(1).map(|row| row.cells.join("|"));
    (rows.collect(), chosen.warnings.iter().map(Warning::message).collect())
}

#[test]
fn an_open_document_cell_means_what_it_shows() {
    let cell = |attributes: &str, inside: &str| {
        format!("<table:table-cell {attributes}>{inside}</table:table-cell>")
    };
    let (formula, one) = (r#"table:formula="of:=1""#, r#"office:value="1.04""#);
    let comment = "<office:annotation><text:p>5 mW</text:p></office:annotation>";
    let cells = [
        cell(one, &format!("{comment}<text:p>1.0 k&#937;</text:p>")),
        cell(formula, "<text:p/>"),
        cell(&format!(r#"{formula} office:value="0""#), ""),
        cell(&format!(r#"{formula} office:string-value="""#), "<text:p>#DIV/0!</text:p>"),
        cell(r#"office:string-value="mW" table:number-columns-spanned="2""#, ""),
    ];
    let columns = r#"<table:table-column/><table:table-column table:visibility="collapse"
        table:number-columns-repeated="3"/>"#;
    let row = format!(r#"<table:table-row table:visibility="filter">{}"#, cells.concat());
    let bytes = ods(&[columns, &ods_block(1, 1, one), &row, "</table:table-row>"].concat());
    let (rows, warnings) = texts(&bytes);
    assert_eq!(rows, ["1.04 kΩ||#NOT CALCULATED|#DIV/0!|mW|mW"]);
    assert!(warnings.contains("1 hidden row was read like the others; the first is row 2"));
    assert!(warnings.contains("2 hidden columns were read like the others; the first is column 3"));
}

#[test]
fn an_open_document_cell_is_scaled_by_its_own_style_alone() {
    let format = |name: &str, factor: u32, unit: &str, rest: &str| {
        format!(
            r#"<number:number-style style:name="{name}"><number:number number:display-factor="{factor}"/>
            <number:text> {unit}</number:text>{rest}</number:number-style>
            <style:style style:name="{name}" style:family="table-cell" style:data-style-name="{name}"/>"#
        )
    };
    let large = r#"<style:map style:condition="value()&gt;=1000" style:apply-style-name="kilo"/>"#;
    let child = |name: &str, parent: &str| {
        format!(
            r#"<style:style style:name="{name}" style:family="table-cell" style:parent-style-name="{parent}"/>"#
        )
    };
    let styles = [
        format("ohm", 1, "&#937;", ""),
        format("kilo", 1000, "kΩ", ""),
        format("either", 1, "Ω", large),
        format("binary", 1024, "kΩ", ""),
        format("embedded", 1, "kΩ", r#"<number:embedded-text>.</number:embedded-text>"#),
        child("child", "kilo"),
        child("circle", "circle"),
    ];
    // The text would fit 1 Ω as well as 1000 Ω.
    let cell = |(style, value): (&str, u32)| {
        format!(
            r#"<table:table-cell table:style-name="{style}" office:value="{value}"><text:p>1,000 Ω</text:p></table:table-cell>"#
        )
    };
    let styled = [
        ("ohm", 1000),
        ("child", 1000),
        ("either", 470),
        ("either", 4700),
        ("binary", 1),
        ("circle", 7),
        ("embedded", 4712),
    ];
    let unstyled = r#"<table:table-cell office:value="2000" table:number-columns-repeated="3"/>"#;
    let sheet = format!(
        r#"{}<table:table table:name="S"><table:table-column/>
        <table:table-column table:default-cell-style-name="kilo"/>{}
        <table:table-row>{}</table:table-row><table:table-row>{unstyled}</table:table-row>
        <table:table-row table:default-cell-style-name="ohm">{unstyled}</table:table-row></table:table>"#,
        styles[3..].concat(),
        ods_block(1, 1, r#"office:value="1""#),
        styled.map(cell).concat(),
    );
    let (rows, _) = texts(&zipped(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("styles.xml", &styles[..3].concat()),
        ("content.xml", &sheet),
    ]));
    let first =
        "1000 Ω|1 kΩ|470 Ω|4.7 kΩ|#UNCLEAR NUMBER FORMAT (1)|7|#UNCLEAR NUMBER FORMAT (4712)";
    assert_eq!(rows, [first, "2000|2 kΩ|2000", "2000 Ω|2000 Ω|2000 Ω"]);
}

#[test]
fn an_excel_formula_may_give_nothing_or_a_true_zero() {
    let formulas = r#"<c t="str"><f>""</f><v></v></c><c><f>1-1</f><v>0</v></c>"#;
    let (rows, _) = texts(&xlsx(&format!("<row><c><v>1</v></c></row><row>{formulas}</row>"), ""));
    assert_eq!(rows, ["|0"]);
}

#[test]
fn other_containers_are_named() {
    assert_refused(&zipped(&[("readings.csv", "")]), "an archive, not a workbook");
    assert_refused(&zipped(&[("xl/workbook.bin", "")]), ".xlsb");
    assert_refused(COMPOUND_FILE_SIGNATURE, ".xls");
    assert_refused(&xlsx("", "")[..300], "cannot be read");
}
