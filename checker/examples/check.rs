//! Checks the certificate in a folder with nothing else of tswap-enc, and prints its instance.
//! It exits with 0 only if the plan is optimal.

use std::error::Error;
use std::fs::{self, File};
use std::io::{BufReader, BufWriter, Write};
use std::path::Path;
use std::process::Command;

use tswap_checker::{Certificate, Instance, Verdict, screen_proof};

fn main() -> Result<(), Box<dyn Error>> {
    let folder = std::env::args_os().nth(1).ok_or("usage: check DIR")?;
    let (instance, verdict) = check(folder.as_ref(), "veripb".as_ref())?;
    println!("{}", serde_json::to_string(&instance)?);
    match verdict {
        Verdict::Optimal { cost } => {
            println!("has a plan that costs {cost}, and none that costs less");
            Ok(())
        }
        Verdict::Gap { cost, bound } => {
            println!("has a plan that costs {cost}, and none that costs less than {bound}");
            Err("the certificate has a gap".into())
        }
    }
}

/// The instance that the certificate speaks of, and what it proves.
pub fn check(folder: &Path, veripb: &Path) -> Result<(Instance, Verdict), Box<dyn Error>> {
    let certificate: Certificate =
        serde_json::from_slice(&fs::read(folder.join("certificate.json"))?)?;
    // VeriPB gets copies, which nobody changes after the screen.
    let scratch = tempfile::tempdir()?;
    let [model, proof] = ["model.opb", "proof.pbp"].map(|name| scratch.path().join(name));
    let mut out = BufWriter::new(File::create(&model)?);
    let claim = certificate.check(&mut out)?;
    out.flush()?;
    fs::copy(folder.join("proof.pbp"), &proof)?;
    let open = |path| File::open(path).map(BufReader::new);
    screen_proof(open(&model)?, open(&proof)?)?;
    let run = Command::new(veripb).arg(&model).arg(&proof).output()?;
    let output = [run.stdout, run.stderr].concat();
    let verdict = claim.verdict(run.status.success(), &String::from_utf8_lossy(&output))?;
    Ok((certificate.instance, verdict))
}
