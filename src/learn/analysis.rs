//! From a journal to the log that is replayed, and to what that shows of its cache, whatever its size was.

use std::cell::LazyCell;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use super::causes::{self, Cure, Suspect, hidden_copies};
use super::findings::{Findings, Premises};
use super::inquiry::Inquiry;
use super::summary::{self, Logged};
use super::{aliases, items, look_aside, ttl, warmth};
use crate::long_loops;
use crate::server::{Mend, Server};
use crate::sim::{Event, EventLog, Item, NEVER, Operation};
use crate::workload::{Action, Entry, Journal, Parameters, TtlRule, Verdict};

/// A group counts as always passed at so many passes for each lookup, which forgives a few stray lines.
const ALWAYS_PASSED: u64 = 50;

pub struct Analysis {
    pub log: Arc<EventLog>,
    pub findings: Findings,
    pub suspects: Vec<Suspect>,
    pub has_hidden_copies: bool,
    /// The latest log with causes taken out, which replays at several sizes share while they run.
    mended: Mutex<(Vec<Mend>, Weak<EventLog>)>,
}

fn web_events(entries: &[Entry], items: &[Item], groups: usize) -> Vec<Event> {
    let group = |entry: &Entry| usize::from(items[entry.object as usize].group);
    // A group that is always passed is one that is never stored, and a rule could change that.
    let is_always_passed = LazyCell::new(|| {
        let mut counts = vec![[0u64; 2]; groups];
        long_loops::for_each(entries.iter().filter(|entry| matches!(entry.action, Action::Read(_))), |entry| {
            counts[group(entry)][usize::from(entry.action == Action::Read(Some(Verdict::Passed)))] += 1;
        });
        counts.into_iter().map(|[looked_up, passed]| passed > ALWAYS_PASSED * looked_up).collect::<Vec<bool>>()
    });
    let event = |(entry, place): (&Entry, u32)| {
        let operation = match entry.action {
            Action::Read(Some(Verdict::Passed)) if !is_always_passed[group(entry)] => Operation::Pass,
            Action::Read(Some(Verdict::Passed | Verdict::Unstorable)) => Operation::Read(Some(Verdict::Miss)),
            Action::Read(verdict) => Operation::Read(verdict),
            Action::Delete => Operation::Delete,
            _ => Operation::Pass,
        };
        Event { entry: place, bytes: entry.bytes, ..Event::new(entry.ticks, entry.object, operation) }
    };
    long_loops::collect(entries.iter().zip(0..entries.len() as u32).map(event))
}

/// The parameters that the verdicts show to be in the key. Events for keys that differ only in others get one object.
fn settle_key(journal: &Journal, log: &mut EventLog) -> Parameters {
    let tracking = aliases::tracking_parameters(journal, log);
    let untracked = if tracking.is_empty() { Parameters::All } else { Parameters::AllBut(tracking) };
    let mut settled = Parameters::All;
    for parameters in [journal.parameters.clone(), untracked, Parameters::None] {
        let aliases = aliases::under(journal, log, &parameters);
        if let Some(aliases) = aliases.filter(|aliases| aliases::were_shared(log, aliases)) {
            log.merge(&aliases);
            settled = parameters;
        }
    }
    settled
}

impl Analysis {
    pub fn has_key_for(&self, rule: &TtlRule, journal: &Journal) -> bool {
        let group = |item: &Item| &self.findings.groups[usize::from(item.group)].name;
        self.log.items.iter().any(|item| rule.covers(group(item), journal.text(item.key as usize)))
    }

    /// The log as it would have been with these changes.
    pub fn log_with(&self, mends: &[Mend], journal: &Journal) -> Arc<EventLog> {
        let is_wanted = |suspect: &&Suspect| suspect.cause.remedy.as_ref().is_some_and(|own| mends.contains(&own.mend));
        let changes: Vec<&Cure> =
            self.suspects.iter().filter(is_wanted).filter_map(|suspect| suspect.mend.as_ref()).collect();
        if changes.is_empty() {
            return Arc::clone(&self.log);
        }
        let mut latest = self.mended.lock().unwrap_or_else(PoisonError::into_inner);
        latest.1.upgrade().filter(|_| latest.0 == mends).unwrap_or_else(|| {
            let mut log = EventLog::clone(&self.log);
            // Each cause was worked into the log as the earlier ones had left it.
            changes.iter().rev().for_each(|change| change(journal, &mut log));
            let log = Arc::new(log);
            *latest = (mends.to_vec(), Arc::downgrade(&log));
            log
        })
    }

    pub fn of(journal: &Journal, premises: &Premises) -> Self {
        let (mut items, names) = items::of(journal);
        let (events, doubt) = match journal.is_look_aside {
            true => look_aside::events(journal, premises, &mut items, names.len()),
            false => (web_events(&journal.entries, &items, names.len()), None),
        };
        let has_verdicts = events.iter().any(|event| event.verdict().is_some());
        let mut log = EventLog { events, items, groups: names.len(), sampling: journal.sampling() };
        let parameters = settle_key(journal, &mut log);
        let is_whole_key = parameters == Parameters::All;
        let tracking_parameters = if is_whole_key { aliases::tracking_parameters(journal, &log) } else { Vec::new() };

        let mut inquiry = Inquiry::new(journal, premises.server, log, names);
        let suspects = if has_verdicts && premises.is_diagnosed { causes::find(&mut inquiry) } else { Vec::new() };
        let has_hidden_copies = inquiry.hidden_copies.iter().any(|&copies| copies > 1);
        let (mut grace, mut idle, mut min_uses, mut shortest_ttls) = (0, NEVER, 1, Vec::new());
        let mut is_warm_late = journal.is_look_aside && warmth::is_still_warm_late(&inquiry.log);
        if has_verdicts && !journal.is_look_aside {
            (grace, shortest_ttls) = ttl::learn(&mut inquiry);
            aliases::refuse_like_their_paths(&mut inquiry);
            aliases::expire_like_their_paths(&mut inquiry);
            min_uses = inquiry.histories.min_uses as u8;
            // Hidden copies are drawn to fit the verdicts, which leaves few that are from before the log.
            is_warm_late = warmth::is_still_warm_late(&inquiry.log);
            hidden_copies::tell_apart(&mut inquiry, grace);
            // A log that has only HIT and MISS may be nginx's too.
            if matches!(premises.server, None | Some(Server::Nginx | Server::Cdn)) {
                idle = ttl::idle_timeout(&inquiry.log, &inquiry.histories);
            }
        }
        let is_warm = warmth::note_warm_keys(&mut inquiry.log, &inquiry.histories, grace);

        let (log, totals) = (&inquiry.log, journal.totals);
        let (whole, late) = (Logged::of(&log.events), Logged::of(&log.events[log.events.len() / 2..]));
        // Whether a hot key is in the sample sways its requests, but hardly its misses.
        let miss_worth = match log.sampling < 1.0 {
            false => 1.0 / whole.all()[0],
            true if totals.hits == 0 => 1.0 / (log.sampling * totals.requests as f64),
            // The whole log's misses are known, and the sample is scaled to them.
            true => (1.0 - totals.hits as f64 / totals.requests as f64) / whole.misses()[0].max(1.0),
        };
        let logged = [(1.0 - miss_worth * whole.misses()[0]).max(0.0), 1.0 - whole.miss_rates()[1]];
        let [unexplained, unexplained_bytes] = summary::unexplained(&inquiry, grace);
        let findings = Findings {
            groups: summary::groups(
                &inquiry,
                grace,
                &shortest_ttls,
                doubt.is_some() && premises.counted_hit_rate.is_none(),
            ),
            grace,
            min_uses,
            idle,
            has_written_ttls: journal.is_look_aside,
            is_warm,
            is_shorter_than_a_stay: is_warm && is_warm_late,
            span: journal.ticks(),
            sampling: log.sampling,
            miss_worth,
            logged: has_verdicts.then_some(logged),
            logged_late: 1.0 - late.miss_rates()[0],
            sampling_error: miss_worth * summary::sampling_error(&inquiry),
            logged_range: doubt.map(|[down, up]| [(logged[0] - down).max(0.0), (logged[0] + up).min(1.0)]),
            revalidated: totals.revalidated as f64 / totals.requests.max(1) as f64,
            unexplained: [miss_worth * unexplained, unexplained_bytes / whole.all()[1]],
            tracking_parameters,
            parameters,
        };
        Self { log: Arc::new(inquiry.log), findings, suspects, has_hidden_copies, mended: Mutex::default() }
    }
}
