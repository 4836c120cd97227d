//! Showing how long work is getting on.

use std::fmt::Display;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use tswap_enc::engines::Event;

use super::console::{self, PROGRESS_LINES};

const TICK: Duration = Duration::from_millis(100);
const FIRST_REMINDER: Duration = Duration::from_secs(3);
/// Each reminder comes this many times later than the last, so that a log stays short.
const SPACING: u32 = 10;

/// A line that only a terminal shows, cleared when dropped.
pub struct Progress {
    bar: ProgressBar,
    /// The reminders end when this is dropped.
    reminders: Option<Sender<()>>,
}

impl Progress {
    /// For work of unknown length.
    pub fn spinner(message: &str) -> Self {
        let progress = Self::new(None, "{spinner} {elapsed} {wide_msg}");
        progress.set_message(message);
        progress
    }

    /// For `total` pieces of work.
    pub fn bar(total: u64) -> Self {
        Self::new(Some(total), "{bar:24} {pos}/{len} {elapsed} {wide_msg}")
    }

    fn new(total: Option<u64>, template: &str) -> Self {
        let style = ProgressStyle::with_template(template).expect("the templates are valid");
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden());
        let bar = PROGRESS_LINES.add(bar.with_style(style));
        if !PROGRESS_LINES.is_hidden() {
            bar.enable_steady_tick(TICK);
        }
        Self {
            bar,
            reminders: None,
        }
    }

    pub fn set_message(&self, message: impl Display) {
        let line = console::printable(message).replace('\n', " ");
        self.bar.set_message(line);
    }

    /// Counts one piece of work as done.
    pub fn advance(&self) {
        self.bar.inc(1);
    }

    /// If the line cannot be seen, now and then notes what we are `doing`, the message and the `ending`.
    pub fn remind(&mut self, doing: &'static str, ending: String) {
        if !PROGRESS_LINES.is_hidden() {
            return;
        }
        let (sender, ended) = mpsc::channel();
        self.reminders = Some(sender);
        let bar = self.bar.clone();
        let remind = move || {
            let (mut last, mut next) = (Duration::ZERO, FIRST_REMINDER);
            while ended.recv_timeout(next - last) == Err(RecvTimeoutError::Timeout) {
                let seconds = next.as_secs();
                let message = bar.message();
                console::note(format!(
                    "still {doing} after {seconds} s: {message}{ending}"
                ));
                (last, next) = (next, next * SPACING);
            }
        };
        // The work matters more than the reminder, should there be no thread for it.
        let _ = thread::Builder::new().stack_size(256 << 10).spawn(remind);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

/// Shows the events of a solve until it is dropped. With `advice` on how to end that, it gives reminders.
pub fn observer(began: Instant, advice: Option<&str>) -> impl Fn(Event<'_>) + Sync {
    let mut progress = Progress::spinner("no lower bound or plan yet");
    if let Some(advice) = advice {
        progress.remind("solving", format!("; {advice}"));
    }
    let detail = move |text: &str| {
        let seconds = began.elapsed().as_secs_f64();
        console::detail(format_args!("{seconds:8.3} s  {text}"));
    };
    move |event| match event {
        Event::Bounds { lower, upper } => {
            let text = match upper {
                Some(cost) => format!("lower bound {lower}, best plan {cost}"),
                None => format!("lower bound {lower}, no plan yet"),
            };
            detail(&text);
            progress.set_message(text);
        }
        Event::Detail(text) => detail(text),
        Event::Notice(text) => console::note(text),
        _ => {}
    }
}
