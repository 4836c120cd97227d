//! Plans as text: `key: value` lines, and `step N: U-V U-V` for each step.

use nom::character::complete::one_of;
use nom::number::complete::recognize_float;
use serde::de::DeserializeOwned;
use serde::de::value::{Error, StrDeserializer};

use super::claims::{Claims, Sink};
use crate::formats::text::{Fault, Line, lines};
use crate::instance::{Decimal, VertexName};
use crate::outcome::Status;

/// What the lines so far have said.
#[derive(Default)]
pub(super) struct Reader {
    claims: Claims,
    steps: u64,
}

impl Reader {
    /// Takes in some more whole lines.
    pub(super) fn read<'a>(&mut self, text: &'a str, sink: Sink<'_>) -> Result<(), Fault<'a>> {
        for text in lines(text).filter(|line| !line.starts_with('#')) {
            let mut line = Line::new(text);
            if line.has_keyword("step") {
                self.steps += 1;
                sink(step(line, self.steps)?).map_err(|cause| Fault::at(text, cause))?;
            } else {
                claim(line, &mut self.claims)?;
            }
        }
        Ok(())
    }

    pub(super) fn finish(&self) -> Result<Claims, Fault<'static>> {
        let mut claims = self.claims.clone();
        if self.steps == 0 && claims == Claims::default() {
            return Err(Fault::anywhere(
                "there is no plan: the input is empty, or has no steps and no status",
            ));
        }
        if claims.status.is_some() {
            // A printed result leaves the default objective out.
            claims.objective.get_or_insert_default();
        }
        let planless = matches!(claims.status, Some(Status::Infeasible | Status::Unknown));
        claims.has_plan = !planless || self.steps > 0;
        Ok(claims)
    }
}

fn step(mut line: Line<'_>, wanted: u64) -> Result<Vec<[VertexName; 2]>, Fault<'_>> {
    let number = line.number("the step's number")?;
    if number.value != wanted {
        return Err(Fault::at(
            number.at,
            format!("expected step {wanted}, found step {}", number.value),
        ));
    }
    line.mark(':')?;
    const ENDS: &str = "-–−,";
    let mut swaps = Vec::new();
    while !line.is_done() {
        let u = line.vertex("a swap `U-V`", ENDS)?;
        // Word processors turn a hyphen between numbers into a dash.
        line.accept(one_of("-–−"))
            .ok_or_else(|| line.expected("`-`"))?;
        swaps.push([u, line.vertex("a vertex", ENDS)?]);
        line.has_mark(',');
    }
    Ok(swaps)
}

fn claim<'a>(mut line: Line<'a>, plan: &mut Claims) -> Result<(), Fault<'a>> {
    let at = line.rest();
    let repeated = if line.has_keyword("status") {
        plan.status.replace(variant(&mut line)?).is_some()
    } else if line.has_keyword("objective") {
        plan.objective.replace(variant(&mut line)?).is_some()
    } else if line.has_keyword("swaps") {
        plan.swaps.replace(count(&mut line)?).is_some()
    } else if line.has_keyword("depth") {
        plan.depth.replace(count(&mut line)?).is_some()
    } else if line.has_keyword("cost") {
        plan.cost.replace(cost(&mut line)?).is_some()
    } else if line.has_keyword("unit") {
        plan.unit.replace(cost(&mut line)?).is_some()
    } else if line.has_keyword("lower") && line.has_keyword("bound") {
        let repeated = plan.lower_bound.replace(cost(&mut line)?).is_some();
        if line.has_mark('(') {
            line.word("the bound's argument")?;
        }
        repeated
    } else if line.has_keyword("reason") || line.has_keyword("path") {
        return Ok(());
    } else {
        return Err(
            Line::new(at).expected("a JSON plan, `step 1: U-V` or a line such as `swaps: 3`")
        );
    };
    if repeated {
        Err(Fault::at(at, "this is given twice"))
    } else {
        line.end()
    }
}

fn count<'a>(line: &mut Line<'a>) -> Result<u64, Fault<'a>> {
    line.mark(':')?;
    Ok(line.number("a number")?.value)
}

fn cost<'a>(line: &mut Line<'a>) -> Result<Decimal, Fault<'a>> {
    line.mark(':')?;
    let number = line
        .accept(recognize_float)
        .and_then(|text| text.parse().ok());
    number.ok_or_else(|| line.expected("a number"))
}

fn variant<'a, T: DeserializeOwned>(line: &mut Line<'a>) -> Result<T, Fault<'a>> {
    line.mark(':')?;
    let word = line.word("a value")?;
    T::deserialize(StrDeserializer::<Error>::new(&word.to_ascii_lowercase()))
        .map_err(|error| Fault::at(word, error.to_string()))
}
