//! Showing how a solve is getting on.

use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use tswap_enc::engines::Event;

use super::{Console, reminder};

pub struct Watcher {
    began: Instant,
    standing: Mutex<String>,
}

impl Watcher {
    pub fn new(began: Instant) -> Self {
        let standing = Mutex::new("no lower bound or plan yet".to_owned());
        Self { began, standing }
    }

    /// Does `work`, which gets an observer. With no progress line, it now and then gives any `advice`
    /// on how to end it.
    pub fn during<T>(
        &self,
        advice: Option<&str>,
        work: impl FnOnce(&(dyn Fn(Event<'_>) + Sync)) -> T,
    ) -> T {
        let console = Console::current();
        let progress = console.spinner();
        let detail = |text: &str| {
            let seconds = self.began.elapsed().as_secs_f64();
            console.detail(format_args!("{seconds:8.3} s  {text}"));
        };
        let standing = || self.standing.lock().unwrap_or_else(PoisonError::into_inner);
        let observer = |event: Event<'_>| match event {
            Event::Bounds { lower, upper } => {
                let text = match upper {
                    Some(cost) => format!("lower bound {lower}, best plan {cost}"),
                    None => format!("lower bound {lower}, no plan yet"),
                };
                detail(&text);
                progress.set_message(&text);
                *standing() = text;
            }
            Event::Detail(text) => detail(text),
            Event::Notice(text) => console.note(text),
            _ => {}
        };
        match advice.filter(|_| !console.shows_progress()) {
            Some(advice) => {
                let words = || format!("{}; {advice}", standing());
                reminder::during(console, "solving", words, || work(&observer))
            }
            None => work(&observer),
        }
    }
}
