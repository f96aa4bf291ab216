//! A crawler: an agent or an address whose requests are nearly all for keys that nobody has asked for lately.

use super::{Cause, Remedy, Suspect, Tally};
use crate::learn::inquiry::{Inquiry, printable};
use crate::long_loops;
use crate::server::Mend;
use crate::sim::{Event, Operation};
use crate::spelling::format;
use crate::workload::{Journal, Meaning, Verdict};

/// A crawler makes so many requests at least, and this share of them miss after a long silence.
const FEWEST_REQUESTS: usize = 30;
const LEAST_NEW: f64 = 0.75;
/// So unlikely must that be for an ordinary visitor, since there are thousands of those.
const LEAST_SURPRISE: f64 = 20.0;
/// Every site has a few. They are a cause from this share of the requests.
const LEAST_SHARE: f64 = 0.04;
const LONGEST_NAME: usize = 40;
/// A remedy names so many of them, the busiest.
const MOST_NAMED: usize = 8;

/// Of `Mozilla/5.0 (compatible; ExampleBot/7.0; +http://…)`, the word that names the program.
fn program(agent: &str) -> Option<&str> {
    let is_its_name = |word: &&str| {
        let word = word.to_ascii_lowercase();
        ["bot", "crawl", "spider"].iter().any(|sign| word.contains(sign)) && !word.contains("://")
    };
    agent.split([' ', ';', '(', ')']).find(is_its_name)
}

/// The part of an agent by which a server can know it again, also in a later version.
fn mark(value: &[u8]) -> String {
    let text = printable(value);
    program(&text).and_then(|word| word.split('/').next()).filter(|name| name.len() > 3).unwrap_or(&text).into()
}

fn name(value: &[u8]) -> String {
    let text = printable(value);
    let name = program(&text).unwrap_or(&text);
    let mut short: String = name.chars().take(LONGEST_NAME).collect();
    short.extend((short.len() < name.len()).then_some('…'));
    short
}

pub fn find(inquiry: &mut Inquiry) -> Option<Suspect> {
    let columns = [Meaning::Agent, Meaning::Client].into_iter().filter_map(|meaning| inquiry.journal.column(meaning));
    columns.into_iter().find_map(|column| find_in(inquiry, column))
}

fn find_in(inquiry: &Inquiry, column: usize) -> Option<Suspect> {
    let (senders, mut tallies) = (inquiry.values(column), vec![Tally::default(); 1 << 16]);
    long_loops::for_each(inquiry.log.items.iter().enumerate(), |(object, item)| {
        let (reads, envelope) = (inquiry.histories.of(object), inquiry.envelopes[usize::from(item.group)]);
        for (at, read) in reads.iter().enumerate() {
            let is_new = at == 0 || (envelope.gap > 0 && !envelope.is_recent(read.ticks - reads[at - 1].ticks));
            tallies[usize::from(senders[read.place as usize])].add(is_new && read.verdict == Verdict::Miss);
        }
    });
    let all = tallies.iter().copied().fold(Tally::default(), Tally::and);
    let is_crawler = |own: &Tally| {
        let others = Tally { misses: all.misses - own.misses, all: all.all - own.all };
        // It hits a third as often as the others, or less.
        let stands_out = 3.0 * (1.0 - own.rate()) < 1.0 - others.rate() && own.surprise(others.rate()) > LEAST_SURPRISE;
        own.all >= FEWEST_REQUESTS && others.all >= FEWEST_REQUESTS && own.rate() >= LEAST_NEW && stands_out
    };
    let crawls: Vec<bool> = tallies.iter().map(|own| own.all > 0 && is_crawler(own)).collect();
    let crawlers: Vec<usize> = (0..tallies.len()).filter(|&value| crawls[value]).collect();
    let theirs = crawlers.iter().map(|&value| tallies[value]).fold(Tally::default(), Tally::and);
    let share = theirs.all as f64 / inquiry.requests() as f64;
    let busiest = *crawlers.iter().max_by_key(|&&value| tallies[value].all).filter(|_| share >= LEAST_SHARE)?;

    // A client's address stays out of the sentence, which is exported.
    let (kind, values) = &inquiry.journal.columns[column];
    let agent = values.text(busiest as u16).filter(|_| kind.meaning == Meaning::Agent);
    let who = agent.map_or("One client".into(), name);
    let (what, who) = match crawlers.len() {
        1 => ("A crawler asks for one new page after another", format!("{who} makes")),
        count => ("Crawlers ask for one new page after another", format!("{who} and {} more make", count - 1)),
    };
    let others = Tally { misses: all.misses - theirs.misses, all: all.all - theirs.all };
    let evidence = format!(
        "{who} {} of the requests. Of those, {} are for a key that nobody has asked for lately, against {} of the \
         others'. What is stored for them can push out what the others need.",
        format::share(share),
        format::share(theirs.rate()),
        format::share(others.rate()),
    );
    let is_example = |&place: &u32| {
        inquiry.event(place).verdict() == Some(Verdict::Miss) && usize::from(senders[place as usize]) == busiest
    };
    let places: Vec<u32> = (0..inquiry.log.events.len() as u32).filter(is_example).collect();
    let lines = inquiry.quote(places.array_windows::<3>().copied());
    let cause = Cause::new("crawler", what.into(), evidence, lines);

    let mut named = crawlers;
    named.sort_by_key(|&value| std::cmp::Reverse(tallies[value].all));
    named.truncate(MOST_NAMED);
    let marks = named.iter().filter_map(|&value| values.text(value as u16)).map(mark);
    let names = if agent.is_some() { marks.collect() } else { Vec::new() };
    let value =
        move |journal: &Journal, event: &Event| usize::from(journal.entries[event.entry as usize].values[column]);
    let suspect =
        cause.with_remedy(Remedy { names, ..Remedy::new(Mend::Crawler) }).cured_at_once_by(move |journal, log| {
            log.events.retain(|event| !(event.is_request() && crawls[value(journal, event)]));
        });
    Some(suspect.mended_by(move |journal, log| {
        let theirs =
            log.events.iter_mut().filter(|event| event.verdict().is_some() && named.contains(&value(journal, event)));
        theirs.for_each(|event| event.operation = Operation::LookUp);
    }))
}
