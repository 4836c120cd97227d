//! Where the rows, tables and plots of `compare` go.

use std::io::Write;
use std::path::{Path, PathBuf};

use tswap_enc::compare::{Results, RowFormat};
use tswap_enc::formats::is_compressed;

use super::output::{self, is_stdout};
use super::{Failure, console, files};

#[derive(clap::Args)]
pub struct FileArgs {
    /// Append a row for each run, and resume from the rows already there; `-` is stdout
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,

    /// The same, as JSON Lines
    #[arg(long, value_name = "FILE")]
    jsonl: Option<PathBuf>,

    /// Draw cactus plots
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,

    /// Draw the times of two configurations against each other
    #[arg(long, value_name = "FILE.svg")]
    scatter: Option<PathBuf>,

    /// Those two, each by its words in the table, such as 'adder kissat' [default: the best two]
    #[arg(long, num_args = 2, value_names = ["X", "Y"], requires = "scatter", action = clap::ArgAction::Set)]
    pair: Vec<String>,
}

impl FileArgs {
    fn row_files(&self) -> impl Iterator<Item = (&Path, RowFormat)> {
        let files = [
            (&self.csv, RowFormat::Csv),
            (&self.jsonl, RowFormat::JsonLines),
        ];
        (files.into_iter()).filter_map(|(path, format)| Some((path.as_deref()?, format)))
    }

    pub fn claim(&self) -> Result<(), Failure> {
        let claim_rows = |option, path: Option<&Path>, extensions: &[&str]| match path {
            // A stored sweep resumes under any name.
            Some(path) if path.exists() => files::claim_any_name(option, path),
            path => files::claim(option, path, extensions),
        };
        files::claim("--plot", self.plot.as_deref(), &["svg"])?;
        files::claim("--scatter", self.scatter.as_deref(), &["svg"])?;
        claim_rows("--csv", self.csv.as_deref(), &["csv"])?;
        claim_rows("--jsonl", self.jsonl.as_deref(), &["jsonl", "json"])
    }

    pub fn open(&self, results: &mut Results) -> Result<(), Failure> {
        for (path, format) in self.row_files().filter(|(path, _)| !is_stdout(path)) {
            if !path.exists() && is_compressed(path) {
                return Err(Failure::usage(format_args!(
                    "{}: rows are appended, so they cannot be compressed as they come",
                    path.display()
                )));
            }
            results.keep_in(path, format)?;
        }
        Ok(())
    }

    pub fn report(&self, results: &Results) -> Result<(), Failure> {
        let rows_on_stdout = self.row_files().find(|(path, _)| is_stdout(path));
        let print_rows = |format| output::write(None, |out| results.write(out, format));
        let printed = rows_on_stdout.map(|(_, format)| print_rows(format));

        let disagreements = results.disagreements();
        if !disagreements.is_empty() {
            let list = disagreements.join("\n  ");
            return Err(Failure::failed(format_args!(
                "the answers disagree, so nothing is ranked:\n  {list}"
            )));
        }
        for sentence in results.skipped() {
            console::warn(sentence);
        }
        if !results.is_complete() {
            console::warn(
                "the configurations have not all made the same runs, so the ranks go by those \
                 that they share, and the other columns are unfair",
            );
        }
        let tables = results.tables();
        // Neither a failed plot nor a closed pipe may cost the other's result.
        let drawn = if tables.is_empty() {
            Ok(())
        } else {
            self.draw(results)
        };
        let mut plots = self.plot.iter().chain(&self.scatter);
        drawn.and(match printed {
            Some(printed) => printed,
            None if plots.any(|path| is_stdout(path)) => Ok(()),
            None => output::print(tables),
        })
    }

    fn draw(&self, results: &Results) -> Result<(), Failure> {
        let save = |path: &Path, svg: String| {
            let aside = output::aside(path);
            if let Some(aside) = &aside {
                console::warn(format_args!(
                    "the sweep was interrupted, so {} stays as it was, and the plot is in {}",
                    path.display(),
                    aside.display()
                ));
            }
            output::write(aside.as_deref().or(Some(path)), |out| {
                out.write_all(svg.as_bytes())
            })
        };
        if let Some(path) = &self.plot {
            save(path, results.plot()?)?;
        }
        if let Some(path) = &self.scatter {
            let pair = self.pair.first_chunk().map(|[x, y]| [&**x, &**y]);
            save(path, results.scatter(pair)?)?;
        }
        Ok(())
    }
}
