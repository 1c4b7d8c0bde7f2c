//! The advancement tables against the filter that they stand for.

use super::kernel::{Kernel, StepTime};
use super::tables::{BlepTables, ROWS};
use crate::dsp::TICK;
use crate::dsp::backend::{Backend, vectorized};
use crate::dsp::curve::TERMS;
use crate::filter::{Family, LowPass};
use nalgebra::{DMatrix, DVector};

const SUB_SAMPLES: usize = 7;

/// Feeds sub-samples one by one through the undiagonalised cascade. Integrators in front of it hold
/// the input's derivatives, so that each sub-sample carries its polynomial exactly.
fn plain_cascade(filter: &LowPass, start: [f64; TERMS], steps: &[(usize, f64)]) -> Vec<f64> {
    let system = filter.cascade();
    let order = system.a().nrows();
    let mut motion = DMatrix::zeros(order + TERMS, order + TERMS);
    (motion.view_mut((0, 0), (order, order))).copy_from(system.a());
    (motion.view_mut((0, order), (order, 1))).copy_from(system.b());
    (order..order + TERMS - 1).for_each(|row| motion[(row, row + 1)] = 1.0);
    let step = (motion / SUB_SAMPLES as f64).exp();
    let mut state = DVector::<f64>::zeros(order + TERMS);
    state.rows_mut(order, TERMS).copy_from_slice(&start);
    let outputs = (0..2 * TICK * SUB_SAMPLES).map(|index| {
        for (_, height) in steps.iter().filter(|step| step.0 == index) {
            state[order] += height;
        }
        state = &step * &state;
        (system.c() * state.rows(0, order))[0] + system.d() * state[order]
    });
    outputs.skip(SUB_SAMPLES - 1).step_by(SUB_SAMPLES).collect()
}

#[test]
fn advancing_by_table_equals_feeding_sub_samples_through_the_plain_cascade() {
    let start = std::array::from_fn(|k| (-0.05_f64).powi(k as i32));
    let steps = [(38, -1.5), (111, 0.7), (112, 0.4), (300, -1.0)];
    for (family, order) in [
        (Family::Elliptic, 16),
        (Family::Elliptic, 5),
        (Family::Bessel, 4),
        (Family::Bessel, 11),
    ] {
        let filter = LowPass::new(family, order, 44_100.0).unwrap();
        let tables = BlepTables::new(&filter);
        let outputs = vectorized!(Backend::best(), simd => {
            let mut kernel = Kernel::<_, f64, 1>::new(simd, &tables.double, 2 * TICK);
            kernel.add_input(0, 1.0, start);
            for (index, height) in steps {
                let row = (index * ROWS) as f64 / SUB_SAMPLES as f64;
                kernel.step(StepTime::after(row as u32), (0.5 - row.fract()) / ROWS as f64, [height]);
            }
            kernel.run::<TERMS>(&mut Default::default()).map(|pair| [*pair.0, *pair.1])
        });
        let expected = plain_cascade(&filter, start, &steps);
        for (actual, expected) in outputs.as_flattened().as_flattened().iter().zip(expected) {
            assert!(
                (actual - expected).abs() < 1e-9,
                "{family:?} {order}: {actual} against {expected}"
            );
        }
    }
}
