//! Which rows are requests: those that the user's conditions keep, each counted once.

use hashbrown::{HashMap, HashSet};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::import::cell::vocabulary::has_word;
use crate::import::cell::{content, fields};
use crate::import::format::{Fault, Row};
use crate::import::layout::Layout;
use crate::import::options::Condition;
use crate::import::{Options, Role};

/// A request's second line comes within this many rows of its first.
const REMEMBERED: usize = 1 << 16;
pub const UNWANTED: &str = "left out by the “where” option";

/// What a condition tests.
#[derive(Clone, Copy)]
enum Field {
    Cell(usize),
    /// Parts of a request line or a URL.
    Method(usize),
    Host(usize),
    Target(usize),
}

impl Field {
    fn named(name: &str, layout: &Layout) -> Option<Self> {
        let keys = layout.columns_of(Role::Key);
        let with = |test: fn(&[u8]) -> bool| keys.iter().copied().find(|&key| layout.column(key).mostly(test));
        let of_role = |role: Role| layout.columns_of(role).last().copied().map(Self::Cell);
        let own = layout.position(name).filter(|&column| !layout.column(column).is_empty());
        let locator = with(content::is_locator);
        match name.to_ascii_lowercase().as_str() {
            "target" | "path" if locator.is_some() => locator.map(Self::Target),
            _ if own.is_some() => own.map(Self::Cell),
            "host" => with(content::is_host).map(Self::Cell).or(locator.map(Self::Host)),
            "method" | "op" => of_role(Role::Op).or(locator.map(Self::Method)),
            "verdict" => of_role(Role::Cache),
            other => {
                let by_number = other.parse::<usize>().ok().filter(|number| (1..=layout.names.len()).contains(number));
                by_number.map(|number| Self::Cell(number - 1)).or_else(|| of_role(Role::named(other)?))
            }
        }
    }

    fn column(self) -> usize {
        let (Self::Cell(column) | Self::Method(column) | Self::Host(column) | Self::Target(column)) = self;
        column
    }

    fn text(self, row: &Row) -> &[u8] {
        let cell = row.cell(self.column());
        let (method, locator) = content::request_line(cell).unwrap_or((b"", cell));
        match self {
            Self::Cell(_) => fields::unquoted(cell),
            Self::Method(_) => method,
            Self::Host(_) => content::host_and_path(locator).0,
            Self::Target(_) => content::host_and_path(locator).1,
        }
    }
}

/// How a log that has each request twice is thinned.
#[derive(Clone)]
enum Twice {
    /// Only one of the lines has a value in this column.
    OneIsComplete(usize),
    /// The lines agree in these columns. With an id among them there may be more than two.
    Alike { columns: Vec<usize>, has_id: bool, recent: [HashSet<u64>; 2] },
}

fn fingerprint(row: &Row, columns: &[usize]) -> u64 {
    columns.iter().fold(0, |hash, &column| xxh3_64_with_seed(row.cell(column), hash))
}

impl Twice {
    fn of(layout: &Layout) -> Option<Self> {
        let (rows, all) = (&layout.sample, 0..layout.names.len());
        let is_id = |&column: &usize| {
            let name = &layout.names[column];
            let says_so = has_word(name, "requestid reqid")
                || (has_word(name, "request req ray correlation trace") && has_word(name, "id"));
            says_so && layout.roles[column] == Role::Ignore && layout.column(column).is_full()
        };
        let Some(id) = all.clone().find(is_id) else {
            // The two lines may be in two formats, of which one has more fields.
            let is_same = |one: &Row, other: &Row| (0..layout.core_width()).all(|at| one.cell(at) == other.cell(at));
            let pairs = rows.chunks_exact(2).filter(|pair| is_same(&pair[0], &pair[1])).count();
            let is_doubled = layout.has(Role::Status) && pairs >= 10 && 20 * pairs >= 9 * rows.len();
            let is_monotonous = rows.windows(3).filter(|three| is_same(&three[0], &three[2])).count() > pairs / 2;
            return (is_doubled && !is_monotonous).then(|| Self::Alike {
                columns: (0..layout.core_width()).collect(),
                has_id: false,
                recent: Default::default(),
            });
        };
        let columns = [layout.columns_of(Role::Key), vec![id]].concat();
        let mut lines: HashMap<u64, usize> = HashMap::new();
        rows.iter().for_each(|row| *lines.entry(fingerprint(row, &columns)).or_default() += 1);
        let repeated = lines.values().filter(|&&count| count > 1).count();
        if 10 * repeated < lines.len() || layout.column(id).distinct() * 8 < rows.len() {
            return None;
        }
        let is_in_one = |&column: &usize| layout.column(column).cells.len().abs_diff(lines.len()) * 10 <= lines.len();
        let complete = [Role::Status, Role::Size, Role::Cache]
            .into_iter()
            .flat_map(|role| layout.columns_of(role))
            .find(is_in_one);
        Some(complete.map_or(Self::Alike { columns, has_id: true, recent: Default::default() }, Self::OneIsComplete))
    }

    fn is_second(&mut self, row: &Row) -> bool {
        match self {
            Self::OneIsComplete(column) => content::is_blank(row.cell(*column)),
            Self::Alike { columns, has_id, recent } => {
                let print = fingerprint(row, columns);
                if recent.iter_mut().any(|known| if *has_id { known.contains(&print) } else { known.remove(&print) }) {
                    return true;
                }
                if recent[0].len() == REMEMBERED {
                    recent[1] = std::mem::take(&mut recent[0]);
                }
                recent[0].insert(print);
                false
            }
        }
    }
}

#[derive(Clone)]
pub struct Filter {
    conditions: Vec<(Field, Condition)>,
    twice: Option<Twice>,
    /// Whether a date can be read only by those before it.
    pub has_open_dates: bool,
}

impl Filter {
    pub fn new(layout: &Layout, options: &Options) -> Result<Self, String> {
        let place = |condition: Condition| {
            let missing = || {
                format!("where: there is no column “{}”; the file's are {}", condition.name, layout.names.join(", "))
            };
            Ok((Field::named(&condition.name, layout).ok_or_else(missing)?, condition))
        };
        let conditions = options.conditions().into_iter().map(place).collect::<Result<_, String>>()?;
        Ok(Self { conditions, twice: Twice::of(layout).filter(|_| !layout.has(Role::Count)), has_open_dates: false })
    }

    /// The columns that it looks at.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        let compared = match &self.twice {
            Some(Twice::OneIsComplete(column)) => std::slice::from_ref(column),
            Some(Twice::Alike { columns, .. }) => columns,
            None => &[],
        };
        self.conditions.iter().map(|(field, _)| field.column()).chain(compared.iter().copied())
    }

    /// Whether a row's fate depends on the rows before it.
    pub fn remembers(&self) -> bool {
        self.has_open_dates || matches!(self.twice, Some(Twice::Alike { .. }))
    }

    #[inline]
    pub fn check_conditions(&self, row: &Row) -> Result<(), Fault> {
        let is_wanted = self.conditions.iter().all(|(field, condition)| condition.holds(field.text(row)));
        if is_wanted { Ok(()) } else { Err(Fault::Aside(UNWANTED)) }
    }

    #[inline]
    pub fn check(&mut self, row: &Row) -> Result<(), Fault> {
        if self.twice.as_mut().is_some_and(|twice| twice.is_second(row)) {
            return Err(Fault::Aside("another line of a request that is counted"));
        }
        self.check_conditions(row)
    }
}
