//! Every anti-alias filter, designed in advance, and the cross-fade from one to another.

use crate::filter::{DesignError, Family, LowPass, ORDERS};
use crate::oscillator::{Filters, Tables};
use crate::synth::modulation::smoothing::Handover;
use crate::synth::params::Choice;
use std::sync::{Arc, Mutex, PoisonError, Weak};

/// The tables of each family and order.
type Bank = Vec<Tables>;

/// Instances at one sample rate share a bank. Only activation takes this lock.
static BANKS: Mutex<Vec<(f64, Weak<Bank>)>> = Mutex::new(Vec::new());

fn bank(rate_hz: f64) -> Result<Arc<Bank>, DesignError> {
    let mut banks = BANKS.lock().unwrap_or_else(PoisonError::into_inner);
    banks.retain(|(_, bank)| bank.strong_count() > 0);
    if let Some(bank) = banks
        .iter()
        .filter(|(rate, _)| *rate == rate_hz)
        .find_map(|(_, bank)| bank.upgrade())
    {
        return Ok(bank);
    }
    let designs = Family::ALL
        .iter()
        .flat_map(|family| ORDERS.map(|order| LowPass::new(*family, order, rate_hz)));
    let bank = Arc::new(
        designs
            .map(|design| Ok(Tables::new(&design?)))
            .collect::<Result<Bank, _>>()?,
    );
    banks.push((rate_hz, Arc::downgrade(&bank)));
    Ok(bank)
}

#[derive(Clone)]
pub struct AntiAlias {
    bank: Arc<Bank>,
    /// Indices into the bank.
    wanted: usize,
    current: usize,
    outgoing: usize,
    generation: u32,
    handover: Handover,
}

impl AntiAlias {
    pub fn new(rate_hz: f64) -> Result<Self, DesignError> {
        Ok(Self {
            bank: bank(rate_hz)?,
            wanted: 0,
            current: 0,
            outgoing: 0,
            generation: 0,
            handover: Handover::new(rate_hz),
        })
    }

    pub fn select(&mut self, family: Family, order: usize) {
        self.wanted = family.value() as usize * ORDERS.count() + order - ORDERS.start();
    }

    /// Takes up the selected filter with no fade.
    pub fn settle(&mut self) {
        self.current = self.wanted;
        self.handover.skip();
    }

    pub fn tick(&mut self) {
        if self.wanted != self.current && !self.handover.is_under_way() {
            (self.outgoing, self.current) = (self.current, self.wanted);
            self.generation = self.generation.wrapping_add(1);
            self.handover.begin();
        }
        self.handover.advance();
    }

    pub fn filters(&self) -> Filters<'_> {
        Filters {
            tables: &self.bank[self.current],
            generation: self.generation,
            allows_f32: true,
            outgoing: self
                .handover
                .is_under_way()
                .then(|| (&self.bank[self.outgoing], self.handover.old_share())),
        }
    }
}
