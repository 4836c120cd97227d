//! Which column, key or attribute holds the weights, and what its numbers mean.

use crate::formats::text::{letters, listing};
use crate::instance::Decimal;

/// The title that settles it, and that of a number which has none.
pub(super) const WEIGHT: &str = "weight";
/// Each of these is the weight if it stands alone, as is an error rate.
const CANDIDATES: [&str; 6] = ["weights", "w", "cost", "length", "distance", "value"];
/// Numbers with such a word in their title could be what a user wants the least of.
const RIVAL_WORDS: &str = "weight weights cost costs length len distance dist price penalty \
    duration time latency delay error errors err fidelity infidelity probability prob success \
    failure reliability noise loss";
/// With such a word, as in `log_error`, the number is already one to add up.
const SUMMED_WORDS: [&str; 5] = ["log", "ln", "weight", "cost", "count"];

/// How strongly a title says that it is the weight.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    Other,
    /// It is never taken unasked, but makes it a guess to take a candidate.
    Rival,
    Candidate,
    Weight,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    Cost,
    ErrorRate,
    Fidelity,
}

#[derive(Clone)]
pub(super) struct Title {
    pub(super) text: String,
    pub(super) rank: Rank,
    pub(super) meaning: Meaning,
    is_percent: bool,
}

impl Title {
    pub(super) fn new(text: &str) -> Self {
        let words = words(text);
        let has_any = |wanted: &[&str]| words.iter().any(|word| wanted.contains(&word.as_str()));
        let letters = letters(text);
        let is_error = letters.ends_with("error") || letters.ends_with("errorrate");
        let meaning = if has_any(&SUMMED_WORDS) {
            Meaning::Cost
        } else if is_error || has_any(&["error", "err", "infidelity"]) {
            Meaning::ErrorRate
        } else if has_any(&["fidelity"]) {
            Meaning::Fidelity
        } else {
            Meaning::Cost
        };
        let rank = if letters == WEIGHT {
            Rank::Weight
        } else if meaning == Meaning::ErrorRate || CANDIDATES.contains(&letters.as_str()) {
            Rank::Candidate
        } else if has_any(&Vec::from_iter(RIVAL_WORDS.split(' '))) {
            Rank::Rival
        } else {
            Rank::Other
        };
        Self {
            text: text.to_owned(),
            rank,
            meaning,
            is_percent: text.contains('%') || has_any(&["percent", "pct"]),
        }
    }

    /// Whether `--weight` may mean this one by `name`.
    pub(super) fn answers_to(&self, name: &str) -> bool {
        letters(&self.text) == letters(name)
    }

    /// The cost or the error rate that `number` stands for under this title.
    pub(super) fn interpret(&self, mut number: Decimal) -> Result<Decimal, &'static str> {
        if self.meaning == Meaning::Cost {
            return if number == Decimal::ZERO {
                Err("it is 0")
            } else {
                Ok(number)
            };
        }
        if self.is_percent {
            number = Decimal::new(number.digits_at(number.places()), number.places() + 2);
        }
        let one = Decimal::from(1);
        if number > one {
            Err("its title makes it a probability, but it is above 1")
        } else if self.meaning == Meaning::Fidelity {
            Ok(one - number)
        } else {
            Ok(number)
        }
    }
}

pub(crate) fn could_be_weight(title: &str) -> bool {
    Title::new(title).rank > Rank::Other
}

/// Whether `title` is of values that only number the edges.
pub(crate) fn is_index(title: &str) -> bool {
    matches!(&*letters(title), "" | "unnamed0" | "id" | "index" | "key")
}

/// The words of a title in lower case, as in `CZ error`, `gate_error` or `gateError`.
fn words(title: &str) -> Vec<String> {
    let mut spaced = String::new();
    for c in title.chars() {
        if c.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(c);
    }
    let words = spaced.split(|c: char| !c.is_alphabetic());
    words.map(str::to_lowercase).collect()
}

/// The position of the weights among `titles`, each of which comes with whether it has numbers.
pub(super) fn choose(titles: &[(&Title, bool)], asked: Option<&str>) -> Result<usize, String> {
    let those = |fits: &dyn Fn(&Title, bool) -> bool| -> Vec<usize> {
        let positions = 0..titles.len();
        positions
            .filter(|&at| fits(titles[at].0, titles[at].1))
            .collect()
    };
    let list = |positions: &[usize]| listing(positions.iter().map(|&at| &titles[at].0.text));

    let mut found = match asked {
        Some(name) => those(&|title, _| title.text == name),
        None => those(&|title, _| title.rank == Rank::Weight),
    };
    if found.is_empty() {
        found = match asked {
            Some(name) => those(&|title, _| title.answers_to(name)),
            None => those(&|title, has_numbers| has_numbers && title.rank >= Rank::Rival),
        };
    }
    let all = list(&those(&|_, _| true));
    match (&found[..], asked) {
        (&[only], _) if asked.is_some() || titles[only].0.rank >= Rank::Candidate => Ok(only),
        ([_, _, ..], _) => Err(format!(
            "several values could be the weight: name one of {} with --weight",
            list(&found)
        )),
        (_, Some(name)) => Err(format!(
            "--weight names `{name}`, but the edges have only {all}"
        )),
        (_, None) => Err(format!(
            "nothing is called `weight`: the edges have {all}, so name the right one with --weight"
        )),
    }
}
