//! Guess first, for a walk: what will each cache do with the next request?

use super::{Side, Walk};
use crate::sim::Outcome;
use crate::spelling::format;

/// A miss names the object that goes, if one does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Guess {
    Hit,
    Miss(Option<usize>),
}

impl Guess {
    /// In an order that says nothing of the policy's.
    pub fn choices(side: &Side) -> Vec<Self> {
        [Self::Hit, Self::Miss(None)]
            .into_iter()
            .chain(side.lives_left.iter().map(|held| Self::Miss(Some(held.0))))
            .collect()
    }

    pub fn words(self, walk: &Walk) -> String {
        match self {
            Self::Hit => "Hit".into(),
            Self::Miss(None) => "Miss, none goes".into(),
            Self::Miss(Some(victim)) => format!("{} goes", walk.names[victim]),
        }
    }

    fn is_borne_out(self, side: &Side) -> bool {
        let has_hit = side.outcomes.last() == Some(&Outcome::Hit);
        match self {
            Self::Hit => has_hit,
            Self::Miss(_) if side.policy.draws_lots() => !has_hit,
            Self::Miss(None) => !has_hit && side.evicted.is_empty(),
            Self::Miss(Some(victim)) => side.evicted.contains(&victim) || side.tied.contains(&victim),
        }
    }
}

/// The first try at one request, for one cache.
#[derive(Clone, Copy, PartialEq)]
struct Mark {
    side: u64,
    made: usize,
    is_right: bool,
    was_seen: bool,
}

/// It outlasts the view and the exercise, so that leaving and coming back earns no new first try.
#[derive(Clone, Default, PartialEq)]
pub struct Quiz {
    /// The caches' names and the number of requests made, for which the next two fields hold.
    place: (Vec<u64>, usize),
    guesses: [Option<Guess>; 4],
    /// Whether the try that has led here was right, and the words for that.
    verdicts: Vec<(bool, String)>,
    marks: Vec<Mark>,
    /// For each cache, the most requests whose outcome has been in sight.
    furthest: Vec<(u64, usize)>,
}

impl Quiz {
    /// Notes what is in sight.
    pub fn follow(&mut self, walk: &Walk) {
        let place = (walk.sides.iter().map(|side| side.name).collect(), walk.made);
        if self.place != place {
            (self.place, self.guesses, self.verdicts) = (place, [None; 4], Vec::new());
        }
        for side in &walk.sides {
            // Unless it asks, a full board shows who goes next.
            let known = walk.made + usize::from(!walk.is_asked && side.lives_left.len() == walk.slots);
            match self.furthest.iter_mut().find(|seen| seen.0 == side.name) {
                Some(seen) => seen.1 = seen.1.max(known),
                None => self.furthest.push((side.name, known)),
            }
        }
    }

    /// Returns whether every cache now has a guess, so that the request is to be made and marked.
    pub fn guess(&mut self, walk: &Walk, index: usize, guess: Guess) -> bool {
        self.follow(walk);
        self.guesses[index] = walk.coming().map(|_| guess);
        self.guesses[..walk.sides.len()].iter().all(Option::is_some)
    }

    /// `walk` has made the request that was guessed.
    pub fn mark(&mut self, walk: &Walk) {
        let mut verdicts = Vec::new();
        // A policy may be there twice, and then both tries are first ones.
        let earlier = self.marks.len();
        for (side, guess) in walk.sides.iter().zip(self.guesses) {
            let guess = guess.unwrap_or(Guess::Hit);
            let is_right = guess.is_borne_out(side);
            let is_first = !self.marks[..earlier].iter().any(|mark| (mark.side, mark.made) == (side.name, walk.made));
            let was_seen = self.furthest.iter().any(|seen| seen.0 == side.name && seen.1 >= walk.made);
            self.marks.extend(is_first.then_some(Mark { side: side.name, made: walk.made, is_right, was_seen }));
            let is_other_victim = matches!(guess, Guess::Miss(victim) if victim != side.evicted.first().copied());
            let words = match is_right {
                false => format!("× You said “{}”.", guess.words(walk)),
                true if !is_first => "✓ Right, but only a first try counts.".into(),
                true if is_other_victim && side.policy.draws_lots() => {
                    "✓ Right: a miss, and the rest is chance.".into()
                }
                true if is_other_victim => "✓ Right: yours would do as well.".into(),
                true => "✓ Right.".into(),
            };
            verdicts.push((is_right, words));
        }
        self.follow(walk);
        self.verdicts = verdicts;
    }

    pub fn guess_for(&self, index: usize) -> Option<Guess> {
        self.guesses[index]
    }

    pub fn verdict(&self, index: usize) -> Option<(bool, String)> {
        self.verdicts.get(index).cloned()
    }

    pub fn score(&self, walk: &Walk) -> String {
        let marks = || self.marks.iter().filter(|mark| walk.sides.iter().any(|side| side.name == mark.side));
        let (right, seen) =
            (marks().filter(|mark| mark.is_right).count(), marks().filter(|mark| mark.was_seen).count());
        match marks().count() {
            0 if walk.coming().is_none() => "Restart to be asked.".into(),
            0 => "Answer for each cache.".into(),
            all if seen == 0 => format!("{right} of {all} right"),
            all => format!("{right} of {all} right, after a look at {}", format::counted(seen as f64, "answer")),
        }
    }
}
