#![no_main]

use tswap_enc::formula::StoredFormula;
use tswap_solvers::read_answer;

// A formula file, a zero byte, and a solver's output for it.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut parts = bytes.splitn(2, |&byte| byte == 0);
    let text = parts.next().unwrap_or_default();
    let output = parts.next().unwrap_or(b"s UNSATISFIABLE\n");
    let decoded = StoredFormula::read(text).and_then(|formula| {
        match read_answer(output, formula.variables()) {
            Ok(answer) => formula.decode(&answer).map(drop),
            Err(_) => Ok(()),
        }
    });
    if let Err(error) = decoded {
        drop(error.to_string());
    }
});
