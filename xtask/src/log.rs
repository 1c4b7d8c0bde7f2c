//! What a program says on the side. It is held back, and shown only if something fails.

use crate::process::describe;
use anyhow::{Context, Result, ensure};
use std::io::{BufRead, BufReader, PipeWriter};
use std::process::Command;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

/// A program's children may keep the pipe open, so its end is not waited for any longer than this.
const LAST_WORDS: Duration = Duration::from_secs(2);

pub struct Log(Receiver<String>);

impl Log {
    /// Also returns the pipe for a program to write to.
    pub fn start() -> Result<(Self, PipeWriter)> {
        let ((reader, writer), (sender, lines)) = (std::io::pipe()?, channel());
        std::thread::spawn(move || {
            for line in BufReader::new(reader).split(b'\n').map_while(Result::ok) {
                let line = String::from_utf8_lossy(&line).into_owned();
                if names_a_suite(&line) {
                    eprintln!("{line}");
                }
                // With nobody to read it, the program must still be able to write.
                let _ = sender.send(line);
            }
        });
        Ok((Self(lines), writer))
    }

    /// Passes on a result, and with an error puts the log before it. The program must have ended.
    pub fn explain<T>(self, result: Result<T>) -> Result<T> {
        result.map_err(|error| {
            let lines = std::iter::from_fn(|| self.0.recv_timeout(LAST_WORDS).ok());
            let text = without_repeats(&lines.collect::<Vec<_>>());
            if text.is_empty() {
                error
            } else {
                error.context(format!(
                    "the log of the step that failed:\n{text}\n\nIts result"
                ))
            }
        })
    }
}

/// Joins the lines. Those that differ from the one before only in their time stamp are just counted.
fn without_repeats(lines: &[String]) -> String {
    fn message(line: &str) -> &str {
        let (time, message) = line.split_once("Z ").unwrap_or(("", line));
        if time.contains(' ') { line } else { message }
    }
    let runs = lines.chunk_by(|a, b| !a.is_empty() && message(a) == message(b));
    let shown = runs.map(|run| match run.len() {
        1 => run[0].clone(),
        count => format!("{} ({count} times)", run[0]),
    });
    shown.collect::<Vec<_>>().join("\n")
}

/// Cargo's line above the results of each suite.
fn names_a_suite(line: &str) -> bool {
    line.starts_with("     Running ") || line.starts_with("   Doc-tests ")
}

/// Runs a program that prints its results to standard output, and its log to standard error.
pub fn run_for_results(command: &mut Command) -> Result<()> {
    let (log, pipe) = Log::start()?;
    log.explain(finish(command.stderr(pipe)))
}

/// Runs a program that prints only a log.
pub fn run_silently(command: &mut Command) -> Result<()> {
    let (log, pipe) = Log::start()?;
    log.explain(finish(command.stdout(pipe.try_clone()?).stderr(pipe)))
}

fn finish(command: &mut Command) -> Result<()> {
    let name = describe(command);
    let status = command
        .status()
        .with_context(|| format!("could not start {name}"))?;
    ensure!(status.success(), "{name} failed ({status})");
    Ok(())
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_repeated_message_is_shown_once() {
        let lines = [
            "1:01Z WARN late",
            "1:02Z WARN late",
            "1:03Z WARN gone",
            "",
            "",
        ];
        assert_eq!(
            without_repeats(&lines.map(String::from)),
            "1:01Z WARN late (2 times)\n1:03Z WARN gone\n\n"
        );
    }

    #[test]
    fn a_failure_comes_with_its_whole_log() {
        // More than a pipe holds. The last line is built, so that it is not in the command.
        let shell = |status| {
            let script = format!("seq 30000 >&2; echo the $((1 + 1))nd stream; exit {status}");
            run_silently(Command::new("sh").args(["-c", &script]))
        };
        assert!(shell(0).is_ok());
        let message = format!("{:#}", shell(3).unwrap_err());
        assert!(message.contains(":\n1\n2\n") && message.contains("\n30000\nthe 2nd stream\n"));
        assert!(message.ends_with("failed (exit status: 3)"));
    }
}
