//! Models with one parameter moved, and finite differences of what they give.

use crate::support::*;
use nuexact::{AngleForm, Complex64, Constants, Model, Parameter, Rotation};

pub const ZONE_SCALES: [f64; 4] = [1.07, 0.9, 1.0, 0.0];
pub const STANDARD: [Parameter; 11] = [
    Parameter::Angle(0, 1),
    Parameter::Angle(0, 2),
    Parameter::Angle(1, 2),
    Parameter::Phase(0, 2),
    Parameter::Splitting(1),
    Parameter::Splitting(2),
    Parameter::NsiReal(0, 0),
    Parameter::Density,
    Parameter::ZoneDensity(0),
    Parameter::ZoneDensity(1),
    Parameter::ZoneDensity(2),
];

#[derive(Clone, Copy, Debug)]
pub struct Setting {
    pub flavors: usize,
    pub theta13: f64,
    pub dm21: f64,
    pub nsi: f64,
}

pub const USUAL: Setting = Setting { flavors: 3, theta13: 0.15, dm21: 7.4e-5, nsi: 0.0 };

impl Setting {
    /// The model with one parameter moved.
    pub fn model(self, moved: Parameter, step: f64) -> Model {
        let (n, by) = (self.flavors, |parameter| if parameter == moved { step } else { 0.0 });
        let rotations: Vec<_> = [
            (2, 4, 0.25, 2.0),
            (1, 3, 0.3, 1.0),
            (0, 3, 0.2, 0.0),
            (1, 2, 0.86, 0.0),
            (0, 2, self.theta13, 3.8),
        ]
        .into_iter()
        .chain([(0, 1, 0.59, 0.0)])
        .filter(|rotation| rotation.1 < n)
        .map(|(i, j, angle, phase)| Rotation {
            plane: (i, j),
            angle: angle + by(Parameter::Angle(i, j)),
            phase: phase + by(Parameter::Phase(i, j)),
        })
        .collect();
        let masses = [0.0, self.dm21, 2.5e-3, 0.01, 0.02];
        let splittings: Vec<_> = (1..n).map(|k| masses[k] + by(Parameter::Splitting(k))).collect();
        let mut nsi = random_hermitian(n, self.nsi, &mut seeded(3));
        for (i, j) in (0..n).flat_map(|j| (0..=j).map(move |i| (i, j))) {
            nsi[i * n + j] +=
                Complex64::new(by(Parameter::NsiReal(i, j)), by(Parameter::NsiImaginary(i, j)));
            nsi[j * n + i] = nsi[i * n + j].conj();
        }
        let mut model = Model::new(n, Constants::Standard).unwrap();
        model.set_rotations(&rotations, &splittings, AngleForm::Radians).unwrap();
        model.set_nsi(&nsi).unwrap();
        model
    }
}

/// The density scale of a zone, with one parameter moved.
pub fn scale(zone: usize, moved: Parameter, step: f64) -> f64 {
    match moved {
        Parameter::Density => ZONE_SCALES[zone] * (1.0 + step),
        _ if moved == Parameter::ZoneDensity(zone) => ZONE_SCALES[zone] + step,
        _ => ZONE_SCALES[zone],
    }
}

/// The central difference of sixth order.
pub fn difference(step: f64, mut at: impl FnMut(f64) -> Vec<f64>) -> Vec<f64> {
    let mut sum = Vec::new();
    for (distance, weight) in [(1.0, 0.75), (2.0, -0.15), (3.0, 1.0 / 60.0)] {
        let (ahead, behind) = (at(distance * step), at(-distance * step));
        sum.resize(ahead.len(), 0.0);
        (0..sum.len()).for_each(|k| sum[k] += weight * (ahead[k] - behind[k]) / step);
    }
    sum
}

/// One slot of each point, where slot 0 holds the probabilities.
pub fn slot(out: &[f64], len: usize, slots: usize, index: usize) -> Vec<f64> {
    out.chunks(len).skip(index).step_by(slots).flatten().copied().collect()
}

pub fn largest(values: &[f64]) -> f64 {
    distance(values, &vec![0.0; values.len()])
}
