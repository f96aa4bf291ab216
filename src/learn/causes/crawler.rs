//! A crawler: an agent or an address whose requests are nearly all for keys that nobody has asked for lately.

use super::{Cause, Suspect, Tally};
use crate::learn::inquiry::{Inquiry, printable};
use crate::spelling::format;
use crate::workload::{Meaning, Verdict};

/// A crawler makes so many requests at least, and this share of them miss after a long silence.
const FEWEST_REQUESTS: usize = 30;
const LEAST_NEW: f64 = 0.75;
/// So unlikely must that be for an ordinary visitor, since there are thousands of those.
const LEAST_SURPRISE: f64 = 20.0;
/// Every site has a few. They are a cause from this share of the requests.
const LEAST_SHARE: f64 = 0.04;
const LONGEST_NAME: usize = 40;

/// Of `Mozilla/5.0 (compatible; ExampleBot/7.0; +http://…)`, the word that names the program.
fn name(value: &[u8]) -> String {
    let text = printable(value);
    let is_its_name = |word: &&str| {
        let word = word.to_ascii_lowercase();
        ["bot", "crawl", "spider"].iter().any(|sign| word.contains(sign)) && !word.contains("://")
    };
    let name = text.split([' ', ';', '(', ')']).find(is_its_name).unwrap_or(&text);
    let mut short: String = name.chars().take(LONGEST_NAME).collect();
    short.extend((short.len() < name.len()).then_some('…'));
    short
}

pub fn find(inquiry: &mut Inquiry) -> Option<Suspect> {
    let columns = [Meaning::Agent, Meaning::Client].into_iter().filter_map(|meaning| inquiry.journal.column(meaning));
    columns.into_iter().find_map(|column| find_in(inquiry, column))
}

fn find_in(inquiry: &Inquiry, column: usize) -> Option<Suspect> {
    let mut tallies = vec![Tally::default(); 1 << 16];
    for (object, item) in inquiry.log.items.iter().enumerate() {
        let (reads, envelope) = (inquiry.histories.of(object), inquiry.envelopes[usize::from(item.group)]);
        for (at, read) in reads.iter().enumerate() {
            let is_new = at == 0 || (envelope.gap > 0 && !envelope.is_recent(read.ticks - reads[at - 1].ticks));
            tallies[usize::from(inquiry.entry(read.place).values[column])].add(is_new && read.verdict == Verdict::Miss);
        }
    }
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
        inquiry.event(place).verdict() == Some(Verdict::Miss)
            && usize::from(inquiry.entry(place).values[column]) == busiest
    };
    let places: Vec<u32> = (0..inquiry.log.events.len() as u32).filter(is_example).collect();
    let lines = inquiry.quote(places.array_windows::<3>().copied());
    Some(Cause::new("crawler", what.into(), evidence, lines).cured_at_once_by(move |journal, log| {
        let is_theirs = |entry: u32| crawls[usize::from(journal.entries[entry as usize].values[column])];
        log.events.retain(|event| !(event.is_request() && is_theirs(event.entry)));
    }))
}
