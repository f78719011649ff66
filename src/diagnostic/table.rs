//! Users' CSV files, however a spreadsheet saved them: any encoding, separator and decimal mark, with titles above
//! the header, units in or under it, empty rows, and columns in any order. What could mean two things is refused.

use super::{Diagnostic, Result, Source, parse_number};

const SEPARATORS: [u8; 4] = *b",;\t|";

/// The rows in which the header is looked for.
const HEADER_ROWS: usize = 100;

/// A column that a reader wants.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    /// In lower case, with `_` between words.
    pub name: &'static str,
    /// A header such as `x (mm)` may name this unit, and no other. Empty for a column without one.
    pub unit: &'static str,
    pub required: bool,
}

impl Column {
    pub const fn required(name: &'static str, unit: &'static str) -> Self {
        Self { name, unit, required: true }
    }

    pub const fn optional(name: &'static str, unit: &'static str) -> Self {
        Self { name, unit, required: false }
    }

    fn is_headed(&self, heading: &str) -> bool {
        let (letters, name) = (split_heading(heading).0.replace('_', ""), self.name.replace('_', ""));
        letters.strip_prefix(&name).is_some_and(|rest| rest.is_empty() || !self.unit.is_empty() && self.is_in(rest))
    }

    fn is_in(&self, unit: &str) -> bool {
        plain_unit(unit) == plain_unit(self.unit)
    }

    /// A unit left blank, or given as a dash, says nothing.
    fn check_unit(&self, unit: &str, line: u32) -> Result<()> {
        if self.unit.is_empty() || unit.chars().all(|c| "-–—()[] ".contains(c)) || self.is_in(unit) {
            return Ok(());
        }
        Err(bad(format!("`{}` must be in {}, not in `{unit}`", self.name, self.unit)).at(line))
    }

    /// Whether a heading is this name with a slip of the finger, or with more words, which may be another unit.
    fn may_be_headed(&self, heading: &str) -> bool {
        let name = split_heading(heading).0;
        let is_slip = self.name.len() > 2 && strsim::damerau_levenshtein(&name, self.name) <= 1;
        is_slip || name.split('_').any(|word| word == self.name)
    }
}

#[derive(Debug)]
pub struct Row {
    pub line: u32,
    /// In the order of the wanted columns.
    cells: Vec<String>,
}

impl Row {
    /// The trimmed text under the wanted column of this index. Empty if an optional column is missing.
    pub fn text(&self, column: usize) -> &str {
        &self.cells[column]
    }
}

#[derive(Debug)]
pub struct Table {
    /// Never empty.
    pub rows: Vec<Row>,
    file: String,
    columns: Vec<Column>,
    /// What the file's other numbers, or else its separator, say of the decimal mark.
    decimal_mark: Option<char>,
    separator: u8,
}

impl Table {
    /// Other columns than the wanted ones are ignored, unless they look like one that is missing.
    pub fn parse(source: &Source, columns: &[Column]) -> Result<Self> {
        Self::read_rows(source, columns).map_err(|error| error.in_file(&source.name))
    }

    pub fn number(&self, row: &Row, column: usize) -> Result<f64> {
        let missing = || self.error(row, format!("`{}` is empty", self.columns[column].name));
        self.optional_number(row, column)?.ok_or_else(missing)
    }

    /// None for an empty cell.
    pub fn optional_number(&self, row: &Row, column: usize) -> Result<Option<f64>> {
        let (text, name) = (row.text(column), self.columns[column].name);
        if text.is_empty() {
            return Ok(None);
        }
        let Some(plain) = self.with_point(text) else {
            let message =
                format!("`{name}` is `{text}`, which could be a decimal or thousands; write all numbers alike");
            return Err(self.error(row, message));
        };
        let refuse = |_| self.error(row, format!("`{name}` must be a number, not `{text}`"));
        parse_number(&plain, name).map(Some).map_err(refuse)
    }

    /// An error that names the file and the row's line.
    pub fn error(&self, row: &Row, message: impl Into<String>) -> Diagnostic {
        bad(message).in_file(&self.file).at(row.line)
    }

    fn read_rows(source: &Source, columns: &[Column]) -> Result<Self> {
        let (separator, header) = find_header(&source.text, columns)?;
        let places = columns.iter().map(|column| place_of(column, &header)).collect::<Result<Vec<_>>>()?;
        refuse_near_miss(columns, &header)?;
        let is_data = |row: &Row| {
            let is_blank = row.cells.iter().all(String::is_empty);
            row.line > header.line && !is_blank && !is_comment(&row.cells[0]) && row.cells != header.cells
        };
        let (mut rows, mut units) = (Vec::new(), None);
        for row in records(&source.text, separator).filter(is_data) {
            check_shape(&row, &header, separator)?;
            let cell =
                |place: &Option<usize>| place.and_then(|place| row.cells.get(place)).cloned().unwrap_or_default();
            let row = Row { line: row.line, cells: places.iter().map(cell).collect() };
            if rows.is_empty() && units.is_none() && holds_units(&row, columns) {
                columns.iter().zip(&row.cells).try_for_each(|(column, unit)| column.check_unit(unit, row.line))?;
                units = Some(row.cells);
            } else if units.as_ref() != Some(&row.cells) {
                rows.push(row);
            }
        }
        if rows.is_empty() {
            return Err(bad("there are no rows under the header").at(header.line));
        }
        let decimal_mark = decimal_mark(&rows, separator);
        Ok(Self { rows, file: source.name.clone(), columns: columns.into(), decimal_mark, separator })
    }

    /// The number with a decimal point and no grouping. None if it could mean two things.
    fn with_point(&self, text: &str) -> Option<String> {
        let Some(last) = text.chars().rfind(|c| matches!(c, '.' | ',')) else { return Some(ungrouped(text, '.')) };
        let mark = match sure_decimal_mark(text) {
            Some(mark) => mark,
            None if !is_numeric(text) => return Some(text.to_owned()),
            None if self.decimal_mark == Some(last) => last,
            // Only a spreadsheet quotes a comma among commas, and it does so for thousands.
            None if self.decimal_mark == Some('.') && self.separator == b',' => '.',
            None => return None,
        };
        Some(ungrouped(text, mark))
    }
}

fn bad(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error("bad-table", message)
}

fn records(text: &str, separator: u8) -> impl Iterator<Item = Row> {
    let reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes());
    // The text is UTF-8 and rows may differ in length, so no record fails.
    reader.into_records().flatten().map(move |record| {
        // A record's position is that of the empty lines before it.
        let (line, byte) = record.position().map_or((0, 0), |at| (at.line() as usize, at.byte() as usize));
        let skipped = text.as_bytes()[byte..].iter().take_while(|&&byte| byte == b'\n').count();
        let cells = record.iter().map(|cell| narrow(cell).trim().trim_matches('"').trim().to_owned()).collect();
        Row { line: (line + skipped) as u32, cells }
    })
}

/// A spreadsheet's errors, such as `#REF!` and `#N/A`, begin as comments do.
fn is_comment(first_cell: &str) -> bool {
    let Some(rest) = first_cell.strip_prefix('#') else { return false };
    let is_shouted = !rest.contains(|c: char| c.is_lowercase() || c == ' ');
    !(is_shouted && (rest.ends_with(['!', '?']) || ["N/A", "NV"].contains(&rest)))
}

fn check_shape(row: &Row, header: &Row, separator: u8) -> Result<()> {
    let is_row = |line: &str| line.matches(char::from(separator)).count() >= (header.cells.len() / 2).max(1);
    let fault = if row.cells.iter().any(|cell| cell.lines().skip(1).any(is_row)) {
        "a quotation mark in this row is not closed, and takes in the rows after it"
    } else if row.cells.iter().skip(header.cells.len()).any(|cell| !cell.is_empty()) {
        "this row has more values than the header; with decimal commas, separate values by `;`"
    } else {
        return Ok(());
    };
    Err(bad(fault).at(row.line))
}

/// Whether the columns that have a unit hold words, and no digit.
fn holds_units(row: &Row, columns: &[Column]) -> bool {
    let cells = || columns.iter().zip(&row.cells).filter(|(column, _)| !column.unit.is_empty()).map(|(_, cell)| cell);
    cells().any(|cell| cell.contains(char::is_alphabetic))
        && !cells().any(|cell| cell.contains(|c: char| c.is_ascii_digit()))
}

/// `[mm/min]`, `mm_min` and `Millimetres per minute` are all `mmmin`.
fn plain_unit(unit: &str) -> String {
    let unit = unit.to_lowercase();
    let words = unit.split(|c: char| !c.is_alphanumeric()).map(|word| match word {
        "millimetre" | "millimetres" | "millimeter" | "millimeters" => "mm",
        "newton" | "newtons" => "n",
        "minute" => "min",
        "per" => "",
        word => word,
    });
    words.collect()
}

/// Japanese keyboards type digits and letters at full width.
fn narrow(text: &str) -> String {
    let narrow = |c: char| if ('！'..='～').contains(&c) { char::from((c as u32 - 0xfee0) as u8) } else { c };
    text.chars().map(narrow).collect()
}

/// The first row that has every required column, by any separator.
fn find_header(text: &str, columns: &[Column]) -> Result<(u8, Row)> {
    let required = || columns.iter().filter(|column| column.required);
    let missing = |row: &Row| -> Vec<&str> {
        required().filter(|column| !row.cells.iter().any(|cell| column.is_headed(cell))).map(|c| c.name).collect()
    };
    let rows = SEPARATORS.into_iter().flat_map(|by| records(text, by).take(HEADER_ROWS).map(move |row| (by, row)));
    let names = required().map(|column| column.name).collect::<Vec<_>>().join(",");
    match rows.min_by_key(|(_, row)| (missing(row).len(), row.line)) {
        Some((separator, row)) if missing(&row).is_empty() => Ok((separator, row)),
        Some((_, row)) if missing(&row).len() < required().count() => {
            refuse_near_miss(columns, &row)?;
            Err(bad(format!("the header lacks `{}`; it needs {names}", missing(&row).join("`, `"))).at(row.line))
        }
        _ => Err(bad(format!("there is no header row; begin the file with the line {names}")).at(1)),
    }
}

fn place_of(column: &Column, header: &Row) -> Result<Option<usize>> {
    let mut places = header.cells.iter().enumerate().filter(|(_, heading)| column.is_headed(heading));
    let Some((place, heading)) = places.next() else { return Ok(None) };
    if places.next().is_some() {
        return Err(bad(format!("two columns are headed `{}`", column.name)).at(header.line));
    }
    column.check_unit(split_heading(heading).1.unwrap_or_default(), header.line).map(|()| Some(place))
}

/// A mistyped optional column would otherwise be passed over in silence.
fn refuse_near_miss(columns: &[Column], header: &Row) -> Result<()> {
    let unread = || header.cells.iter().filter(|heading| !columns.iter().any(|column| column.is_headed(heading)));
    let mut missing = columns.iter().filter(|column| !header.cells.iter().any(|heading| column.is_headed(heading)));
    match missing.find_map(|column| Some((column, unread().find(|heading| column.may_be_headed(heading))?))) {
        Some((Column { name, unit, .. }, heading)) => {
            let unit = if unit.is_empty() { String::new() } else { format!(", in {unit}") };
            Err(bad(format!("unknown column `{heading}`; did you mean `{name}`{unit}?")).at(header.line))
        }
        None => Ok(()),
    }
}

/// `Feed per tooth [mm]` is `feed_per_tooth` in `mm`.
fn split_heading(heading: &str) -> (String, Option<&str>) {
    let (name, unit) = heading.split_once(['(', '[']).map_or((heading, None), |(name, unit)| (name, Some(unit)));
    let words: Vec<&str> = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    (words.join("_").to_lowercase(), unit.map(|unit| unit.trim_end_matches([')', ']']).trim()))
}

fn is_numeric(text: &str) -> bool {
    text.chars().all(|c| c.is_ascii_digit() || ".,+-\u{2212}eE '’".contains(c))
}

fn decimal_mark(rows: &[Row], separator: u8) -> Option<char> {
    let numbers = || rows.iter().flat_map(|row| &row.cells).filter(|cell| is_numeric(cell));
    let is_sure = |mark| numbers().any(|cell| sure_decimal_mark(cell) == Some(mark));
    let is_seen = |mark| numbers().any(|cell| cell.contains(mark));
    match (is_sure('.'), is_sure(',')) {
        (true, true) => None,
        (true, false) => Some('.'),
        (false, true) => Some(','),
        (false, false) if !is_seen(',') => Some('.'),
        (false, false) => (separator == b';' && !is_seen('.')).then_some(','),
    }
}

/// None for `1,234` and `1.234`, which only the rest of the file can settle.
fn sure_decimal_mark(text: &str) -> Option<char> {
    let at = text.rfind(['.', ',']).filter(|_| is_numeric(text))?;
    let (whole, fraction) = (text[..at].trim_start_matches(['+', '-', '\u{2212}']), &text[at + 1..]);
    let (mark, other) = if text[at..].starts_with('.') { ('.', ',') } else { (',', '.') };
    if whole.contains(mark) {
        return Some(other);
    }
    let may_group = fraction.len() == 3 && fraction.bytes().all(|byte| byte.is_ascii_digit());
    (!may_group || !(1..=3).contains(&whole.len()) || whole.starts_with('0')).then_some(mark)
}

/// Takes out the marks between groups of three digits. Any others stay, and so the number is refused.
fn ungrouped(text: &str, decimal_mark: char) -> String {
    let (whole, fraction) = text.split_once(decimal_mark).unwrap_or((text, ""));
    let groups: Vec<&str> = whole.split(['.', ',', ' ', '\'', '’']).collect();
    let whole =
        if groups[1..].iter().all(|group| group.len() == 3) { groups.concat() } else { whole.replace('.', ",") };
    if fraction.is_empty() { whole } else { format!("{whole}.{fraction}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    const COLUMNS: [Column; 3] =
        [Column::required("x", "mm"), Column::required("y", "mm"), Column::optional("width", "mm")];

    fn read(text: &str) -> Result<Vec<[f64; 2]>> {
        let table = Table::parse(&Source::new("t.csv", text), &COLUMNS)?;
        table.rows.iter().map(|row| Ok([table.number(row, 0)?, table.number(row, 1)?])).collect()
    }

    #[test]
    fn every_way_of_saving_reads_the_same() {
        for text in [
            "x,y\n1.125,-0.5\n1200,3\n",
            "Trial 7, x only\n\nY (mm);note;X [mm]\n-0,5;a;1,125\n;;\n3;;1 200\n",
            "sep=;\nx;y\n1.125;\u{2212}0.5\n# again\nx;y\n1.2e3;3.\n",
            "\"x\", \"y\",\n\"1.125\", -.5,\n\"1,200\", ３,\n",
            "x_mm\ty_mm\n1,125\t-0,5\n1.200,0\t+3\n",
            "n,x,y\n-,[Millimetres],mm\n1,1.125,-0.5\nn,x,y\n-,[Millimetres],mm\n2,1200,3\n",
            "X mm;y/mm;note\n1,125;-0,5;\"two\nlines\"\n#1;1\n1200;3\n",
        ] {
            assert_eq!(read(text).unwrap(), [[1.125, -0.5], [1200.0, 3.0]], "{text}");
        }
        assert_eq!(read("v1.2\nx;y\n1,125;2").unwrap(), [[1.125, 2.0]]);
    }

    #[test]
    fn what_is_doubtful_is_refused_with_its_line() {
        for (text, fault) in [
            ("x,y\n\n\n1,5,2,5", "t.csv:4: this row has more values"),
            ("x;y\n0,5;1.234", "t.csv:2: `y` is `1.234`, which could be"),
            ("x,y\n1,2\n3,", "t.csv:3: `y` is empty"),
            ("x,y\n1.2.3,2", "t.csv:2: `x` must be a number"),
            ("x,y\n1,nan", "t.csv:2: `y` must be a number"),
            ("x (in),y\n1,2", "t.csv:1: `x` must be in mm"),
            ("x,y\nmm,inch\n1,2", "t.csv:2: `y` must be in mm, not in `inch`"),
            ("x_in,y\n1,2", "t.csv:1: unknown column `x_in`; did you mean `x`, in mm?"),
            ("x,y,widht\n1,2,3", "t.csv:1: unknown column `widht`; did you mean `width`, in mm?"),
            ("x,y,Width um\n1,2,3", "unknown column `Width um`"),
            ("x,y\n1,2\n#REF!,3", "t.csv:3: `x` must be a number"),
            ("x,y,note\n1,2,\"rough\n3,4,\n", "t.csv:2: a quotation mark"),
            ("x,y,X\n1,2,3", "two columns"),
            ("title\nx,w\n1,2", "t.csv:2: the header lacks `y`"),
            ("1,2", "no header row"),
            ("x,y\n", "no rows"),
        ] {
            let error = read(text).unwrap_err().to_string();
            assert!(error.contains(fault), "{text}: {error}");
        }
    }
}
