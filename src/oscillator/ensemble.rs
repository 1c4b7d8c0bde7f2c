//! Several stacks on one filter for each channel. It keeps the state, and plans each tick.

use super::additive::Additive;
use super::backend::{Backend, vectorized};
use super::blep::{self, Layout};
use super::choice::{Route, Terms, Treatment, Way};
use super::controls::{Controls, Waves};
use super::curve::Spline;
use super::dc::DcBlocker;
use super::filter_state::{Channel, FilterState};
use super::rumble::RumbleFilter;
use super::score::Score;
use super::stack::Stack;
use super::tables::Filters;
use super::workspace::Workspace;
use super::{Frames, TICK};

/// The ways of rendering are chosen again when a frequency starts or stops, or has moved by this share.
const REPLANNING: f64 = 0.04;

/// What is known of the coming tick.
#[derive(Clone, Copy, PartialEq)]
enum Plan {
    /// Nothing has been played since the filter was cleared.
    Start,
    /// Something has changed, or is changing, since the routes were chosen.
    Stale,
    /// The BLEP kernel in f32 is all that is needed.
    Saws,
    Anything,
}

#[derive(Clone)]
pub struct Ensemble {
    stacks: Vec<Stack>,
    routes: Vec<Route>,
    /// Each stack's frequency when its route was chosen.
    planned_steps: Vec<f64>,
    additives: Vec<Additive>,
    /// What the second stack does to the first.
    fm: Spline,
    ring: Spline,
    plan: Plan,
    /// 2 from the first tick in which the two sides differ.
    channels: usize,
    filter: FilterState,
    generation: u32,
    /// The filter before, and its share of the output.
    outgoing: Option<(FilterState, Spline)>,
    /// Present from the first tick in which something is shaped.
    dc_blocker: Option<DcBlocker>,
    /// It runs from the first tick in which something shaped moves.
    rumble_filter: RumbleFilter,
    has_rumble: bool,
    is_bounded: bool,
    backend: Backend,
}

impl Ensemble {
    pub fn new(backend: Backend, stacks: usize) -> Self {
        Self {
            stacks: vec![Stack::default(); stacks],
            routes: vec![Route::Silent; stacks],
            planned_steps: vec![0.0; stacks],
            additives: vec![Additive::default(); stacks],
            fm: Spline::default(),
            ring: Spline::default(),
            plan: Plan::Start,
            channels: 1,
            filter: FilterState::default(),
            generation: 0,
            outgoing: None,
            dc_blocker: None,
            rumble_filter: RumbleFilter::new(stacks),
            has_rumble: false,
            is_bounded: true,
            backend,
        }
    }

    /// One that plays every plain wave exactly, whatever that costs.
    pub(super) fn unbounded(self) -> Self {
        Self {
            is_bounded: false,
            ..self
        }
    }

    /// Starts again from silence, with each copy of each stack at a phase from 0 to 1. Every stack
    /// must then be steered.
    pub fn restart(&mut self, mut phase_of: impl FnMut(usize, usize) -> f64) {
        for (index, stack) in self.stacks.iter_mut().enumerate() {
            stack.restart(|copy| phase_of(index, copy));
        }
        self.routes.fill(Route::Silent);
        self.additives.iter_mut().for_each(Additive::stop);
        (self.plan, self.channels, self.filter) = (Plan::Start, 1, FilterState::default());
        (self.outgoing, self.dc_blocker, self.has_rumble) = (None, None, false);
    }

    /// Pushes a control point for each stack, and for what the second does to the first: the shift
    /// of its phase in cycles, and the share of it that is multiplied.
    ///
    /// Call it once a tick, unless the ensemble [is still](Self::is_still) and nothing has changed.
    #[inline]
    pub fn steer(&mut self, controls: &[Controls], waves: &[&dyn Waves], [fm, ring]: [f64; 2]) {
        let is_start = self.stacks[0].is_starting();
        self.fm.push_or_start(fm, is_start);
        self.ring.push_or_start(ring, is_start);
        for ((stack, controls), waves) in self.stacks.iter_mut().zip(controls).zip(waves) {
            stack.steer(controls, *waves);
        }
        if self.plan != Plan::Start {
            self.plan = Plan::Stale;
        }
    }

    /// The same for an ensemble that [only glides](Self::only_glides), if nothing has changed but the
    /// frequencies. That is quicker.
    #[inline]
    pub fn steer_steps(&mut self, steps: &[f64]) {
        for ((stack, step), planned) in self.stacks.iter_mut().zip(steps).zip(&self.planned_steps) {
            let was_still = stack.is_still();
            stack.steer_step(*step);
            let is_far = (step - planned).abs() > REPLANNING * planned;
            if (is_far || stack.is_still() != was_still) && self.plan != Plan::Start {
                self.plan = Plan::Stale;
            }
        }
    }

    #[inline]
    pub fn only_glides(&self) -> bool {
        self.stacks.iter().all(Stack::only_glides) && self.fm.is_steady() && self.ring.is_steady()
    }

    /// Goes to the frequencies and sync ratios of the latest control point at once.
    pub fn leap(&mut self) {
        self.stacks.iter_mut().for_each(Stack::leap);
    }

    #[inline]
    pub fn is_still(&self) -> bool {
        self.stacks.iter().all(Stack::is_still) && self.only_glides()
    }

    pub(super) fn score<'a>(&'a self, waves: &'a [&'a dyn Waves]) -> Score<'a> {
        Score::new(&self.stacks, &self.routes, waves, [self.fm, self.ring])
    }

    /// Plays a tick into the first row of `output`, or into both. Returns how many.
    #[inline]
    pub fn render(
        &mut self,
        waves: &[&dyn Waves],
        filters: &Filters,
        workspace: &mut Workspace,
        output: &mut Frames,
    ) -> usize {
        if matches!(self.plan, Plan::Start | Plan::Stale) || filters.generation != self.generation {
            self.plan(waves, filters, workspace);
        }
        let layout = if self.channels == 2 {
            Layout::Stereo
        } else {
            Layout::Mono
        };
        if !self.render_saws(filters, layout, output) {
            self.render_anything(waves, filters, workspace, output);
        }
        self.channels
    }

    /// Plays two ticks of mono at once, if they are of still saws alone. That is quicker.
    #[inline]
    pub(super) fn try_two_ticks(&mut self, filters: &Filters, output: &mut Frames) -> bool {
        self.channels == 1
            && self.stacks[0].is_still()
            && self.render_saws(filters, Layout::MonoTwice, output)
    }

    /// Returns whether saws were all that there was to play.
    fn render_saws(&mut self, filters: &Filters, layout: Layout, output: &mut Frames) -> bool {
        let (Plan::Saws, Some(tables)) = (self.plan, &filters.tables.blep.single) else {
            return false;
        };
        vectorized!(self.backend, simd => {
            let sounding = self.stacks.iter().zip(&self.routes).filter(|(_, route)| !matches!(route, Route::Silent));
            blep::render(simd, sounding.map(|(stack, _)| stack), (tables, &mut self.filter), layout, output);
            for stack in &mut self.stacks {
                stack.advance(simd, if layout == Layout::MonoTwice { 2.0 } else { 1.0 });
            }
        });
        true
    }

    #[inline(never)]
    fn plan(&mut self, waves: &[&dyn Waves], filters: &Filters, workspace: &mut Workspace) {
        let (is_start, rate_hz) = (self.plan == Plan::Start, filters.tables.filter.rate_hz());
        let is_bounded = self.is_bounded;
        let terms = Terms {
            rate_hz,
            is_bounded,
        };
        let (mut is_saws, mut is_fading, mut is_shaped) = (true, false, false);
        let mut moves_dc = false;
        for index in 0..self.stacks.len() {
            let score = self.score(waves);
            let treatment = score.treatment(index);
            let route = self.routes[index].next(&score.part(index), treatment, terms);
            if route != Route::Silent {
                is_saws &= route == Route::Only(Way::Blep) && blep::suits_f32(&self.stacks[index]);
                is_fading |= matches!(route, Route::Fading(..));
                is_shaped |= treatment != Treatment::Plain;
                moves_dc |= score.moves_dc(index);
                if self.channels == 1 && self.stacks[index].unison.is_stereo() {
                    self.split();
                }
            }
            if !matches!(route, Route::Only(Way::Additive) | Route::Fading(..)) {
                self.additives[index].stop();
            } else if treatment != Treatment::Plain && route.is_additive() == Some(true) {
                self.additives[index].follow_shaping();
            }
            self.routes[index] = route;
            self.planned_steps[index] = self.stacks[index].step.latest();
        }
        if is_shaped && is_start {
            self.settle_on_dc(waves, rate_hz, workspace);
        } else if is_shaped {
            self.dc_blocker.get_or_insert_default();
        }
        if moves_dc && !self.has_rumble {
            self.start_rumble_filter(waves, (rate_hz, is_start), workspace);
        }
        self.follow_filters(filters, is_start);
        self.plan = if is_fading || self.outgoing.is_some() {
            Plan::Stale
        } else if is_saws && self.dc_blocker.is_none() {
            Plan::Saws
        } else {
            Plan::Anything
        };
    }

    /// Starts the filter and the high-pass as if they had always had the DC that shaping adds.
    fn settle_on_dc(&mut self, waves: &[&dyn Waves], rate_hz: f64, workspace: &mut Workspace) {
        let score = Score::new(&self.stacks, &self.routes, waves, [self.fm, self.ring]);
        let mut sums = score.shaped_means(self.backend, rate_hz, workspace);
        self.filter = sums.map(Channel::at_rest);
        for (index, additive) in self.additives.iter_mut().enumerate() {
            let (part, canvas) = (score.part(index), &mut workspace.for_additive().1);
            let means =
                vectorized!(self.backend, simd => additive.means(simd, &part, rate_hz, canvas));
            sums = [sums[0] + means[0], sums[1] + means[1]];
        }
        self.dc_blocker = Some(DcBlocker::at_rest(sums));
    }

    /// Has it take over from the high-pass the DC that it knows.
    fn start_rumble_filter(
        &mut self,
        waves: &[&dyn Waves],
        (rate_hz, is_start): (f64, bool),
        workspace: &mut Workspace,
    ) {
        let score = Score::new(&self.stacks, &self.routes, waves, [self.fm, self.ring]);
        let (filter, pieces) = (&mut self.rumble_filter, &mut workspace.pieces);
        vectorized!(self.backend, simd => filter.start(simd, &score, rate_hz, pieces));
        if is_start && filter.knows_all_dc(&score) {
            self.dc_blocker = Some(DcBlocker::default());
        } else if let Some(blocker) = &mut self.dc_blocker {
            blocker.expect_less(filter.dc(&score));
        }
        self.has_rumble = true;
    }

    /// Goes from mono to stereo.
    fn split(&mut self) {
        self.channels = 2;
        self.filter[1] = self.filter[0];
        if let Some((old, _)) = &mut self.outgoing {
            old[1] = old[0];
        }
    }

    fn follow_filters(&mut self, filters: &Filters, is_start: bool) {
        if std::mem::replace(&mut self.generation, filters.generation) != filters.generation
            && !is_start
        {
            self.outgoing = Some((self.filter, Spline::steady(1.0)));
            self.filter = self.filter.map(|old| Channel::at_rest(old.input[0]));
        }
        match (&mut self.outgoing, filters.outgoing) {
            (Some((_, share)), Some((_, point))) => share.push(point),
            _ => self.outgoing = None,
        }
    }

    #[inline(never)]
    fn render_anything(
        &mut self,
        waves: &[&dyn Waves],
        filters: &Filters,
        workspace: &mut Workspace,
        output: &mut Frames,
    ) {
        let score = Score::new(&self.stacks, &self.routes, waves, [self.fm, self.ring]);
        let (backend, channels, tables) = (self.backend, self.channels, filters.tables);
        let nodes = score
            .draw(backend, channels, workspace)
            .then_some(&workspace.nodes);
        score.filter(
            backend,
            (tables, &mut self.filter),
            nodes,
            (output, channels),
        );

        let mut blend = [(&tables.filter, 1.0); 2];
        let outgoing = self.outgoing.as_mut().zip(filters.outgoing);
        let blend_len = 1 + usize::from(outgoing.is_some());
        if let Some(((state, share), (old_tables, _))) = outgoing {
            let mut old = [[0.0; TICK]; 2];
            score.filter(backend, (old_tables, state), nodes, (&mut old, channels));
            mix_in(output, &old, *share);
            blend = [
                (&tables.filter, 1.0 - share.latest()),
                (&old_tables.filter, share.latest()),
            ];
        }
        for (index, additive) in self.additives.iter_mut().enumerate() {
            if let Some(part) = score.share(index, Way::Additive) {
                let (blend, room) = (&blend[..blend_len], workspace.for_additive());
                vectorized!(backend, simd => additive.render(simd, &part, blend, room, (output, channels)));
            }
        }
        vectorized!(backend, simd => {
            let rate_hz = tables.filter.rate_hz();
            match &mut self.dc_blocker {
                Some(blocker) if self.has_rumble => {
                    let score = Score::new(&self.stacks, &self.routes, waves, [self.fm, self.ring]);
                    self.rumble_filter.follow(simd, &score, &mut workspace.pieces);
                    self.rumble_filter.run(simd, &score, (blocker, rate_hz), (output, channels));
                }
                Some(blocker) => blocker.run(simd, rate_hz, output, channels),
                None => {}
            }
            for stack in &mut self.stacks {
                stack.advance(simd, 1.0);
            }
        });
    }
}

/// Puts a share of `old` in the place of as much of `new`.
fn mix_in(new: &mut Frames, old: &Frames, share: Spline) {
    let share = share.curve();
    for (new, old) in new.iter_mut().zip(old) {
        for (frame, (new, old)) in new.iter_mut().zip(old).enumerate() {
            *new += (old - *new) * share.at((frame + 1) as f64) as f32;
        }
    }
}
