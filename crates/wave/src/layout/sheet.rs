//! The syntax of a `.gtkw` file's rows.

use crate::names::caption;
use crate::signals::{Id, Shape, Signals};

// GTKWave's trace flags.
const DECIMAL: u32 = 0x4;
const BINARY: u32 = 0x8;
const RIGHT_JUSTIFIED: u32 = 0x20;
const BLANK: u32 = 0x200;
const SIGNED: u32 = 0x400;
const COLLAPSED: u32 = 0x1000;
const TRANSLATED: u32 = 0x2000;
const ANALOGUE_STEP: u32 = 0x8000;
const ANALOGUE_HEIGHT: u32 = 0x2_0000;
const CLOSED: u32 = 0x40_0000;
const GROUP_BEGIN: u32 = 0x80_0000;
const GROUP_END: u32 = 0x100_0000;

/// GTKWave loads no more than 128 files of names.
const MOST_TABLES: usize = 120;

#[derive(Clone, Copy)]
pub enum Colour {
    Green = 0,
    Red = 1,
    Orange = 2,
    Yellow = 3,
}

/// A file that gives numbers their names.
pub struct Table {
    pub file: String,
    pub text: String,
}

impl Table {
    pub fn new(file: impl Into<String>, names: impl Iterator<Item = String>) -> Table {
        let lines: String = names.enumerate().map(|(code, name)| format!("{code} {name}\n")).collect();
        // In decimal, GTKWave spells a floating vector `XXX`.
        Table { file: file.into(), text: lines + "XXX -\n" }
    }
}

pub struct Sheet<'s> {
    signals: &'s Signals,
    /// The folder of the tables, as the layout names it.
    folder: &'s str,
    pub text: String,
    pub tables: Vec<Table>,
    colour: Colour,
    flags: u32,
    /// Whether these rows lie in a closed group.
    hidden: bool,
}

impl<'s> Sheet<'s> {
    pub fn new(signals: &'s Signals, folder: &'s str) -> Sheet<'s> {
        Sheet {
            signals,
            folder,
            text: String::new(),
            tables: Vec::new(),
            colour: Colour::Green,
            flags: 0,
            hidden: false,
        }
    }

    pub fn group(&mut self, title: &str, open: bool, fill: impl FnOnce(&mut Sheet<'s>)) {
        let (title, closed, was_hidden) = (caption(title), if open { 0 } else { CLOSED }, self.hidden);
        self.line(GROUP_BEGIN | BLANK | closed, &format!("-{title}"));
        self.hidden |= !open;
        fill(self);
        self.line(GROUP_END | BLANK | closed, &format!("-{title}"));
        self.hidden = was_hidden;
    }

    /// A closed group of what `show` makes of each item, unless there is none.
    pub fn list<T>(
        &mut self,
        title: &str,
        items: impl IntoIterator<Item = T>,
        show: impl Fn(&mut Sheet<'s>, T),
    ) {
        let mut items = items.into_iter().peekable();
        if items.peek().is_some() {
            self.group(title, false, |sheet| items.for_each(|item| show(sheet, item)));
        }
    }

    pub fn in_colour(&mut self, colour: Colour, fill: impl FnOnce(&mut Sheet<'s>)) {
        let outer = std::mem::replace(&mut self.colour, colour);
        fill(self);
        self.colour = outer;
    }

    /// Rows under their own names.
    pub fn rows(&mut self, ids: impl IntoIterator<Item = Id>) {
        ids.into_iter().for_each(|id| self.row(id, &self.signals.get(id).name));
    }

    /// Rows of plain numbers that show a dash while they float.
    pub fn floating(&mut self, ids: impl IntoIterator<Item = Id>) {
        for id in ids {
            let table = self.table_once("numbers.txt", std::iter::empty);
            self.named(id, &self.signals.get(id).name, table);
        }
    }

    pub fn row(&mut self, id: Id, title: &str) {
        self.signal(id, title, 0);
    }

    /// A row drawn as a level, `height` rows high.
    pub fn analogue(&mut self, id: Id, title: &str, height: usize) {
        self.signal(id, title, ANALOGUE_STEP);
        (1..height).for_each(|_| self.line(ANALOGUE_HEIGHT, "-"));
    }

    /// Keeps a table, unless an equal one is kept, and gives the number by which [`Sheet::named`] finds it.
    pub fn table(&mut self, table: Table) -> Option<usize> {
        let known = self.tables.iter().position(|known| known.text == table.text);
        known.or_else(|| {
            (self.tables.len() < MOST_TABLES).then(|| {
                self.tables.push(table);
                self.tables.len() - 1
            })
        })
    }

    /// As [`Sheet::table`], for a long table that many rows share.
    pub fn table_once<I: Iterator<Item = String>>(
        &mut self,
        file: &str,
        names: impl FnOnce() -> I,
    ) -> Option<usize> {
        self.tables
            .iter()
            .position(|known| known.file == file)
            .or_else(|| self.table(Table::new(file, names())))
    }

    /// A row whose numbers are shown by name.
    pub fn named(&mut self, id: Id, title: &str, table: Option<usize>) {
        let Some(table) = table else { return self.row(id, title) };
        self.text += &format!("^{} {}/{}\n", table + 1, self.folder, self.tables[table].file);
        self.signal(id, title, TRANSLATED);
    }

    fn signal(&mut self, id: Id, title: &str, style: u32) {
        let shape = self.signals.get(id).shape;
        let format = match shape {
            Shape::Bit | Shape::OneHot(_) => BINARY,
            Shape::Number(_) => DECIMAL,
            Shape::Signed(_) | Shape::Real => SIGNED,
        };
        let range = shape.top_bit().map(|top| format!("[{top}:0]")).unwrap_or_default();
        // GTKWave shows only what follows a title's last full stop.
        let title = caption(title).replace('.', "․");
        let (colour, name) = (self.colour as u32, self.signals.full_name(id));
        self.line(format | style | RIGHT_JUSTIFIED, &format!("[color] {colour}\n+{{{title}}} {name}{range}"));
    }

    fn line(&mut self, flags: u32, line: &str) {
        let flags = flags | if self.hidden { COLLAPSED } else { 0 };
        if std::mem::replace(&mut self.flags, flags) != flags {
            self.text += &format!("@{flags:x}\n");
        }
        self.text += line;
        self.text.push('\n');
    }
}
