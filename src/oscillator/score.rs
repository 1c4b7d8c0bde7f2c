//! One tick of an ensemble, with its routes chosen: hands each part to its way of rendering.

use super::backend::{Backend, vectorized};
use super::blep::{self, Layout};
use super::choice::{Route, Treatment, Way};
use super::controls::Waves;
use super::curve::{Curve, Spline};
use super::filter_state::{Channel, FilterState};
use super::nodes::Nodes;
use super::part::{Modulator, Part};
use super::quadrature::Pieces;
use super::stack::Stack;
use super::tables::Tables;
use super::workspace::Workspace;
use super::{Frames, TICK, corners, dc, quadrature};
use fearless_simd::Simd;

#[derive(Clone, Copy)]
pub struct Score<'a> {
    stacks: &'a [Stack],
    routes: &'a [Route],
    waves: &'a [&'a dyn Waves],
    fm: Spline,
    ring: Spline,
}

impl<'a> Score<'a> {
    #[inline]
    pub fn new(
        stacks: &'a [Stack],
        routes: &'a [Route],
        waves: &'a [&'a dyn Waves],
        [fm, ring]: [Spline; 2],
    ) -> Self {
        Self {
            stacks,
            routes,
            waves,
            fm,
            ring,
        }
    }

    /// The whole of a stack.
    #[inline]
    pub fn part(&self, index: usize) -> Part<'a> {
        let (stack, waves) = (&self.stacks[index], self.waves[index]);
        Part {
            stack,
            waves,
            level: stack.level,
        }
    }

    /// What one way must render of a stack, if anything.
    #[inline]
    pub fn share(&self, index: usize, way: Way) -> Option<Part<'a>> {
        self.routes[index].share_of(way, self.part(index))
    }

    /// The second stack modulates the first, unless both amounts are zero.
    #[inline]
    pub fn modulator(&self, index: usize) -> Option<Modulator<'a>> {
        let (fm, ring) = (self.fm, self.ring);
        (index == 0 && !(fm.is_zero() && ring.is_zero())).then(|| Modulator {
            part: self.part(1),
            fm,
            ring,
            is_heard: false,
        })
    }

    #[inline]
    pub fn is_shaped(&self, index: usize) -> bool {
        !self.stacks[index].shaping.is_plain() || self.modulator(index).is_some()
    }

    /// Whether a stack is shaped, and something moves that changes its DC.
    #[inline]
    pub fn moves_dc(&self, index: usize) -> bool {
        let is_moved = self.modulator(index).is_some_and(|other| {
            !(other.part.stack.keeps_its_shape() && other.fm.is_steady() && other.ring.is_steady())
        });
        let stack = &self.stacks[index];
        is_moved || (self.is_shaped(index) && !(stack.keeps_its_shape() && stack.level.is_steady()))
    }

    #[inline]
    pub fn treatment(&self, index: usize) -> Treatment {
        if !self.is_shaped(index) {
            Treatment::Plain
        } else if self.modulator(0).is_some() {
            Treatment::Crossed
        } else {
            let sounds = |stack: &&Stack| !(stack.shaping.is_plain() || stack.level.is_zero());
            let sharers = self.stacks.iter().filter(sounds).count();
            Treatment::Shaped { sharers }
        }
    }

    /// The DC that quadrature adds to each channel.
    #[inline(never)]
    pub fn shaped_means(
        &self,
        backend: Backend,
        rate_hz: f64,
        workspace: &mut Workspace,
    ) -> [f64; 2] {
        let mut sums = [0.0; 2];
        for index in (0..self.stacks.len()).filter(|index| self.is_shaped(*index)) {
            if let Some(part) = self.share(index, Way::Quadrature) {
                let room = (&mut workspace.pieces, &mut workspace.nodes);
                let modulator = self.modulator(index);
                let means = vectorized!(backend, simd => dc::mean(simd, &part, modulator.as_ref(), rate_hz, room));
                sums = [sums[0] + means[0], sums[1] + means[1]];
            }
        }
        sums
    }

    /// Puts every part that goes by the nodes onto them. Returns whether there was any.
    #[inline]
    pub fn draw(&self, backend: Backend, channels: usize, workspace: &mut Workspace) -> bool {
        let (indices, mut background) = (0..self.stacks.len(), None);
        for index in indices.clone() {
            let way = self.routes[index].way_on_nodes();
            let Some(part) = way.and_then(|way| self.share(index, way)) else {
                continue;
            };
            let sums = background.get_or_insert([Curve::default(); 2]);
            if part.stack.is_synced() {
                let means = part.sync_mean();
                *sums = [0, 1].map(|channel| means[channel].scaled_plus(-1.0, sums[channel]));
            }
        }
        let Some(background) = background else {
            return false;
        };
        let Workspace {
            nodes,
            chain,
            pieces,
            ..
        } = workspace;
        vectorized!(backend, simd => {
            nodes.begin(simd, channels, &background);
            for index in indices {
                if let Some(part) = self.share(index, Way::Corners) {
                    corners::render(simd, &part, chain, nodes);
                }
            }
            self.draw_shaped(simd, pieces, nodes);
            chain.finish(simd, nodes);
            nodes.fit(simd);
        });
        true
    }

    /// The parts that go by quadrature share its cuts. A modulator that is heard too is evaluated once.
    #[inline(never)]
    fn draw_shaped<S: Simd>(&self, simd: S, pieces: &mut Pieces, nodes: &mut Nodes) {
        let part = |index: usize| self.share(index, Way::Quadrature);
        let modulator = part(0)
            .and(self.modulator(0))
            .map(|modulator| match part(1) {
                Some(part) => Modulator {
                    part,
                    is_heard: true,
                    ..modulator
                },
                None => modulator,
            });
        let is_carried = |index: &usize| *index == 1 && modulator.is_some();
        let indices = (0..self.stacks.len()).filter(|index| !is_carried(index));
        let parts =
            indices.filter_map(|index| Some((part(index)?, modulator.filter(|_| index == 0))));
        let sharers = parts.clone().count();
        for (part, modulator) in parts {
            quadrature::render(simd, &part, modulator.as_ref(), sharers, pieces, nodes);
        }
    }

    /// Overwrites `output` with one filter's response to the BLEP stacks and to the nodes, in f64.
    #[inline(never)]
    pub fn filter(
        &self,
        backend: Backend,
        (tables, state): (&Tables, &mut FilterState),
        nodes: Option<&Nodes>,
        (output, channels): (&mut Frames, usize),
    ) {
        let is_blep = |(_, route): &(_, &Route)| matches!(route, Route::Only(Way::Blep));
        let stacks = self
            .stacks
            .iter()
            .zip(self.routes)
            .filter(is_blep)
            .map(|(stack, _)| stack);
        // One of the two kernels must move the state on. The other adds its own response to it.
        let is_left_over = |channel: &Channel| {
            if nodes.is_some() {
                channel.has_input()
            } else {
                !channel.is_at_rest()
            }
        };
        let needs_blep =
            stacks.clone().next().is_some() || state[..channels].iter().any(is_left_over);
        if needs_blep {
            let layout = if channels == 2 {
                Layout::Stereo
            } else {
                Layout::Mono
            };
            vectorized!(backend, simd => blep::render(simd, stacks, (&tables.blep.double, state), layout, output));
        } else {
            *output = [[0.0; TICK]; 2];
        }
        let Some(nodes) = nodes else { return };
        for ((channel, track), output) in state
            .iter_mut()
            .zip(&nodes.tracks)
            .zip(output)
            .take(channels)
        {
            let mut modes = if needs_blep {
                Default::default()
            } else {
                std::mem::take(&mut channel.transient)
            };
            vectorized!(backend, simd => tables.nodes.run(simd, track, &mut modes, output));
            (channel.transient.0.iter_mut().zip(modes.0)).for_each(|(sum, mode)| *sum += mode);
        }
    }
}
