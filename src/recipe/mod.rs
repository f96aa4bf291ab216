//! The lines of configuration that make a change, one server a file. Knows no logs and no gains.
//!
//! No recipe overrides `private`, `no-store` or `Set-Cookie`, takes `Cookie` or `Authorization` out of a `Vary`, or
//! ends a server's own checks early.

mod caution;
mod cdn;
mod memcached;
mod nginx;
mod origin;
mod redis;
mod regex;
mod squid;
mod store;
#[cfg(test)]
mod tests;
mod varnish;

pub use regex::Keys;

use crate::server::Server;

const MEBIBYTE: u64 = 1 << 20;
/// The columns of a comment.
const WIDTH: usize = 78;

/// A change, with what a recipe must know of it. Times are in seconds.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    /// So many times the present size. `size` is the new setting, if the present one is known.
    Memory {
        times: f64,
        size: Option<u64>,
        objects: u64,
    },
    /// `is_idle_open` unless the cache is known to keep a copy for so long without a request.
    Ttl {
        keys: Keys,
        seconds: u64,
        is_idle_open: bool,
    },
    AllTtls {
        times: f64,
    },
    Grace {
        seconds: u64,
    },
    Idle {
        seconds: u64,
    },
    DropParameters(Vec<String>),
    MinUses(u8),
    /// Redis's LFU, or else its LRU.
    Policy {
        is_lfu: bool,
    },
    /// `is_guess` if the log does not show which of the headers it is.
    Vary {
        keys: Keys,
        headers: Vec<String>,
        is_guess: bool,
    },
    Route,
    Flush,
    Pass(Keys),
    /// Parts of their agents. Empty if they are known only by their addresses.
    Crawlers(Vec<String>),
    Lock {
        seconds: u64,
    },
    MoreKeys(u64),
    /// The bytes of the largest object.
    Large(u64),
}

/// The cache that a recipe is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    Named(Server),
    /// Any that follows HTTP.
    Proxy,
    /// Any in which the application stores what it has missed.
    Store,
}

/// Lines that go to one place. A change that has no lines to paste has only the instruction.
#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub instruction: String,
    pub lines: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Recipe {
    /// What the server's configuration calls it.
    pub setting: &'static str,
    pub steps: Vec<Step>,
    /// When not to follow it, and what else to know first.
    pub caution: String,
}

/// Without a recipe there is a reason, if the owner would look for that change.
pub type Found = Result<Recipe, Option<&'static str>>;

pub fn find(target: Target, action: &Action) -> Found {
    let mut recipe = match target {
        Target::Named(Server::Nginx) => nginx::recipe(action),
        Target::Named(Server::Varnish) => varnish::recipe(action),
        Target::Named(Server::Squid) => squid::recipe(action),
        Target::Named(Server::Cdn) => cdn::recipe(action),
        Target::Named(Server::Redis) => redis::recipe("redis", action),
        Target::Named(Server::Valkey) => redis::recipe("valkey", action),
        Target::Named(Server::Memcached) => memcached::recipe(action),
        Target::Proxy => origin::recipe(action),
        Target::Store => store::recipe(action),
    }?;
    recipe.caution = format!("{} {}", caution::of(action), recipe.caution).trim().into();
    Ok(recipe)
}

/// Rounded up.
fn mebibytes(bytes: u64) -> u64 {
    bytes.div_ceil(MEBIBYTE).max(1)
}

/// `90s` or `2h`, as both nginx and Varnish spell it.
fn time(seconds: u64) -> String {
    let units = [(86_400, 'd'), (3600, 'h'), (60, 'm')];
    let (length, unit) = units.into_iter().find(|(length, _)| seconds.is_multiple_of(*length)).unwrap_or((1, 's'));
    format!("{}{unit}", seconds / length)
}

/// "twice as large".
fn as_large(times: f64) -> String {
    if times == 2.0 {
        "twice as large".into()
    } else {
        format!("{} times as large", crate::spelling::format::number(times, 2))
    }
}

/// Every server's language, and a shell, take a line that begins with `#` for a comment.
fn comment(text: &str) -> String {
    let mut lines = vec![String::from("#")];
    for word in text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty()) {
        match lines.last_mut() {
            Some(line) if line.len() == 1 || line.chars().count() + word.chars().count() < WIDTH => {
                *line += &format!(" {word}");
            }
            _ => lines.push(format!("# {word}")),
        }
    }
    lines.join("\n")
}

impl Recipe {
    fn new(setting: &'static str) -> Self {
        Self { setting, steps: Vec::new(), caution: String::new() }
    }

    fn step(mut self, instruction: &str, lines: &str) -> Self {
        self.steps.push(Step { instruction: instruction.into(), lines: lines.into() });
        self
    }

    fn mind(self, caution: &str) -> Self {
        Self { caution: format!("{} {caution}", self.caution).trim().into(), ..self }
    }

    /// Each step's instruction as a comment, and its lines under it.
    pub fn text(&self) -> String {
        let step = |Step { instruction, lines }: &Step| match lines.is_empty() {
            true => comment(&format!("{instruction}.")),
            false => format!("{}\n{lines}", comment(&format!("{instruction}:"))),
        };
        self.steps.iter().map(step).collect::<Vec<_>>().join("\n\n")
    }
}
