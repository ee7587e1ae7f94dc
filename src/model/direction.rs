//! How the Hamiltonian changes with a parameter.

use super::mixing::{self, Rotor};
use super::term::energy_power;
use super::{Model, Particle};
use crate::algebra::Matrix;
use crate::error::{Result, refuse};
use crate::options::{Derivative, Parameter};
use crate::simd::Lanes;
use num_complex::Complex64;

/// What multiplies a direction's matrix.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Weight {
    /// The energy in GeV to this power, per km.
    Energy(f64),
    /// V_CC.
    Charged,
    /// There is no matrix: the change is the matter term of this zone, or of all.
    Density(Option<usize>),
    /// The Hamiltonian is only rotated: its change is −i [matrix, H], everywhere on the path.
    Rotation,
}

/// ∂H/∂t for one parameter t, as the particle sees it.
#[derive(Clone, Debug)]
pub struct Direction {
    pub matrix: Matrix,
    pub weight: Weight,
}

impl Weight {
    /// The part of the weight that depends on the energy.
    #[inline(always)]
    pub fn at<V: Lanes>(self, energy: V, inverse_energy: V) -> V {
        match self {
            Self::Energy(-1.0) => inverse_energy,
            Self::Energy(power) => energy_power(energy, power),
            _ => V::one(),
        }
    }
}

impl Model {
    /// In the flavor basis, and traceless. `index` is the derivative's place in the options.
    pub(crate) fn direction(
        &self,
        particle: Particle,
        index: usize,
        derivative: &Derivative,
        zones: usize,
    ) -> Result<Direction> {
        let n = self.n_flavors();
        let (matrix, weight) = match *derivative {
            Derivative::Direction { ref matrix, energy_power, cpt } => {
                if matrix.n() != n {
                    refuse!(
                        "derivative {index} is along a matrix for {} flavors, but the model has {n}",
                        matrix.n()
                    );
                }
                let factor = cpt.sign(particle) * self.constants.inverse_ev_per_km();
                (matrix.map(|entry| entry * factor), Weight::Energy(energy_power))
            }
            Derivative::Parameter(parameter) => match parameter {
                Parameter::NsiReal(i, j) | Parameter::NsiImaginary(i, j) => {
                    let imaginary = matches!(parameter, Parameter::NsiImaginary(..));
                    if i.max(j) >= n || (imaginary && i == j) {
                        refuse!(
                            "derivative {index} is {parameter:?}, which a Hermitian matrix for {n} flavors does not have"
                        );
                    }
                    (
                        Matrix::hermitian_unit(
                            n,
                            (i, j),
                            if imaginary { Complex64::I } else { Complex64::ONE },
                        ),
                        Weight::Charged,
                    )
                }
                Parameter::Density => (Matrix::zeros(n), Weight::Density(None)),
                Parameter::ZoneDensity(zone) if zone < zones => {
                    (Matrix::zeros(n), Weight::Density(Some(zone)))
                }
                Parameter::ZoneDensity(_) => refuse!(
                    "derivative {index} is {parameter:?}, but there are {zones} zones or layers"
                ),
                Parameter::Angle(..) | Parameter::Phase(..) | Parameter::Splitting(_) => {
                    let Some(masses) = self.masses else {
                        refuse!(
                            "derivative {index} is {parameter:?}, but the model was not given angles and splittings; set them, or add a direction"
                        );
                    };
                    let Some(change) = mass_change(&self.rotors, &masses[..n], parameter) else {
                        refuse!(
                            "derivative {index} is {parameter:?}, which the model's mixing does not have exactly once"
                        );
                    };
                    (change.map(|entry| entry * self.mass_factor()), Weight::Energy(-1.0))
                }
            },
        };
        Ok(Direction { matrix: particle.conjugate(matrix.traceless()), weight })
    }

    /// In the basis of the model's real form, if the direction is real there or is a rotation. A
    /// rotation's matrix is in the flavor basis.
    pub(crate) fn real_direction(
        &self,
        particle: Particle,
        derivative: &Derivative,
    ) -> Option<Direction> {
        let &Derivative::Parameter(parameter) = derivative else { return None };
        let (matrix, weight) = match parameter {
            Parameter::Density => (Matrix::zeros(3), Weight::Density(None)),
            Parameter::ZoneDensity(zone) => (Matrix::zeros(3), Weight::Density(Some(zone))),
            Parameter::NsiReal(0, 0) => {
                (Matrix::hermitian_unit(3, (0, 0), Complex64::ONE), Weight::Charged)
            }
            _ => {
                let (rotors, masses, w) = self.without_atmospheric_rotation()?;
                match parameter {
                    // W changes by −i K W. For antineutrinos it is conjugated, and K also negated.
                    Parameter::Angle(1, 2) => (
                        Matrix::hermitian_unit(3, (1, 2), Complex64::I * particle.sign()),
                        Weight::Rotation,
                    ),
                    Parameter::Phase(0, 2) => (
                        Matrix::from_fn(3, |i, j| -w[(i, 2)] * w[(j, 2)].conj() * particle.sign()),
                        Weight::Rotation,
                    ),
                    Parameter::Angle(..) | Parameter::Splitting(_) => {
                        let change = mass_change(&rotors, &masses, parameter)?;
                        (change.map(|entry| entry * self.mass_factor()), Weight::Energy(-1.0))
                    }
                    _ => return None,
                }
            }
        };
        Some(Direction { matrix: particle.conjugate(matrix.traceless()), weight })
    }
}

/// The derivative of R M² R† with respect to an angle, a phase or a splitting.
fn mass_change(rotors: &[Rotor], masses: &[f64], parameter: Parameter) -> Option<Matrix> {
    let n = masses.len();
    let mixing = mixing::product(n, rotors);
    let (i, j) = match parameter {
        Parameter::Splitting(k) if (1..n).contains(&k) => {
            return Some(Matrix::from_fn(n, |i, j| mixing[(i, k)] * mixing[(j, k)].conj()));
        }
        Parameter::Angle(i, j) | Parameter::Phase(i, j) => (i, j),
        _ => return None,
    };
    let mut places =
        (0..rotors.len()).filter(|&place| [(i, j), (j, i)].contains(&rotors[place].plane));
    let (Some(place), None) = (places.next(), places.next()) else { return None };

    let Rotor { plane: (i, j), cos, sin, twist } = rotors[place];
    let (diagonal, upper) = match parameter {
        Parameter::Angle(..) => (-sin, twist * cos),
        _ => (0.0, twist * sin * -Complex64::I),
    };
    let mut factor = Matrix::zeros(n);
    (factor[(i, i)], factor[(j, j)]) = (diagonal.into(), diagonal.into());
    (factor[(i, j)], factor[(j, i)]) = (upper, -upper.conj());
    let mut change = mixing::product(n, &rotors[..place]).times(&factor);
    rotors[place + 1..].iter().for_each(|rotor| rotor.apply(&mut change));
    let half = Matrix::from_fn(n, |i, j| {
        (0..n).map(|k| change[(i, k)] * masses[k] * mixing[(j, k)].conj()).sum()
    });
    Some(half.plus(1.0, &half.adjoint()))
}
