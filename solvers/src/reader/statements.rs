//! From the lines of an output to its answer.

use super::ReadError;
use super::definitions::Definitions;
use super::lines::{Line, number, quote, words};
use super::log::{Log, without_timestamp};
use super::values::Values;
use super::verdict::StatusLine;
use crate::Answer;

/// All that an output tells.
pub(crate) struct Report {
    pub answer: Result<Answer, ReadError>,
    pub conflicts: Option<u64>,
    /// The solver listed models until there were no more, so its exit code may say "unsatisfiable".
    pub lists_models: bool,
}

pub(super) struct Statements {
    /// From an `s` line.
    verdict: Option<StatusLine>,
    /// From a word alone on its line, as MiniSat writes. It yields to an `s` line.
    bare_verdict: Option<StatusLine>,
    lists_models: bool,
    cost: Option<u64>,
    /// The last `o` line has no cost that can be read.
    has_bad_cost: bool,
    definitions: Definitions,
    values: Values,
    /// Numbers that nothing marks as a model: a Python list, or Glucose's result file. They may
    /// also be a log or a proof, so they count, and can be at fault, only if nothing else does.
    unmarked: Result<Values, ReadError>,
    /// The lines so far that are no comments.
    count: u64,
    log: Log,
}

impl Statements {
    pub fn new(variables: u32) -> Self {
        Self {
            verdict: None,
            bare_verdict: None,
            lists_models: false,
            cost: None,
            has_bad_cost: false,
            definitions: Definitions::default(),
            values: Values::new(variables),
            unmarked: Ok(Values::new(variables)),
            count: 0,
            log: Log::default(),
        }
    }

    pub fn read(&mut self, line: Line) -> Result<(), ReadError> {
        if line.number == 1 && line.text.iter().take(2).any(|&byte| byte == 0) {
            let cause = "this is neither UTF-8 nor UTF-16 with a byte-order mark: save it as UTF-8";
            return Err(line.malformed(cause.into()));
        }
        let text = without_timestamp(line.text.trim_ascii());
        let Some(first) = words(text).next() else {
            return Ok(());
        };
        let rest = text[first.len()..].trim_ascii_start();
        match first {
            b"c" | b"C" => {
                self.log.read(rest);
                return Ok(());
            }
            b"v" | b"V" => self.values.read(rest, line)?,
            b"s" | b"S" => self.read_verdict(rest, line)?,
            b"o" | b"O" => {
                // NuWLS adds the time.
                self.cost = words(rest).next().and_then(number);
                self.has_bad_cost = self.cost.is_none();
            }
            _ if self.definitions.takes(text) => self.read_definition(text, line)?,
            [b'-' | b'0'..=b'9', ..] if self.bare_model_follows() => {
                self.values.read(text, line)?
            }
            _ => match StatusLine::parse(text).filter(|_| self.verdict.is_none()) {
                Some(verdict) => record(&mut self.bare_verdict, verdict, line)?,
                None => {
                    self.log.read(text);
                    self.read_unmarked(text, line);
                }
            },
        }
        self.count += 1;
        Ok(())
    }

    fn read_definition(&mut self, text: &[u8], line: Line) -> Result<(), ReadError> {
        let least_cost = self.definitions.read(text, line, &mut self.values)?;
        if least_cost.is_some() && self.bare_verdict == Some(StatusLine::Satisfiable) {
            self.cost = least_cost;
            self.bare_verdict = Some(StatusLine::Optimum);
        }
        Ok(())
    }

    fn bare_model_follows(&self) -> bool {
        self.verdict.is_none() && self.bare_verdict == Some(StatusLine::Satisfiable)
    }

    fn read_verdict(&mut self, text: &[u8], line: Line) -> Result<(), ReadError> {
        let unknown = || line.malformed(format!("unknown verdict {}", quote(text)));
        let verdict = StatusLine::parse_marked(text).ok_or_else(unknown)?;
        let has_model =
            self.verdict == Some(StatusLine::Satisfiable) && self.values.last_line().is_some();
        match verdict {
            // After a model, these only say that there is no other, or no time for one.
            StatusLine::Unsatisfiable | StatusLine::AllListed if has_model => {
                self.lists_models = true;
            }
            StatusLine::Unknown if has_model => {}
            _ => record(&mut self.verdict, verdict, line)?,
        }
        Ok(())
    }

    fn read_unmarked(&mut self, text: &[u8], line: Line) {
        let Ok(values) = &mut self.unmarked else {
            return;
        };
        let is_numbers = text.iter().all(|byte| b"0123456789-, []".contains(byte));
        let is_list = text.starts_with(b"[") || values.is_open();
        let is_result_file = self.count == 0 && text.ends_with(b" 0");
        if !(is_numbers && (is_list || is_result_file)) {
            return;
        }
        let literals = String::from_utf8_lossy(text).replace(['[', ','], " ");
        let literals = literals.replace(']', " 0");
        // A list ends at its bracket, not with its line.
        let line = Line {
            is_ended: false,
            ..line
        };
        if let Err(error) = values.read(literals.trim().as_bytes(), line) {
            self.unmarked = Err(error);
        }
    }

    pub fn report(self) -> Report {
        Report {
            conflicts: self.log.conflicts,
            lists_models: self.lists_models,
            answer: self.answer(),
        }
    }

    fn answer(self) -> Result<Answer, ReadError> {
        let verdict = self.verdict.or(self.bare_verdict);
        let values = match (verdict, self.values.last_line()) {
            (Some(StatusLine::Unsatisfiable), None) => return Ok(Answer::Unsatisfiable),
            (Some(StatusLine::Unsatisfiable), Some(line)) => {
                let cause = "a model, though the verdict is unsatisfiable".into();
                return Err(ReadError::Malformed { line, cause });
            }
            (Some(StatusLine::Unknown), None) => return Ok(Answer::Unknown),
            (None, None) if self.log.gave_up => return Ok(Answer::Unknown),
            (_, None) => self.unmarked?,
            (_, Some(_)) => self.values,
        };
        // A model with further variables may be of another formula, which only its cost can show.
        let is_in_doubt = self.has_bad_cost || (values.has_own_variables() && self.cost.is_none());
        match verdict {
            Some(StatusLine::Optimum) if !is_in_doubt => {
                values.finish(self.cost).map(Answer::Optimum)
            }
            Some(StatusLine::Optimum | StatusLine::Satisfiable | StatusLine::AllListed) => {
                values.finish(self.cost).map(Answer::Satisfiable)
            }
            // A solver that gives up, or is ended, may still have printed a model.
            _ => match values.last_whole(self.cost) {
                Ok(model) => Ok(Answer::Satisfiable(model)),
                Err(_) if verdict.is_some() || self.log.gave_up => Ok(Answer::Unknown),
                Err(ReadError::NoModel) => Err(ReadError::NoVerdict),
                Err(error) => Err(error),
            },
        }
    }
}

fn record(slot: &mut Option<StatusLine>, verdict: StatusLine, line: Line) -> Result<(), ReadError> {
    match (slot.replace(verdict), verdict) {
        (None | Some(StatusLine::Unknown), _)
        | (Some(StatusLine::Satisfiable), StatusLine::Optimum) => Ok(()),
        (Some(old), new) if old == new => Ok(()),
        _ => Err(line.malformed("this verdict contradicts an earlier one".into())),
    }
}
