//! IBM's calibration table: a row for each qubit, with all its couplings in one cell.

use std::collections::HashSet;

use super::cells::Row;
use crate::formats::instance::device::Device;
use crate::formats::text::{Fault, letters, number, unquoted};
use crate::instance::GateRate;

/// The gates that a swap is made of, by how the [`letters`] of their title end before `error`.
const PAIR_GATES: [(&str, &str); 4] = [("cnot", "cx"), ("cx", "cx"), ("cz", "cz"), ("ecr", "ecr")];
const SINGLE_GATES: [(&str, &str); 3] = [("sx", "sx"), ("u2", "u2"), ("rz", "rz")];

pub(super) fn is_header(titles: Row<'_, '_>) -> bool {
    column(titles, &["qubit"]).is_some() && !gate_columns(titles, &PAIR_GATES).is_empty()
}

pub(super) fn read<'a>(titles: Row<'_, 'a>, rows: &[Row<'_, 'a>]) -> Result<Device, Fault<'a>> {
    let qubits = column(titles, &["qubit"]).unwrap_or_default();
    let operational = column(titles, &["operational"]);
    let lengths = column(titles, &["gatelengthns", "gatetimens"]);
    let pair_gates = gate_columns(titles, &PAIR_GATES);
    let single_gates = gate_columns(titles, &SINGLE_GATES);
    let mut device = Device::default();
    let mut timed = Vec::new();
    for row in rows {
        if row.len() > titles.len() {
            return Err(Fault::at(row[0], "this row has more cells than the header"));
        }
        let cell = |column: usize| row.get(column).copied().unwrap_or(&row[0][..0]);
        let qubit = match qubit(&unquoted(cell(qubits))) {
            // Some downloads leave the 0 out.
            None if device.qubits.is_empty() && unquoted(cell(qubits)).is_empty() => 0,
            qubit => {
                qubit.ok_or_else(|| Fault::at(cell(qubits), "expected the number of a qubit"))?
            }
        };
        device.qubits.push(qubit);
        if let Some(column) = operational
            && !is_yes(cell(column))?
        {
            device.faulty.insert(qubit);
        }
        for &(column, name) in &single_gates {
            let text = unquoted(cell(column)).replace(',', ".");
            let rate = rate(&text).map_err(|cause| Fault::at(cell(column), cause))?;
            device.gates.push(gate(name, &[qubit], rate));
        }
        for &(column, name) in &pair_gates {
            for (pair, text) in couplings(qubit, cell(column))? {
                let rate = rate(text).map_err(|cause| Fault::at(text, cause))?;
                device.gates.push(gate(name, &pair, rate));
            }
        }
        if let Some(lengths) = lengths.map(cell).filter(|cell| cell.contains(':')) {
            timed.extend(couplings(qubit, lengths)?.into_iter().map(|(pair, _)| pair));
        }
    }
    add_unrated(&mut device, timed);
    Ok(device)
}

/// Adds the couplings that show only by their gate's length, with the gate that the others have.
fn add_unrated(device: &mut Device, timed: Vec<[u64; 2]>) {
    let on_pairs = device.gates.iter().filter(|gate| gate.qubits.len() == 2);
    let rated = HashSet::<&[u64]>::from_iter(on_pairs.clone().map(|gate| &gate.qubits[..]));
    let name = on_pairs
        .map(|gate| gate.name.as_str())
        .next()
        .unwrap_or("cz");
    let is_unrated =
        |&[u, v]: &[u64; 2]| !rated.contains(&[u, v][..]) && !rated.contains(&[v, u][..]);
    let unrated = timed.into_iter().filter(is_unrated);
    let unrated = Vec::from_iter(unrated.map(|pair| gate(name, &pair, None)));
    device.gates.extend(unrated);
}

fn column(titles: Row<'_, '_>, names: &[&str]) -> Option<usize> {
    titles
        .iter()
        .position(|title| names.contains(&letters(title).as_str()))
}

/// Each column of error rates that is about one of `gates`, with that gate's name in Qiskit.
fn gate_columns(titles: Row<'_, '_>, gates: &[(&str, &'static str)]) -> Vec<(usize, &'static str)> {
    let gate = |(column, title): (usize, &&str)| {
        let letters = letters(title);
        let (subject, _) = letters.split_once("error")?;
        let &(_, name) = gates.iter().find(|gate| subject.ends_with(gate.0))?;
        Some((column, name))
    };
    titles.iter().enumerate().filter_map(gate).collect()
}

/// The entries of `1:0.002;3:0.004` or of `0_1:0.002; 0_3:0.004`, in the row of `own`. The oldest
/// tables have `cx0_1: 0.002, cx0_3: 0.004`.
fn couplings(own: u64, cell: &str) -> Result<Vec<([u64; 2], &str)>, Fault<'_>> {
    let entries = cell.trim_matches('"').split([';', ',']).map(str::trim);
    let coupling = |entry| {
        let malformed = || Fault::at(entry, "expected a coupling, such as 1:0.002 or 0_1:0.002");
        let (label, value) = entry.split_once(':').ok_or_else(malformed)?;
        let pair = match label.split_once('_') {
            Some((u, v)) => qubit(u).zip(qubit(v)),
            None => Some(own).zip(qubit(label)),
        };
        if let [b'0', b'0'..=b'9', ..] = value.as_bytes() {
            let cause = "a spreadsheet has taken this coupling for a time: give the file as it was downloaded";
            return Err(Fault::at(entry, cause));
        }
        Ok((pair.ok_or_else(malformed)?.into(), value))
    };
    entries
        .filter(|entry| !entry.is_empty())
        .map(coupling)
        .collect()
}

/// From `7`, `Q7` or `cx7`.
fn qubit(label: &str) -> Option<u64> {
    number(label.trim().trim_start_matches(char::is_alphabetic))
}

/// `None` if it is not known.
fn rate(text: &str) -> Result<Option<f64>, &'static str> {
    match text.trim() {
        "" | "undefined" | "null" | "None" | "N/A" => Ok(None),
        text => match text.parse() {
            Ok(rate) if rate > 1.0 => Err("an error rate cannot be above 1"),
            Ok(rate) => Ok(Some(rate)),
            Err(_) => Err("expected an error rate"),
        },
    }
}

fn is_yes(cell: &str) -> Result<bool, Fault<'_>> {
    match &*letters(cell) {
        "" | "yes" | "true" | "1" => Ok(true),
        "no" | "false" | "0" => Ok(false),
        _ => Err(Fault::at(
            cell,
            "expected `Yes` or `No` under `Operational`",
        )),
    }
}

fn gate(name: &str, qubits: &[u64], rate: Option<f64>) -> GateRate {
    GateRate {
        name: name.to_owned(),
        qubits: qubits.to_vec(),
        rate,
    }
}
