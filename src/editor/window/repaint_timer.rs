//! Brings the one frame that egui has asked for at a later time.
//!
//! baseview starts a timer for each such request, and never cancels one. Each of those frames asks
//! again, so every other cause of a frame would add a chain of frames, until they filled a core.

use egui::{Context, RawInput};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

enum TimerCommand {
    /// Replaces the last one. `Duration::MAX` is never.
    RepaintAfter(Duration),
    End,
}

pub struct RepaintTimer {
    commands: Sender<TimerCommand>,
    thread: Option<JoinHandle<()>>,
}

impl RepaintTimer {
    /// Takes over the context's requests for frames. `redraw` is called from any thread.
    pub fn install(ctx: &Context, redraw: impl Fn() + Clone + Send + Sync + 'static) -> Self {
        let (commands, received) = mpsc::channel();
        let ring = redraw.clone();
        let thread = std::thread::spawn(move || {
            let mut delay = Duration::MAX;
            loop {
                match received.recv_timeout(std::mem::replace(&mut delay, Duration::MAX)) {
                    Ok(TimerCommand::RepaintAfter(next)) => delay = next,
                    Err(RecvTimeoutError::Timeout) => ring(),
                    Ok(TimerCommand::End) | Err(RecvTimeoutError::Disconnected) => return,
                }
            }
        });
        ctx.add_plugin(Cancel(commands.clone()));
        let requests = commands.clone();
        // Within a frame, egui passes on only requests that are sooner than the last.
        ctx.set_request_repaint_callback(move |request| match request.delay {
            Duration::ZERO => redraw(),
            delay => _ = requests.send(TimerCommand::RepaintAfter(delay)),
        });
        Self {
            commands,
            thread: Some(thread),
        }
    }
}

impl Drop for RepaintTimer {
    /// The host may unload the plugin's code next, so no thread may still run it.
    fn drop(&mut self) {
        _ = self.commands.send(TimerCommand::End);
        self.thread.take().map(JoinHandle::join);
    }
}

/// Each frame asks afresh for what it needs.
struct Cancel(Sender<TimerCommand>);

impl egui::plugin::Plugin for Cancel {
    fn debug_name(&self) -> &'static str {
        "repaint timer"
    }

    fn input_hook(&mut self, _: &Context, _: &mut RawInput) {
        _ = self.0.send(TimerCommand::RepaintAfter(Duration::MAX));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn of_many_frames_that_ask_for_another_only_the_last_is_obeyed() {
        let ctx = Context::default();
        let frame = |delay_s: Option<f32>| {
            let ask = |ui: &mut egui::Ui| {
                (delay_s.into_iter()).for_each(|delay_s| ui.request_repaint_after_secs(delay_s));
            };
            ctx.run_ui(RawInput::default(), ask)
                .drop_without_applying_deltas();
        };
        ctx.set_fonts(egui::FontDefinitions::empty());
        // A new context asks for a few frames by itself.
        (0..5).for_each(|_| frame(None));
        let (ring, rings) = mpsc::channel();
        let _timer = RepaintTimer::install(&ctx, move || _ = ring.send(()));
        let rings_within = |seconds| rings.recv_timeout(Duration::from_secs(seconds)).is_ok();

        (0..10).for_each(|_| frame(Some(1.0)));
        assert!(rings_within(60));
        frame(Some(1.0));
        frame(None);
        assert!(!rings_within(2));
        ctx.request_repaint();
        assert!(rings.try_recv().is_ok());
    }
}
