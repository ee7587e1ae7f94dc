//! The terms of a Hamiltonian, and their sum in lanes.

use super::{Cpt, Model, Particle};
use crate::algebra::{Cx, Entry, Hermitian, Matrix, each, each_pair};
use crate::simd::{Lanes, outlined};

/// A Hermitian matrix, kept as its traceless part and its diagonal's mean.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub traceless: Matrix,
    pub mean: f64,
}

/// A matrix in eV, times a power of the energy in GeV.
#[derive(Clone, Debug)]
pub struct EnergyTerm {
    pub term: Term,
    pub power: f64,
    pub cpt: Cpt,
}

/// V_CC, and the potential of a sterile state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Potentials {
    /// V_CC, which the electron flavor feels and which multiplies the NSI matrix.
    pub charged: f64,
    /// −V_NC, which stands on the diagonal for each sterile state.
    pub sterile: f64,
}

/// A Hamiltonian or a phase matrix in each lane, as its traceless part and its diagonal's mean.
#[derive(Clone, Copy)]
pub struct Sum<E: Entry, const N: usize> {
    pub traceless: Hermitian<E, N>,
    pub mean: E::Real,
}

impl Term {
    pub fn new(matrix: Matrix) -> Self {
        let mut term = Self { traceless: matrix, mean: 0.0 };
        term.separate_trace();
        term
    }

    /// Restores the form after a whole matrix was written to `traceless`.
    #[inline]
    pub fn separate_trace(&mut self) {
        let (n, first) = (self.traceless.n(), self.traceless[(0, 0)].re);
        let excess = (1..n).map(|k| self.traceless[(k, k)].re - first).sum::<f64>() / n as f64;
        for k in 0..n {
            self.traceless[(k, k)] = (self.traceless[(k, k)].re - first - excess).into();
        }
        self.mean = first + excess;
    }

    pub fn whole(&self) -> Matrix {
        self.traceless.plus(self.mean, &Matrix::identity(self.traceless.n()))
    }

    /// `factor` times the term, conjugated for antineutrinos.
    #[inline(always)]
    pub fn scaled<V: Lanes, E: Entry<Real = V>, const N: usize>(
        &self,
        factor: V,
        particle: Particle,
    ) -> Sum<E, N> {
        let (n, im_factor) = (self.traceless.n(), factor.times_sign(V::splat(particle.sign())));
        let mut traceless = Hermitian::<E, N>::broadcast(&self.traceless);
        each!(n, |k| traceless.diagonal[k] = traceless.diagonal[k] * factor);
        each_pair!(n, |i, j| {
            let entry = traceless.upper[i][j];
            traceless.upper[i][j] = E::new(entry.re() * factor, entry.im() * im_factor);
        });
        Sum { traceless, mean: factor * self.mean }
    }
}

impl<V: Lanes, E: Entry<Real = V>, const N: usize> Sum<E, N> {
    #[inline(always)]
    pub fn zeros(n: usize) -> Self {
        Self { traceless: Hermitian::zeros(n), mean: V::zero() }
    }

    /// Adds `factor` times the term, conjugated for antineutrinos.
    #[inline(always)]
    pub fn add(&mut self, term: &Term, factor: V, particle: Particle) {
        let (sum, im_factor) = (&mut self.traceless, factor.times_sign(V::splat(particle.sign())));
        let added = Hermitian::<E, N>::broadcast(&term.traceless);
        each!(sum.n(), |k| sum.diagonal[k] = added.diagonal[k].mul_add(factor, sum.diagonal[k]));
        each_pair!(sum.n(), |i, j| {
            let (entry, old) = (added.upper[i][j], sum.upper[i][j]);
            sum.upper[i][j] = E::new(
                entry.re().mul_add(factor, old.re()),
                entry.im().mul_add(im_factor, old.im()),
            );
        });
        self.mean = factor.mul_add(V::splat(term.mean), self.mean);
    }

    #[inline(always)]
    pub fn scale(&self, factor: V) -> Self {
        Self { traceless: self.traceless.scale(factor), mean: self.mean * factor }
    }
}

/// `energy` to any power, by multiplications where that is whole.
#[inline(always)]
pub fn energy_power<V: Lanes>(energy: V, power: f64) -> V {
    if power != f64::from(power as i32) {
        return outlined!(V, {
            let mut values = energy.to_array();
            values[..V::LEN].iter_mut().for_each(|value| *value = value.powf(power));
            V::load(&values)
        });
    }
    let mut product = V::one();
    for _ in 0..(power as i32).unsigned_abs() {
        product = product * energy;
    }
    if power < 0.0 { V::one() / product } else { product }
}

impl Cpt {
    #[inline(always)]
    pub(crate) fn sign(self, particle: Particle) -> f64 {
        if self == Self::Odd { particle.sign() } else { 1.0 }
    }
}

impl Model {
    /// The factor that turns a mass matrix in eV² into a Hamiltonian in 1/km at 1 GeV.
    #[inline(always)]
    pub(crate) fn mass_factor(&self) -> f64 {
        self.constants.inverse_ev_per_km() * 0.5e-9
    }

    /// The potentials in 1/km at 1 g/cm³, with their sign for the particle.
    #[inline(always)]
    pub(crate) fn potentials_per_km(
        &self,
        particle: Particle,
        electron_fraction: f64,
    ) -> Potentials {
        self.scaled_potentials(
            particle.sign() * self.constants.inverse_ev_per_km(),
            electron_fraction,
        )
    }

    #[inline(always)]
    pub(super) fn scaled_potentials(&self, factor: f64, electron_fraction: f64) -> Potentials {
        let nucleons = self.constants.nucleon_potential(electron_fraction) * factor;
        Potentials {
            charged: nucleons * electron_fraction,
            sterile: nucleons * 0.5 * (1.0 - electron_fraction),
        }
    }

    /// H L in vacuum, for an energy in GeV and a length in km.
    #[inline(always)]
    pub(crate) fn vacuum<V: Lanes, const N: usize>(
        &self,
        particle: Particle,
        energy: V,
        length: V,
    ) -> Sum<Cx<V>, N> {
        let mut sum = self.mass.scaled(length * self.mass_factor() / energy, particle);
        for extra in &self.extras {
            let factor = extra.cpt.sign(particle) * self.constants.inverse_ev_per_km();
            sum.add(&extra.term, energy_power(energy, extra.power) * (length * factor), particle);
        }
        if self.extras.len() > 1 {
            // Terms that cancel leave a trace of rounding errors, which would cost unitarity.
            sum.mean = sum.mean + sum.traceless.diagonal[0] + sum.traceless.remove_trace();
        }
        sum
    }

    /// Adds the phase from `column`, a density times a length, of matter with these potentials.
    #[inline(always)]
    pub(crate) fn add_matter<V: Lanes, E: Entry<Real = V>, const N: usize>(
        &self,
        sum: &mut Sum<E, N>,
        particle: Particle,
        per_km: Potentials,
        column: V,
    ) {
        sum.add(&self.charged, column * per_km.charged, particle);
        if const { N > 3 } {
            let (n, phase) = (sum.traceless.n(), column * per_km.sterile);
            let mean = phase * (n.saturating_sub(3) as f64 / n as f64);
            each!(n, |k| sum.traceless.diagonal[k] =
                sum.traceless.diagonal[k] + if k < 3 { -mean } else { phase - mean });
            sum.mean = sum.mean + mean;
        }
    }

    /// The matter term for neutrinos as one matrix, in the unit of the potentials.
    pub(crate) fn matter_matrix(&self, potentials: Potentials) -> Matrix {
        let mut matrix = self.charged.whole().map(|entry| entry * potentials.charged);
        (3..self.n_flavors()).for_each(|k| matrix[(k, k)] += potentials.sterile);
        matrix
    }

    /// The whole Hamiltonian in 1/km, at one point that has been checked.
    pub(crate) fn hamiltonian(
        &self,
        particle: Particle,
        energy: f64,
        density: f64,
        electron_fraction: f64,
    ) -> Matrix {
        let matter = self.matter_matrix(self.potentials_per_km(particle, electron_fraction));
        let mut sum = matter
            .map(|entry| entry * density)
            .plus(self.mass_factor() / energy, &self.mass.whole());
        for extra in &self.extras {
            let factor = extra.cpt.sign(particle) * self.constants.inverse_ev_per_km();
            sum = sum.plus(factor * energy.powf(extra.power), &extra.term.whole());
        }
        particle.conjugate(sum)
    }
}
